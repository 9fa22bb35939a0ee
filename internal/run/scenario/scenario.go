package scenario

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/run/extension"
)

// Scenario is a value for every key: the general ones, and those of each scheme that it knows.
type Scenario struct {
	Settings
	general    []*keys.Key
	schemes    []*Registered
	extensions []*Extension
	given      map[string]bool // the keys that the user has set
	// before has what those keys held before the user first set them: a default, or a preset's value.
	before map[string]string
}

// Registered is a scenario's own copy of a scheme, with the keys of its parameters.
type Registered struct {
	consistency.Scheme
	Keys []*keys.Key

	defaults consistency.Scheme // as the program gave it
	origins  map[string]string  // by the name of each key that is copied from a base, its name there
}

// New returns the default scenario, which knows these schemes and all registered extensions.
func New(schemes []consistency.Scheme) (*Scenario, error) { return newWith(schemes, extension.All()) }

func newWith(schemes []consistency.Scheme, extensions []extension.Extension) (*Scenario, error) {
	s := &Scenario{Settings: *keys.Defaults[Settings](), given: map[string]bool{}, before: map[string]string{}}
	s.general = keys.MustOf(&s.Settings)
	s.extendWith(extensions)
	for _, scheme := range schemes {
		if scheme == nil {
			return nil, errors.New("a scheme is nil")
		}
		if err := s.register(scheme); err != nil {
			return nil, fmt.Errorf("scheme %q: %w", scheme.Name(), err)
		}
	}
	return s, nil
}

func isSchemeName(name string) bool {
	return name != "" && name[0] >= 'a' && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789-") == ""
}

func (s *Scenario) register(scheme consistency.Scheme) error {
	name, original := scheme.Name(), reflect.Indirect(reflect.ValueOf(scheme))
	s.schemes = slices.DeleteFunc(s.schemes, func(r *Registered) bool { return r.Name() == name && isAddedScheme(r.Scheme) })
	switch {
	case !isSchemeName(name):
		return errors.New("a name is lower-case letters, digits and hyphens")
	case slices.ContainsFunc(s.schemes, func(r *Registered) bool { return r.Name() == name }):
		return errors.New("another scheme has this name")
	case original.Kind() != reflect.Struct:
		return errors.New("a scheme is a struct, or a pointer to one")
	}
	own, err := copyOf(scheme)
	if err != nil {
		return err
	}
	s.giveWay(name, own.Keys)
	for _, general := range s.general {
		if slices.ContainsFunc(own.Keys, func(k *keys.Key) bool { return sectionOf(k) == sectionOf(general) }) {
			return fmt.Errorf("its keys would collide with the general key %s", general.Name)
		}
	}
	own.defaults = scheme
	s.allowExtensions(own.Keys)
	if err := own.applyPending(); err != nil {
		return err
	}
	completeClusters(own.Scheme)
	s.schemes = append(s.schemes, own)
	return nil
}

func sectionOf(key *keys.Key) string {
	section, _, _ := strings.Cut(key.Name, ".")
	return section
}

// Clone returns a scenario that can be changed without changing this one.
func (s *Scenario) Clone() *Scenario {
	clone := &Scenario{Settings: s.Settings, schemes: make([]*Registered, len(s.schemes)), given: maps.Clone(s.given)}
	clone.before = maps.Clone(s.before)
	clone.general = keys.MustOf(&clone.Settings)
	clone.extendWith(s.ownExtensions())
	for i, r := range s.schemes {
		clone.schemes[i], _ = copyOf(r.Scheme) // New has copied it before
		clone.schemes[i].defaults = r.defaults
		clone.allowExtensions(clone.schemes[i].Keys)
		clone.giveWay(r.Name(), r.Keys)
	}
	return clone
}

// Schemes returns the schemes that the scenario knows.
func (s *Scenario) Schemes() []*Registered { return s.schemes }

func (s *Scenario) scheme(name string) (*Registered, error) {
	var names []string
	for _, r := range s.schemes {
		if r.Name() == normalize(name) {
			return r, nil
		}
		names = append(names, r.Name())
	}
	return nil, fmt.Errorf("scheme: unknown scheme %s%s", textfile.Quote(name), textfile.OneOf(name, names))
}

// Keys returns the general keys, then those of each scheme and extension. Schemes may share a name.
func (s *Scenario) Keys() []*keys.Key {
	all := slices.Clone(s.general)
	for _, r := range s.schemes {
		all = append(all, r.Keys...)
	}
	return append(all, s.extensionKeys()...)
}
