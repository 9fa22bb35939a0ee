package scenario

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/goccy/go-yaml/ast"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/input/yamltree"
)

//go:embed presets/*.yaml
var presets embed.FS

var shelf = textfile.Shelf{Files: presets, One: "preset", All: "presets"}

// DefaultPreset is the scenario of a user who names none.
const DefaultPreset = "appc-paper"

// Presets returns the names of the built-in scenarios.
func Presets() []string { return shelf.Names() }

// Load sets the keys of a preset, or of a YAML or JSON file.
func (s *Scenario) Load(nameOrPath string) error {
	file, err := shelf.Find(nameOrPath)
	if err != nil {
		return err
	}
	root, err := yamltree.Read(file)
	if err != nil {
		return err
	}
	if root == nil { // more likely a failed export than a wish for the defaults
		return fmt.Errorf("%s: the file sets no key", file.Path)
	}
	err = s.Apply(root, file.Path)
	if slices.Contains(Presets(), nameOrPath) {
		clear(s.before)
	}
	return err
}

// Apply sets the keys of a YAML mapping from the file at path. Paths in it are relative to that file.
func (s *Scenario) Apply(root ast.Node, path string) error {
	l := loader{scenario: s, path: path, lines: map[string]int{}}
	if _, ok := root.(*ast.MappingNode); !ok {
		return yamltree.At(path, root, errors.New(`expected keys with values, such as "nodes: 50"`))
	}
	return l.walk("", root, root)
}

type loader struct {
	scenario *Scenario
	path     string
	lines    map[string]int // where each key was set
}

// walk takes in the value of a key or a section, whose name stands at label.
func (l *loader) walk(name string, label, value ast.Node) error {
	if holder, _ := l.scenario.findEntry(name); holder != nil {
		return yamltree.At(l.path, label, l.scenario.Set(name, yamltree.Text(value)))
	}
	key, err := l.scenario.Key(name)
	if mapping, ok := value.(*ast.MappingNode); ok && err != nil {
		for _, pair := range variantsFirst(mapping.Values, keyOf) {
			if err := l.walk(strings.TrimPrefix(name+"."+yamltree.Text(pair.Key), "."), pair.Key, pair.Value); err != nil {
				return err
			}
		}
		return nil
	}
	if err != nil {
		if _, empty := value.(*ast.NullNode); empty && namesIn(l.scenario.Keys(), normalize(name)+".") != nil {
			return nil
		}
		return yamltree.At(l.path, label, err)
	}
	text := yamltree.Text(value)
	if line, twice := l.lines[key.Name]; twice {
		return yamltree.At(l.path, label, fmt.Errorf("%s is already set on line %d", key.Name, line))
	}
	l.lines[key.Name] = yamltree.Line(label)
	if text = strings.TrimSpace(text); key.IsPath() && text != "" && !filepath.IsAbs(text) {
		text = filepath.Join(filepath.Dir(l.path), text)
	}
	if err := l.scenario.Set(key.Name, text); err != nil {
		return yamltree.At(l.path, cmp.Or(l.culprit(key.Name, value, err), label), err)
	}
	return nil
}

// culprit returns the part of a list, such as a key of one group, that is to blame for an error, or nil.
func (l *loader) culprit(name string, value ast.Node, whole error) ast.Node {
	return yamltree.Culprit(value, func(text string) bool {
		err := l.scenario.Clone().Set(name, text)
		return err != nil && err.Error() == whole.Error()
	})
}

func keyOf(pair *ast.MappingValueNode) string { return yamltree.Text(pair.Key) }
