package grid

import (
	"errors"
	"slices"
	"strings"

	"github.com/goccy/go-yaml/ast"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/internal/precision"
	"github.com/hopcache/hopcache/internal/input/yamltree"
)

// SetPrecision gives the design goals, each as METRIC=WIDTH, in place of any that it had.
func (d *Design) SetPrecision(texts []string) error {
	goals, err := precision.Parse(texts)
	if err != nil {
		return err
	}
	if _, err := experiment.ParseMetrics(precision.Metrics(goals)...); err != nil {
		return err
	}
	d.goals = goals
	return nil
}

func (r reader) readPrecision(node ast.Node) error {
	if _, ok := node.(*ast.MappingNode); !ok {
		return yamltree.At(r.path, node, errors.New(`precision: expected metrics with half-widths, such as "network.bytes: 5%"`))
	}
	return yamltree.At(r.path, node, r.SetPrecision(assignments("", node)))
}

// assignments returns the leaves below a name as PATH=VALUE.
func assignments(name string, node ast.Node) (all []string) {
	section, ok := node.(*ast.MappingNode)
	if !ok {
		return []string{name + "=" + yamltree.Text(node)}
	}
	for _, pair := range section.Values {
		all = append(all, assignments(strings.TrimPrefix(name+"."+yamltree.Text(pair.Key), "."), pair.Value)...)
	}
	return all
}

// withoutScheme leaves out of a step the scheme that it chooses, and the parameters that it gives that scheme.
func (s step) withoutScheme() step {
	scheme, chooses := s.find("scheme")
	return slices.DeleteFunc(slices.Clone(s), func(one setting) bool {
		section, _, _ := strings.Cut(one.key, ".")
		return chooses && (one.key == "scheme" || section == scheme.value || section == "cluster")
	})
}

// pair returns the sets of points that must have the same seeds: those of cells that differ only in
// the scheme. A point that several cells share joins their sets.
func (g *Grid) pair(cells []cell) (sets [][]int) {
	parents := make([]int, len(g.Points)) // a disjoint-set forest
	for i := range parents {
		parents[i] = i
	}
	root := func(i int) int {
		for parents[i] != i {
			parents[i] = parents[parents[i]]
			i = parents[i]
		}
		return i
	}
	firsts := map[string]int{}
	for _, c := range cells {
		position := g.positions[c.point.ID]
		if _, seen := firsts[c.conditions]; !seen {
			firsts[c.conditions] = position
		}
		a, b := root(firsts[c.conditions]), root(position)
		parents[max(a, b)] = min(a, b)
	}
	sets = make([][]int, len(parents))
	for i := range parents {
		sets[root(i)] = append(sets[root(i)], i)
	}
	return slices.DeleteFunc(sets, func(set []int) bool { return set == nil })
}
