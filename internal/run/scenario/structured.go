package scenario

import (
	"errors"
	"strings"

	"github.com/goccy/go-yaml/ast"

	"github.com/hopcache/hopcache/internal/input/yamltree"
)

// This file has what the keys with a structured value share: faults, groups, variants and lists of places.

// setting is a key and its value, as text.
type setting struct{ key, text string }

// parseList returns the entries of a YAML or JSON list. An error says what was expected.
func parseList(text []byte, expected string) ([]ast.Node, error) {
	root, err := yamltree.Parse(string(text))
	if err != nil || root == nil {
		return nil, err
	}
	list, ok := root.(*ast.SequenceNode)
	if !ok {
		return nil, errors.New("expected " + expected)
	}
	return list.Values, nil
}

// flatten returns the settings in a mapping. The keys of a mapping within it get its name in front.
func flatten(mapping *ast.MappingNode, prefix string) (settings []setting) {
	for _, pair := range mapping.Values {
		name := prefix + normalize(keyOf(pair))
		if section, is := pair.Value.(*ast.MappingNode); is {
			settings = append(settings, flatten(section, name+".")...)
		} else {
			settings = append(settings, setting{name, strings.TrimSpace(yamltree.Text(pair.Value))})
		}
	}
	return settings
}

// enclose formats each entry, and puts the list of them between two brackets.
func enclose[E any](brackets string, entries []E, format func(E) string) string {
	texts := make([]string, len(entries))
	for i, entry := range entries {
		texts[i] = format(entry)
	}
	return brackets[:1] + strings.Join(texts, ", ") + brackets[1:]
}
