// Package scenario reads, checks and prints the description of a run.
package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/keys"
	"github.com/hopcache/hopcache/internal/suggest"
	"github.com/hopcache/hopcache/internal/textfile"
)

// Scenario is a value for every key: the general ones, and those of each scheme that it knows.
type Scenario struct {
	Settings
	general []*keys.Key
	schemes []*Registered
	given   map[string]bool // the keys that the user has set
}

// Registered is a scenario's own copy of a scheme, with the keys of its parameters.
type Registered struct {
	consistency.Scheme
	Keys []*keys.Key
}

// New returns the default scenario, which knows these schemes.
func New(schemes []consistency.Scheme) (*Scenario, error) {
	s := &Scenario{Settings: defaults(), given: map[string]bool{}}
	var err error
	if s.general, err = keys.Of("", reflect.ValueOf(&s.Settings).Elem()); err != nil {
		return nil, err
	}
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

var schemeName = regexp.MustCompile(`^[a-z][a-z0-9-]*$`)

func (s *Scenario) register(scheme consistency.Scheme) error {
	name, original := scheme.Name(), reflect.Indirect(reflect.ValueOf(scheme))
	switch {
	case !schemeName.MatchString(name):
		return errors.New("a name is lower-case letters, digits and hyphens")
	case slices.Contains(s.schemeNames(), name):
		return errors.New("another scheme has this name")
	case original.Kind() != reflect.Struct:
		return errors.New("a scheme is a struct, or a pointer to one")
	}
	own := reflect.New(original.Type())
	own.Elem().Set(original)
	parameters, err := keys.Of(name+".", own.Elem())
	if err != nil {
		return err
	}
	for _, general := range s.general {
		section, _, _ := strings.Cut(general.Name, ".")
		if slices.ContainsFunc(parameters, func(k *keys.Key) bool { return strings.HasPrefix(k.Name+".", section+".") }) {
			return fmt.Errorf("its keys would collide with the general key %s", general.Name)
		}
	}
	s.schemes = append(s.schemes, &Registered{own.Interface().(consistency.Scheme), parameters})
	return nil
}

// Clone returns a scenario that can be changed without changing this one.
func (s *Scenario) Clone() *Scenario {
	schemes := make([]consistency.Scheme, len(s.schemes))
	for i, r := range s.schemes {
		schemes[i] = r.Scheme
	}
	clone, err := New(schemes)
	if err != nil {
		panic(fmt.Sprintf("schemes that were accepted once are refused: %v", err))
	}
	clone.Settings, clone.given = s.Settings, maps.Clone(s.given)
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
	return nil, fmt.Errorf("scheme: unknown scheme %s%s", textfile.Quote(name), suggest.OneOf(name, names))
}

// Keys returns the general keys, then those of each scheme. Schemes may share a name.
func (s *Scenario) Keys() []*keys.Key {
	all := slices.Clone(s.general)
	for _, r := range s.schemes {
		all = append(all, r.Keys...)
	}
	return all
}

func (s *Scenario) find(name string) ([]*keys.Key, error) {
	wanted := strings.ToLower(strings.TrimSpace(name))
	var found []*keys.Key
	var names, inSection []string
	for _, key := range s.Keys() {
		if names = append(names, key.Name); key.Name == wanted {
			found = append(found, key)
		} else if strings.HasPrefix(key.Name, wanted+".") && !slices.Contains(inSection, key.Name) {
			inSection = append(inSection, key.Name)
		}
	}
	switch {
	case found != nil:
		return found, nil
	case inSection != nil:
		return nil, fmt.Errorf("%s is a section, not a key; it has %s", wanted, strings.Join(inSection, ", "))
	}
	return nil, fmt.Errorf("unknown key %s%s", textfile.Quote(name), suggest.Hint(wanted, names, "; hopcache scenario lists the keys"))
}

// Set gives a key the value that text describes. After an error the scenario is as it was.
func (s *Scenario) Set(name, text string) error {
	found, err := s.find(name)
	if err != nil {
		return err
	}
	if found[0].Name == "scheme" {
		r, err := s.scheme(text)
		if err != nil {
			return err
		}
		text = r.Name()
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
