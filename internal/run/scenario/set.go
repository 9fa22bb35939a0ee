package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

// Set gives a key the value that text describes. After an error the scenario is as it was.
func (s *Scenario) Set(name, text string) error {
	if key, entry := s.findEntry(name); key != nil {
		whole, err := key.WithEntry(entry, text)
		if err != nil {
			return err
		}
		name, text = key.Name, whole // so that it counts as given like any other
	}
	first, err := s.Key(name)
	if err != nil {
		return err
	}
	name = first.Name
	switch name {
	case variantsKey:
		return s.setVariants(text)
	case groupsKey:
		text, err = s.normalizeGroups(text)
	case "scheme":
		_, err = s.scheme(text)
		text = normalize(text)
	}
	if err != nil {
		return err
	}
	if _, noted := s.before[name]; !noted {
		s.before[name] = first.Text()
	}
	for _, key := range s.Keys() {
		if key.Name == name { // several schemes may share it
			err = cmp.Or(err, key.Set(text))
		}
	}
	if err == nil {
		s.given[name] = true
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

// AssignAll is Assign for each in turn, with variants before the others. It stops at the first error.
func (s *Scenario) AssignAll(assignments []string) error {
	for _, assignment := range variantsFirst(assignments, strings.TrimSpace) {
		if err := s.Assign(assignment); err != nil {
			return err
		}
	}
	return nil
}

// Key returns the key of this name, or an error with a hint.
func (s *Scenario) Key(name string) (*keys.Key, error) {
	if key, entry := s.findEntry(name); key != nil && key.Name == groupsKey {
		return s.keyOfGroup(key, entry)
	}
	if key := keyNamed(s.Keys(), normalize(name)); key != nil {
		return key, nil
	}
	return nil, errNoKey(s.Keys(), name, "hopcache scenario lists the keys")
}

// normalize returns a name as keys and schemes spell it.
func normalize(name string) string { return strings.ToLower(strings.TrimSpace(name)) }

// errNoKey is the error for a name that none of the keys has. It ends with the advice, unless it has a better hint.
func errNoKey(all []*keys.Key, name, advice string) error {
	if inside := namesIn(all, normalize(name)+"."); inside != nil {
		return fmt.Errorf("%s is a section, not a key; it has %s", normalize(name), strings.Join(inside, ", "))
	}
	return fmt.Errorf("unknown key %s%s", textfile.Quote(name), textfile.Hint(normalize(name), namesIn(all, ""), "; "+advice))
}

// namesIn returns the names that begin with a prefix, each once.
func namesIn(all []*keys.Key, prefix string) (names []string) {
	for _, key := range all {
		if strings.HasPrefix(key.Name, prefix) && !slices.Contains(names, key.Name) {
			names = append(names, key.Name)
		}
	}
	return names
}

// keyNamed returns nil unless one of the keys has the name.
func keyNamed(all []*keys.Key, name string) *keys.Key {
	if i := slices.IndexFunc(all, func(key *keys.Key) bool { return key.Name == name }); i >= 0 {
		return all[i]
	}
	return nil
}

// findEntry takes a name such as workload.columns.key apart. The key is nil if it names no entry of one.
func (s *Scenario) findEntry(name string) (key *keys.Key, entry string) {
	name = normalize(name)
	for _, key := range s.general {
		entry, within := strings.CutPrefix(name, key.Name+".")
		if within && key.HasEntries() {
			return key, entry
		}
	}
	return nil, ""
}
