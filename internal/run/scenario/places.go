package scenario

import (
	"errors"
	"fmt"

	"github.com/goccy/go-yaml/ast"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/input/yamltree"
)

// place is a position, in metres.
type place struct {
	X float64 `key:"x" unit:"m" min:"-1e13" max:"1e13"`
	Y float64 `key:"y" unit:"m" min:"-1e13" max:"1e13"`
}

// places is the value of a key that lists positions.
type places []place

// UnmarshalText reads a YAML or JSON list of pairs.
func (l *places) UnmarshalText(text []byte) error {
	expected := "a list of pairs in metres, such as [[0, 500], [1000, 500]], not " + textfile.Quote(string(text))
	entries, err := parseList(text, expected)
	for i, entry := range entries {
		pair, ok := entry.(*ast.SequenceNode)
		if !ok || len(pair.Values) != 2 {
			return errors.New("expected " + expected)
		}
		var p place
		for axis, key := range keys.MustOf(&p) {
			if err := key.Set(yamltree.Text(pair.Values[axis])); err != nil {
				return fmt.Errorf("position %d: %w", i+1, err)
			}
		}
		*l = append(*l, p)
	}
	return err
}

// String returns the list as JSON, which is YAML too.
func (l *places) String() string {
	return enclose("[]", *l, func(p place) string { return enclose("[]", keys.MustOf(&p), jsonValue) })
}
