package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/view/chart"
)

// WithLabel sets the text of every axis that shows a key. The key is a metric's, such as
// "latency_ms.mean", a varied one, such as "nodes", or another that docs/reports.md lists.
func WithLabel(key, text string) Option { return func(o *options) { o.appearance.labels[key] = text } }

// WithName shows a line, such as "appc", or a category of the horizontal axis, such as
// "routing=aodv", under another name. [Report.Names] lists both.
func WithName(old, name string) Option {
	return func(o *options) { o.appearance.names[spelledSettings(old)] = name }
}

// WithRange fixes the ends of every axis that shows a key, in the unit in which it is drawn. The
// keys are those of [WithLabel]. An infinite end follows the points.
func WithRange(key string, low, high float64) Option {
	return func(o *options) { o.appearance.ranges[key] = chart.Range{Low: low, High: high} }
}

// Names returns what [WithName] can rename, sorted.
func (r *Report) Names() []string { return slices.Sorted(maps.Keys(r.appearance.named)) }

// appearance is how the figures of all views are worded, scaled and styled.
type appearance struct {
	labels, names map[string]string
	ranges        map[string]chart.Range
	// styles has a number for each line, so that it looks the same in all views.
	styles map[string]int
	// numeric has the key of every axis so far, and named everything that could have been renamed.
	numeric, named map[string]bool
}

func newAppearance() *appearance {
	return &appearance{
		labels: map[string]string{}, names: map[string]string{}, ranges: map[string]chart.Range{},
		styles: map[string]int{}, numeric: map[string]bool{}, named: map[string]bool{},
	}
}

// axis gives the axis of a key the label and the range that the user chose.
func (l *appearance) axis(key string, a chart.Axis) chart.Axis {
	if key == "" {
		return a
	}
	l.numeric[key] = len(a.Names) == 0
	a.Label = cmp.Or(l.labels[key], a.Label)
	if shown, chosen := l.ranges[key]; chosen {
		a.Shown = &shown
	}
	a.Names = slices.Clone(a.Names)
	for i, value := range a.Names {
		l.named[key+"="+value] = true
		a.Names[i] = cmp.Or(l.names[key+"="+value], value)
	}
	return a
}

// styled returns a line with its style, and the name that the user chose.
func (l *appearance) styled(plain line) line {
	if _, known := l.styles[plain.name]; !known {
		l.styles[plain.name] = len(l.styles)
	}
	l.named[plain.name] = true
	return line{name: cmp.Or(l.names[plain.name], plain.name), style: l.styles[plain.name], points: plain.points}
}

// check finds the choices that cannot be met, once all views are composed.
func (l *appearance) check(views []*view) error {
	for _, key := range slices.Concat(slices.Sorted(maps.Keys(l.labels)), slices.Sorted(maps.Keys(l.ranges))) {
		if _, known := l.numeric[key]; !known {
			return fmt.Errorf("no axis shows %q%s", key, textfile.OneOf(key, slices.Sorted(maps.Keys(l.numeric))))
		}
		if text, chosen := l.labels[key]; chosen && strings.TrimSpace(text) == "" {
			return fmt.Errorf("the label of %s is empty", key)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(l.ranges)) {
		if err := l.checkRange(key); err != nil {
			return err
		}
	}
	for _, old := range slices.Sorted(maps.Keys(l.names)) {
		if !l.named[old] {
			return fmt.Errorf("no line or category is called %q%s", old, textfile.OneOf(old, slices.Sorted(maps.Keys(l.named))))
		}
		if strings.TrimSpace(l.names[old]) == "" {
			return fmt.Errorf("the new name of %s is empty", old)
		}
		if slices.ContainsFunc(views, func(v *view) bool { return v.hasTwice(l.names[old]) }) {
			return fmt.Errorf("two lines or categories of one figure would be called %q", l.names[old])
		}
	}
	return nil
}

func (l *appearance) checkRange(key string) error {
	const largest, finest = 1e18, 1e-9
	r, size := l.ranges[key], 0.0
	for _, end := range []float64{r.Low, r.High} {
		if !math.IsInf(end, 0) {
			size = max(size, math.Abs(end))
		}
	}
	switch {
	case !l.numeric[key]:
		return fmt.Errorf("%s can have no range, since its values are not numbers; --where keeps one of them", key)
	case !(r.Low < r.High):
		return fmt.Errorf("the range of %s must begin below its end, not run from %g to %g", key, r.Low, r.High)
	case size > largest || r.High-r.Low < finest*max(size, finest):
		return fmt.Errorf("the range of %s, from %g to %g, is too wide or too narrow to draw", key, r.Low, r.High)
	}
	return nil
}

func (v *view) hasTwice(name string) bool {
	other := func(text string) bool { return text != name }
	var lines []string
	for _, l := range v.lines {
		lines = append(lines, l.name)
	}
	return len(slices.DeleteFunc(lines, other)) > 1 || len(slices.DeleteFunc(slices.Clone(v.horizontal.Names), other)) > 1
}

// hiddenNotices name the figures in which a range of the user's leaves out a point.
func hiddenNotices(views []*view) []string {
	var names []string
	for _, v := range views {
		for _, f := range v.figures() {
			if f.Chart.Hidden() > 0 && !slices.Contains(names, f.Name) {
				names = append(names, f.Name)
			}
		}
	}
	if names == nil {
		return nil
	}
	const mostNames = 3
	if len(names) > mostNames+1 {
		names = append(names[:mostNames], fmt.Sprintf("and %d more figures", len(names)-mostNames))
	}
	return []string{"The chosen ranges leave out points of " + strings.Join(names, ", ") + ". The tables and the CSV files have them."}
}
