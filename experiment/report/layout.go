package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/experiment/sweep"
)

const (
	// mostLines is as many as a figure gets from keys other than the scheme.
	mostLines = 8
	// mostViews is for each key, since the combinations of all others multiply.
	mostViews = 12
)

// line is a scheme along the horizontal axis.
type line struct {
	name   string
	style  int
	points []*point
}

// views returns, for each varied key, a view for each combination of the keys that are neither it
// nor told apart by the lines. It also says which it left out.
func (s *dataset) views() (views []*view, leftOut []string) {
	varied := slices.DeleteFunc(slices.Clone(s.axes), func(a *axis) bool { return len(a.Values) < 2 })
	horizontals := slices.DeleteFunc(slices.Clone(varied), isScheme)
	// The page opens on the first view, and lines tell more than categories.
	categorical := func(a *axis) bool { return !a.numeric() }
	horizontals = slices.Concat(slices.DeleteFunc(slices.Clone(horizontals), categorical), slices.DeleteFunc(horizontals, (*axis).numeric))
	if len(horizontals) == 0 {
		horizontals = []*axis{noAxis()}
	}
	for _, x := range horizontals {
		others := slices.DeleteFunc(slices.Clone(varied), func(a *axis) bool { return a == x })
		apart := s.lineAxes(others)
		held := slices.DeleteFunc(others, func(a *axis) bool { return slices.Contains(apart, a) })
		firsts := offsets(held)
		if len(firsts) > mostViews {
			leftOut = append(leftOut, fmt.Sprintf("Against %s, only %d of the %d combinations of the other keys are drawn. "+
				"Choose among them with --where KEY=VALUE.", x.Key, mostViews, len(firsts)))
			firsts = firsts[:mostViews]
		}
		for _, first := range firsts {
			views = append(views, &view{metrics: s.metrics, Key: cmp.Or(x.Key, "scheme"), Held: settings(held, first), x: x, lines: s.lines(x, apart, first)})
		}
	}
	return views, leftOut
}

// noAxis has one place, at which the lines stand side by side.
func noAxis() *axis { return &axis{Axis: sweep.Axis{Values: []string{""}}} }

func isScheme(a *axis) bool { return a.Key == "scheme" }

// lineAxes picks the scheme and the keys of single schemes, or else the first key with few values.
func (s *dataset) lineAxes(axes []*axis) []*axis {
	i := slices.IndexFunc(axes, isScheme)
	if i < 0 {
		i = slices.IndexFunc(axes, func(a *axis) bool { return len(a.Values) <= mostLines })
	}
	if i < 0 {
		return nil
	}
	apart := []*axis{axes[i]}
	for _, a := range axes {
		if a != axes[i] && s.sometimesIdle(a) {
			if more := append(slices.Clone(apart), a); len(s.lines(noAxis(), more, 0)) <= mostLines {
				apart = more
			}
		}
	}
	return apart
}

// sometimesIdle reports whether a key leaves some scenario as it is, as that of another scheme does.
func (s *dataset) sometimesIdle(a *axis) bool {
	for cell := range s.cells {
		if a.index(cell) == 0 && !s.matters(a, cell) {
			return true
		}
	}
	return false
}

func (s *dataset) matters(a *axis, cell int) bool {
	first := cell - a.index(cell)*a.stride
	for i := range a.Values {
		if s.cells[first+i*a.stride] != s.cells[first] {
			return true
		}
	}
	return false
}

// index returns which of the axis's values a cell has.
func (a *axis) index(cell int) int { return cell / a.stride % len(a.Values) }

// offsets returns the cells in which only these axes leave their first value.
func offsets(axes []*axis) []int {
	cells := []int{0}
	for _, a := range axes {
		var next []int
		for _, cell := range cells {
			for i := range a.Values {
				next = append(next, cell+i*a.stride)
			}
		}
		cells = next
	}
	return cells
}

// settings gives a scheme by its name alone, and its own keys without that name.
func settings(axes []*axis, cell int) string {
	var parts []string
	prefix := ""
	for _, a := range axes {
		if value := a.Values[a.index(cell)]; isScheme(a) {
			parts, prefix = append(parts, value), value+"."
		} else {
			parts = append(parts, strings.TrimPrefix(a.Key, prefix)+"="+value)
		}
	}
	return strings.Join(parts, ", ")
}

// lines names each line by the keys that matter to it, and has those that are the same only once.
func (s *dataset) lines(x *axis, apart []*axis, first int) (lines []line) {
	for _, offset := range offsets(apart) {
		cell := first + offset
		l := line{name: settings(slices.DeleteFunc(slices.Clone(apart), func(a *axis) bool { return !s.matters(a, cell) }), cell)}
		for i := range x.Values {
			l.points = append(l.points, s.cells[cell+i*x.stride])
		}
		l.name = cmp.Or(l.name, schemesOf(l.points))
		if !slices.ContainsFunc(lines, func(other line) bool { return slices.Equal(other.points, l.points) }) {
			lines = append(lines, l)
		}
	}
	return lines
}

// schemesOf names several only for entries of points that differ in their scheme.
func schemesOf(points []*point) string {
	var names []string
	for _, p := range points {
		if p.scheme != "" && !slices.Contains(names, p.scheme) {
			names = append(names, p.scheme)
		}
	}
	return strings.Join(names, ", ")
}
