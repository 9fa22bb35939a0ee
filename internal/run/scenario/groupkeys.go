package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/run/extension"
)

// groupKeys are the keys that only a group has.
type groupKeys struct {
	Count     int    `key:"count" max:"1000000"`
	At        places `key:"at"`
	Corner    place  `key:"area"`
	Favourite int    `key:"workload.favourite" max:"10000000"`
}

// A group's battery can be this word in place of joules.
const batteryKey, mains = "energy.initial", "mains"

// groupScope marks the keys of which a group can have its own value.
const groupScope = "group"

// inScope reads the tag scope of general keys only. On a user's field it is for another library.
func (s *Scenario) inScope(key *keys.Key, scope string) bool {
	return key.InScope(scope) && slices.Contains(s.general, key)
}

// isOfNodes reports whether a group can have its own value of a key. It can of each parameter of a
// movement model, an eviction policy or an admission rule.
func (s *Scenario) isOfNodes(key *keys.Key) bool {
	return s.inScope(key, groupScope) || slices.Contains(s.extensionKeys(extension.Election, extension.Lifetime), key)
}

// parsedGroup is a group whose keys have been read.
type parsedGroup struct {
	// groupText has the keys in their order and the values in base units, so that equal groups have equal text.
	groupText
	groupKeys
	mains bool
	// scenario is a copy with the group's values, and without groups or a movement file.
	scenario *Scenario
}

func (s *Scenario) newParsedGroup() *parsedGroup {
	parsed := &parsedGroup{scenario: s.Clone()}
	parsed.scenario.Groups, parsed.scenario.Mobility.File = nil, ""
	return parsed
}

func (g *parsedGroup) keys() []*keys.Key {
	shared := slices.DeleteFunc(g.scenario.Keys(), func(key *keys.Key) bool { return !g.scenario.isOfNodes(key) })
	return append(keys.MustOf(&g.groupKeys), shared...)
}

// checkKey returns an error unless a group can have a key of this name.
func (g *parsedGroup) checkKey(name string) error {
	switch {
	case keyNamed(g.keys(), name) != nil:
		return nil
	case name == "nodes":
		return errors.New("a group has a count, not nodes")
	case keyNamed(g.scenario.Keys(), name) != nil:
		return fmt.Errorf("%s is the same for all nodes, so a group cannot set it", name)
	}
	return errNoKey(g.keys(), name, "docs/topology.md lists a group's keys")
}

// parseGroup reads a group's keys.
func (s *Scenario) parseGroup(g groupText) (*parsedGroup, error) {
	parsed := s.newParsedGroup()
	parsed.name = g.name
	if err := parsed.read(g); err != nil {
		return nil, fmt.Errorf("%s: %w", g.name, err)
	}
	return parsed, nil
}

func (g *parsedGroup) read(text groupText) error {
	for _, given := range text.settings {
		if err := g.checkKey(given.key); err != nil {
			return err
		}
	}
	for _, key := range g.keys() {
		i := text.index(key.Name)
		if i < 0 {
			continue
		}
		if err := g.set(key, text.settings[i].text); err != nil {
			return err
		}
	}
	switch {
	case text.has("count") && text.has("at"):
		return errors.New("it has both count and at; the positions under at are its count")
	case text.has("at"):
		g.Count = len(g.At)
	case !text.has("count"):
		return errors.New("it needs a count of nodes, or their positions as at: [[x, y], ...]")
	}
	return nil
}

func (g *parsedGroup) set(key *keys.Key, text string) error {
	if key.Name == batteryKey && strings.EqualFold(text, mains) {
		g.mains = true
		g.settings = append(g.settings, setting{key.Name, mains})
		return nil
	}
	err := key.Set(text)
	if err != nil && key.Name == batteryKey {
		return fmt.Errorf("%w; it can also be %s", err, mains)
	}
	if err != nil {
		return err
	}
	value := string(key.JSON())
	if strings.HasPrefix(value, `"`) {
		value = key.Text()
	}
	g.settings = append(g.settings, setting{key.Name, value})
	return nil
}

// normalizeGroups reads a value of the key groups, and returns it in the form that all its spellings share.
func (s *Scenario) normalizeGroups(text string) (string, error) {
	var groups Groups
	if err := groups.UnmarshalText([]byte(text)); err != nil {
		return "", fmt.Errorf("%s: %w", groupsKey, err)
	}
	for i, g := range groups {
		parsed, err := s.parseGroup(g)
		if err != nil {
			return "", fmt.Errorf("%s: %w", groupsKey, err)
		}
		groups[i] = parsed.groupText
	}
	return groups.String(), nil
}

// keyOfGroup returns the key that shows an entry of groups, such as cars.count.
func (s *Scenario) keyOfGroup(groups *keys.Key, entry string) (*keys.Key, error) {
	_, name, err := s.Groups.find(entry)
	if err == nil {
		err = s.newParsedGroup().checkKey(name)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", groupsKey, err)
	}
	return groups.Entry(entry), nil
}
