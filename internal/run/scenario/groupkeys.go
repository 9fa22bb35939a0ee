package scenario

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

// traits are the keys that only a group has.
type traits struct {
	Count     int    `key:"count" max:"1000000"`
	At        places `key:"at"`
	Corner    place  `key:"area"`
	Favourite int    `key:"workload.favourite" max:"10000000"`
}

// A group's battery can be this word in place of joules.
const batteryKey, mains = "energy.initial", "mains"

// groupScope marks the keys of which a group can have its own value.
const groupScope = "group"

// isOfNodes reports whether a group can have its own value of a key. It can of each parameter of a
// movement model or an eviction policy.
func (s *Scenario) isOfNodes(key *keys.Key) bool {
	return key.InScope(groupScope) || slices.Contains(s.extensionKeys(false), key)
}

// draft is a group whose keys have been read.
type draft struct {
	// group has the keys in their order and the values in base units, so that equal groups have equal text.
	group
	traits
	mains bool
	// scenario is a copy with the group's values, and without groups or a movement file.
	scenario *Scenario
}

func (s *Scenario) newDraft() *draft {
	d := &draft{scenario: s.Clone()}
	d.scenario.Groups, d.scenario.Mobility.File = nil, ""
	return d
}

func (d *draft) keys() []*keys.Key {
	own, _ := keys.Of("", reflect.ValueOf(&d.traits).Elem()) // the tags above are well formed
	shared := slices.DeleteFunc(d.scenario.Keys(), func(key *keys.Key) bool { return !d.scenario.isOfNodes(key) })
	return append(own, shared...)
}

// checkKey returns an error unless a group can have a key of this name.
func (d *draft) checkKey(name string) error {
	var names, inSection []string
	for _, key := range d.keys() {
		names = append(names, key.Name)
		if strings.HasPrefix(key.Name, name+".") {
			inSection = append(inSection, key.Name)
		}
	}
	_, unknown := d.scenario.find(name)
	switch {
	case slices.Contains(names, name):
		return nil
	case inSection != nil:
		return fmt.Errorf("%s is a section, not a key; it has %s", name, strings.Join(inSection, ", "))
	case name == "nodes":
		return errors.New("a group has a count, not nodes")
	case unknown == nil:
		return fmt.Errorf("%s is the same for all nodes, so a group cannot set it", name)
	}
	return fmt.Errorf("unknown key %s%s", textfile.Quote(name), textfile.Hint(name, names, "; docs/topology.md lists a group's keys"))
}

// draftOf reads a group's keys.
func (s *Scenario) draftOf(g group) (*draft, error) {
	d := s.newDraft()
	d.name = g.name
	if err := d.read(g); err != nil {
		return nil, fmt.Errorf("%s: %w", g.name, err)
	}
	return d, nil
}

func (d *draft) read(g group) error {
	for _, given := range g.settings {
		if err := d.checkKey(given.key); err != nil {
			return err
		}
	}
	for _, key := range d.keys() {
		i := g.index(key.Name)
		if i < 0 {
			continue
		}
		if err := d.set(key, g.settings[i].text); err != nil {
			return err
		}
	}
	switch {
	case g.has("count") && g.has("at"):
		return errors.New("it has both count and at; the positions under at are its count")
	case g.has("at"):
		d.Count = len(d.At)
	case !g.has("count"):
		return errors.New("it needs a count of nodes, or their positions as at: [[x, y], ...]")
	}
	return nil
}

func (d *draft) set(key *keys.Key, text string) error {
	if key.Name == batteryKey && strings.EqualFold(text, mains) {
		d.mains = true
		d.settings = append(d.settings, setting{key.Name, mains})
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
	d.settings = append(d.settings, setting{key.Name, value})
	return nil
}

// checkGroups reads a value of the key groups, and returns it in the form that all its spellings share.
func (s *Scenario) checkGroups(text string) (string, error) {
	var groups Groups
	if err := groups.UnmarshalText([]byte(text)); err != nil {
		return "", fmt.Errorf("%s: %w", groupsKey, err)
	}
	for i, g := range groups {
		d, err := s.draftOf(g)
		if err != nil {
			return "", fmt.Errorf("%s: %w", groupsKey, err)
		}
		groups[i] = d.group
	}
	return groups.String(), nil
}

// keyOfGroup returns the key that shows an entry of groups, such as cars.count.
func (s *Scenario) keyOfGroup(groups *keys.Key, entry string) (*keys.Key, error) {
	_, name, err := s.Groups.find(entry)
	if err == nil {
		err = s.newDraft().checkKey(name)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", groupsKey, err)
	}
	return groups.Entry(entry), nil
}
