// Package scenario reads, checks and prints the description of a run.
package scenario

import (
	"cmp"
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
	// preset has what those keys held before the user first set them.
	preset map[string]string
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
	s := &Scenario{Settings: *keys.Defaults[Settings](), given: map[string]bool{}, preset: map[string]string{}}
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
	clone.preset = maps.Clone(s.preset)
	clone.general = keys.MustOf(&clone.Settings)
	clone.extendWith(s.ownExtensions())
	for i, r := range s.schemes {
		clone.schemes[i], _ = copyOf(r.Scheme) // New has copied it before
		clone.schemes[i].defaults = r.defaults
		clone.allowExtensions(clone.schemes[i].Keys)
	}
	return clone
}

// Schemes returns the schemes that the scenario knows.
func (s *Scenario) Schemes() []*Registered { return s.schemes }

func (s *Scenario) schemeNames() []string {
	var names []string
	for _, r := range s.schemes {
		names = append(names, r.Name())
	}
	return names
}

func (s *Scenario) scheme(name string) (*Registered, error) {
	names := s.schemeNames()
	if i := slices.Index(names, strings.ToLower(strings.TrimSpace(name))); i >= 0 {
		return s.schemes[i], nil
	}
	return nil, fmt.Errorf("scheme: unknown scheme %s%s", textfile.Quote(name), textfile.OneOf(name, names))
}

// Keys returns the general keys, then those of each scheme and extension. Schemes may share a name.
func (s *Scenario) Keys() []*keys.Key {
	all := slices.Clone(s.general)
	for _, r := range s.schemes {
		all = append(all, r.Keys...)
	}
	return append(all, s.extensionKeys(true)...)
}

func (s *Scenario) find(name string) ([]*keys.Key, error) {
	wanted := strings.ToLower(strings.TrimSpace(name))
	if found := slices.DeleteFunc(s.Keys(), func(key *keys.Key) bool { return key.Name != wanted }); len(found) > 0 {
		return found, nil
	}
	var names, inSection []string
	for _, key := range s.Keys() {
		names = append(names, key.Name)
		if strings.HasPrefix(key.Name, wanted+".") && !slices.Contains(inSection, key.Name) {
			inSection = append(inSection, key.Name)
		}
	}
	if inSection != nil {
		return nil, fmt.Errorf("%s is a section, not a key; it has %s", wanted, strings.Join(inSection, ", "))
	}
	return nil, fmt.Errorf("unknown key %s%s", textfile.Quote(name), textfile.Hint(wanted, names, "; hopcache scenario lists the keys"))
}

// Set gives a key the value that text describes. After an error the scenario is as it was.
func (s *Scenario) Set(name, text string) error {
	if key, entry := s.findEntry(name); key != nil {
		return s.setEntry(key, entry, text)
	}
	found, err := s.find(name)
	if err != nil {
		return err
	}
	if found[0].Name == variantsKey {
		return s.setVariants(text)
	}
	if found[0].Name == groupsKey {
		text, err = s.checkGroups(text)
		if err != nil {
			return err
		}
	}
	if found[0].Name == "scheme" {
		r, err := s.scheme(text)
		if err != nil {
			return err
		}
		text = r.Name()
	}
	if _, noted := s.preset[found[0].Name]; !noted {
		s.preset[found[0].Name] = found[0].Text()
	}
	for _, key := range found {
		err = cmp.Or(err, key.Set(text))
	}
	if err == nil {
		s.given[found[0].Name] = true
	}
	return err
}

// Assign is Set for text of the form KEY=VALUE.
func (s *Scenario) Assign(assignment string) error {
	name, text, ok := strings.Cut(assignment, "=")
	if !ok {
		return fmt.Errorf("expected KEY=VALUE, not %s", textfile.Quote(assignment))
	}
	return s.Set(name, text)
}
