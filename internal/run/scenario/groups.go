package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/goccy/go-yaml/ast"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/input/yamltree"
)

const groupsKey = "groups"

// Groups is the value of the key groups. It is never changed in place.
type Groups []groupText

// groupText is an entry of groups as it was written. A scenario makes a parsedGroup of it, and a plan a group.
type groupText struct {
	name     string
	settings []setting
}

// UnmarshalText reads a YAML or JSON list.
func (g *Groups) UnmarshalText(text []byte) error {
	entries, err := parseList(text, "a list such as [{name: cars, count: 20, mobility.speed: 15}, {name: rsu, at: [[500, 500]]}]")
	for i, entry := range entries {
		var one groupText
		if err := one.readEntry(entry); err != nil {
			return fmt.Errorf("group %d: %w", i+1, err)
		}
		if g.index(one.name) >= 0 {
			return fmt.Errorf("two groups have the name %s", textfile.Quote(one.name))
		}
		*g = append(*g, one)
	}
	return err
}

func (g *Groups) index(name string) int {
	return slices.IndexFunc(*g, func(one groupText) bool { return strings.EqualFold(one.name, name) })
}

func (g *groupText) index(key string) int {
	return slices.IndexFunc(g.settings, func(s setting) bool { return s.key == key })
}

func (g *groupText) has(key string) bool { return g.index(key) >= 0 }

// groupName leaves out what would end it in groups.NAME.count=3.
var groupName = textfile.Pattern(`^[^.=\pC]+$`)

func (g *groupText) readEntry(entry ast.Node) error {
	mapping, ok := entry.(*ast.MappingNode)
	if !ok {
		return fmt.Errorf("expected a name, and count or at, each with a value, not %s", textfile.Quote(yamltree.Text(entry)))
	}
	for _, s := range flatten(mapping, "") {
		if g.has(s.key) {
			return fmt.Errorf("%s is given twice", s.key)
		}
		g.settings = append(g.settings, s)
	}
	i := g.index("name")
	if i < 0 {
		return errors.New("name is missing")
	}
	g.name = g.settings[i].text
	g.settings = slices.Delete(g.settings, i, i+1)
	if !groupName().MatchString(g.name) {
		return fmt.Errorf("name: expected printable text without a dot or an equals sign, not %s", textfile.Quote(g.name))
	}
	return nil
}

// String returns the groups as JSON, which is YAML too.
func (g *Groups) String() string {
	return enclose("[]", *g, func(one groupText) string { return one.format("%q: %s") })
}

// format returns the group on one line, with each key and its value in the given form.
func (g *groupText) format(form string) string {
	pairs := []string{fmt.Sprintf(form, "name", strconv.Quote(g.name))}
	for _, s := range g.settings {
		pairs = append(pairs, fmt.Sprintf(form, s.key, keys.AsJSON(s.text)))
	}
	return "{" + strings.Join(pairs, ", ") + "}"
}

// find takes the name of an entry, such as cars.mobility.speed, apart.
func (g *Groups) find(entry string) (index int, key string, err error) {
	name, key, _ := strings.Cut(entry, ".")
	index = g.index(name)
	if index >= 0 && key != "" {
		return index, key, nil
	}
	if index >= 0 {
		return 0, "", fmt.Errorf("%s is a group; name one of its keys, such as groups.%[1]s.count", name)
	}
	var names []string
	for _, one := range *g {
		names = append(names, one.name)
	}
	if names == nil {
		return 0, "", fmt.Errorf("there is no group %s, nor any other", textfile.Quote(name))
	}
	return 0, "", fmt.Errorf("there is no group %s%s", textfile.Quote(name), textfile.OneOf(name, names))
}

// SetEntry sets one key of one group.
func (g *Groups) SetEntry(entry, text string) error {
	i, key, err := g.find(entry)
	if err != nil {
		return err
	}
	*g = slices.Clone(*g)
	one := &(*g)[i]
	one.settings = slices.DeleteFunc(slices.Clone(one.settings), func(s setting) bool { return s.key == key })
	one.settings = append(one.settings, setting{key, text})
	return nil
}

// Entry returns one key of one group, or "" if the group does not set it.
func (g *Groups) Entry(entry string) string {
	i, key, err := g.find(entry)
	if err != nil || !(*g)[i].has(key) {
		return ""
	}
	one := &(*g)[i]
	return one.settings[one.index(key)].text
}
