package scenario

import (
	"slices"

	"github.com/hopcache/hopcache/internal/input/keys"
)

// Key returns the key of this name, or an error with a hint.
func (s *Scenario) Key(name string) (*keys.Key, error) {
	if key, entry := s.findEntry(name); key != nil && key.Name == groupsKey {
		return s.keyOfGroup(key, entry)
	}
	found, err := s.find(name)
	if err != nil {
		return nil, err
	}
	return found[0], nil
}

// Keys returns the keys that bear on the run. They must not be set.
func (p *Plan) Keys() []*keys.Key { return p.keys }

// Given returns those of Keys that the user has set. Their text on the defaults gives the same plan.
func (p *Plan) Given() []*keys.Key {
	return slices.DeleteFunc(slices.Clone(p.keys), func(key *keys.Key) bool { return !p.scenario.given[key.Name] })
}

// key returns nil unless the plan has it.
func (p *Plan) key(name string) *keys.Key { return keyNamed(p.keys, name) }

func keyNamed(all []*keys.Key, name string) *keys.Key {
	if i := slices.IndexFunc(all, func(key *keys.Key) bool { return key.Name == name }); i >= 0 {
		return all[i]
	}
	return nil
}
