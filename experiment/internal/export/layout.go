// Package export writes a store as CSV. The bytes depend only on which runs the store has: not on
// who made them, when, or in which order.
package export

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/hopcache/hopcache/experiment/internal/schema"
	"github.com/hopcache/hopcache/experiment/internal/store"
)

// layout is the order of the rows and the columns.
type layout struct {
	store      *store.Reader
	points     []point
	parameters []string
	figures    []column
}

type point struct {
	*store.Point
	values []store.Value // by layout.parameters
}

type column struct {
	name     string
	numeric  bool
	declared *store.Declaration // blank for a figure that only another release knows
}

// of returns a run's value. A message that a run never sent was sent 0 times, and a mean must count that.
func (c column) of(figures store.Figures) store.Value {
	value, d := figures[c.name], c.declared
	if value != nil || !d.Count || len(figures) == 0 { // a failed run has no figures
		return value
	}
	if d.Within.Kind == schema.Counts && figures[d.Within.Path] == nil {
		return nil
	}
	return store.Value("0")
}

// cases returns what a run's value leaves out.
func (c column) cases(figures store.Figures) schema.Cases {
	if c.declared.Over == "" {
		return schema.Cases{}
	}
	p := store.Declarations().Population(c.name)
	left, all := number(figures[p.All])-number(figures[p.Kept]), number(figures[p.All])
	if math.IsNaN(left) {
		return schema.Cases{}
	}
	return schema.Cases{LeftOut: int(left), All: int(all)}
}

// survey reads the store once, because the header has to name every message and counter.
func survey(ctx context.Context, r *store.Reader) (*layout, error) {
	l, numeric := &layout{store: r}, map[string]bool{}
	for _, p := range r.Points {
		empty := true
		err := l.eachRun(ctx, p, func(_ *store.Run, _ string, figures store.Figures) error {
			for name, value := range figures {
				numeric[name] = store.IsNumber(value) || store.Declared(name).Lifetime
			}
			empty = false
			return nil
		})
		if err != nil {
			return nil, err
		} else if !empty {
			l.points = append(l.points, point{Point: p})
		}
	}
	l.figures = figureColumns(numeric)
	return l, l.orderPoints()
}

func (l *layout) eachRun(ctx context.Context, p *store.Point, visit func(run *store.Run, id string, figures store.Figures) error) error {
	return l.store.EachRun(p, func(run *store.Run) error {
		id, figures, err := run.Figures()
		if err := cmp.Or(err, ctx.Err(), figures.Spread()); err != nil {
			return err
		}
		return visit(run, id, figures)
	})
}

// figureColumns puts the figures of this release first, and the others that were seen by name.
func figureColumns(seen map[string]bool) []column {
	var columns []column
	for _, known := range store.Known() {
		delete(seen, known.Path)
		if known.Kind != schema.Counts {
			columns = append(columns, column{known.Path, known.IsNumber(), known})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(seen)) {
		columns = append(columns, column{name, seen[name], store.Declared(name)})
	}
	return columns
}

// orderPoints puts the parameters that all points have first, and sorts the points by all of them.
func (l *layout) orderPoints() error {
	fields, uses := make([][]store.Field, len(l.points)), map[string]int{}
	for i, p := range l.points {
		var err error
		if fields[i], err = p.Parameters.Fields(); err != nil {
			return err
		}
		for _, field := range fields[i] {
			if uses[field.Name]++; uses[field.Name] == len(l.points) {
				l.parameters = append(l.parameters, field.Name)
				delete(uses, field.Name)
			}
		}
	}
	l.parameters = append(l.parameters, slices.Sorted(maps.Keys(uses))...)
	for i := range l.points {
		l.points[i].values = make([]store.Value, len(l.parameters))
		for _, field := range fields[i] {
			l.points[i].values[slices.Index(l.parameters, field.Name)] = field.Value
		}
	}
	slices.SortStableFunc(l.points, func(a, b point) int { return slices.CompareFunc(a.values, b.values, compare) })
	return nil
}

// compare sorts numbers by size, and after anything else.
func compare(a, b store.Value) int {
	if bytes.Equal(a, b) {
		return 0
	}
	return cmp.Or(cmp.Compare(number(a), number(b)), bytes.Compare(a, b))
}

// number returns NaN for a value that is none.
func number(v store.Value) float64 {
	if !store.IsNumber(v) {
		return math.NaN()
	}
	value, _ := strconv.ParseFloat(string(v), 64) // it is a JSON number
	return value
}
