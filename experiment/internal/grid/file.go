package grid

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/goccy/go-yaml/ast"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/input/yamltree"
	"github.com/hopcache/hopcache/internal/run/scenario"
)

// sections are in the order in which they apply, whatever their order in a file.
var sections = []string{"base", "set", "points", "vary", "seeds", "precision"}

// reader fills a design from an experiment file.
type reader struct {
	*Design
	path string
}

func (r reader) read(root ast.Node) error {
	mapping, ok := root.(*ast.MappingNode)
	if !ok {
		return fmt.Errorf("%s: expected an experiment, with any of the keys %s, not %s",
			r.path, strings.Join(sections, ", "), textfile.Quote(yamltree.Text(root)))
	}
	values := make([]ast.Node, len(sections))
	for _, pair := range mapping.Values {
		name := strings.ToLower(strings.TrimSpace(yamltree.Text(pair.Key)))
		i := slices.Index(sections, name)
		if i < 0 {
			return yamltree.At(r.path, pair.Key, r.unknown(name))
		} else if values[i] != nil {
			return yamltree.At(r.path, pair.Key, fmt.Errorf("%s is given twice", name))
		}
		values[i] = pair.Value
	}
	for i, read := range []func(ast.Node) error{r.readBase, r.readSet, r.readPoints, r.readVary, r.readSeeds, r.readPrecision} {
		if _, empty := values[i].(*ast.NullNode); values[i] != nil && (!empty || sections[i] == "seeds") {
			if err := read(values[i]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r reader) unknown(name string) error {
	for _, key := range r.base.Keys() {
		if name != "seed" && strings.HasPrefix(key.Name+".", name+".") {
			return fmt.Errorf("%s belongs to a scenario; in an experiment it goes under set, points or vary", name)
		}
	}
	return fmt.Errorf("unknown key %s%s", textfile.Quote(name), textfile.OneOf(name, sections))
}

func (r reader) beside(path string) string {
	if path = strings.TrimSpace(path); path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(r.folder, path)
}

func (r reader) readBase(node ast.Node) error {
	if _, inline := node.(*ast.MappingNode); inline {
		return r.base.Apply(node, r.path)
	}
	name := strings.TrimSpace(yamltree.Text(node))
	if !slices.Contains(scenario.Presets(), name) {
		name = r.beside(name)
	}
	return yamltree.At(r.path, node, r.base.Load(name))
}

func (r reader) readSet(node ast.Node) error {
	r.base.Seed = 1 // a base has one whenever hopcache scenario printed it
	if err := r.base.Apply(node, r.path); err != nil || r.base.Seed == 1 {
		return err
	}
	return yamltree.At(r.path, node, errSeed)
}

func (r reader) readVary(node ast.Node) error {
	if _, ok := node.(*ast.MappingNode); !ok {
		return yamltree.At(r.path, node, errors.New(`vary: expected keys with lists, such as "nodes: [20, 40]"`))
	}
	return r.eachKey("", node, node, r.readAxis)
}

func (r reader) readPoints(node ast.Node) error {
	malformed := errors.New(`points: expected a list of sections, such as "- {nodes: 50, area.width: 1000}"`)
	list, ok := node.(*ast.SequenceNode)
	if !ok {
		return yamltree.At(r.path, node, malformed)
	}
	steps := make([]step, len(list.Values))
	for i, entry := range list.Values {
		if _, ok := entry.(*ast.MappingNode); !ok {
			return yamltree.At(r.path, entry, malformed)
		}
		err := r.eachKey("", entry, entry, func(key *keys.Key, value ast.Node) error {
			return r.extend(&steps[i], key.Name, r.text(key, value))
		})
		if err != nil {
			return err
		}
	}
	return yamltree.At(r.path, node, r.setPoints(steps))
}

// eachKey visits a key, or all keys of a section, whose name stands at label.
func (r reader) eachKey(name string, label, node ast.Node, visit func(*keys.Key, ast.Node) error) error {
	key, err := r.base.Key(name)
	if err == nil {
		return yamltree.At(r.path, label, visit(key, node))
	}
	section, ok := node.(*ast.MappingNode)
	if !ok {
		return yamltree.At(r.path, label, err)
	}
	for _, pair := range section.Values {
		inner := strings.TrimPrefix(name+"."+yamltree.Text(pair.Key), ".")
		if err := r.eachKey(inner, pair.Key, pair.Value, visit); err != nil {
			return err
		}
	}
	return nil
}

// text returns a key's value. A path is relative to the experiment's file.
func (r reader) text(key *keys.Key, value ast.Node) string {
	if key.IsPath() {
		return r.beside(yamltree.Text(value))
	}
	return yamltree.Text(value)
}

func (r reader) readAxis(key *keys.Key, node ast.Node) error {
	if i := r.axisOf(key.Name); i >= 0 && !r.axes[i].isPoints {
		return fmt.Errorf("%s is varied twice", key.Name)
	}
	var values []string
	switch node := node.(type) {
	case *ast.NullNode:
	case *ast.SequenceNode:
		for _, value := range node.Values {
			values = append(values, r.text(key, value))
		}
	default:
		values = []string{r.text(key, node)}
	}
	return r.Vary(key.Name, values)
}

func (r reader) readSeeds(node ast.Node) error {
	text := strings.TrimSpace(yamltree.Text(node))
	n, err := strconv.ParseFloat(text, 64)
	if err != nil || n != math.Trunc(n) || n < 1 || n > maxSeeds {
		return yamltree.At(r.path, node, fmt.Errorf("seeds: expected how many, from 1 to %d, not %s", maxSeeds, textfile.Quote(text)))
	}
	return yamltree.At(r.path, node, r.SetSeeds(int(n)))
}
