package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/internal/view/chart"
)

// view is all metrics against one key, with the other keys held.
type view struct {
	Key, Held, Baseline                          string
	Means, Curves, Differences, Costs, Lifetimes []figure
	// Overall has a row for each metric and a column for each line, and Values a row for each point.
	Overall, Values table

	x       *axis
	lines   []line
	metrics []experiment.Metric
	// The horizontal axis, the place of each value on it, and the values' indices from left to right.
	horizontal chart.Axis
	places     []float64
	order      []int
	appearance *appearance
}

// figure is a chart, and the name of its files.
type figure struct {
	Name  string
	Chart *chart.Chart
}

// compose draws the figures. baseline is a name as the legend shows it.
func (v *view) compose(baseline string, appearance *appearance) {
	v.appearance = appearance
	for i, l := range v.lines {
		v.lines[i] = appearance.styled(l)
	}
	v.horizontal, v.places = v.x.horizontal()
	v.horizontal = appearance.axis(v.x.Key, v.horizontal)
	for i := range v.places {
		v.order = append(v.order, i)
	}
	slices.SortFunc(v.order, func(a, b int) int { return cmp.Compare(v.places[a], v.places[b]) })

	b := max(slices.IndexFunc(v.lines, func(l line) bool { return l.name == baseline }), 0)
	base, others := v.lines[b], slices.Delete(slices.Clone(v.lines), b, b+1)
	v.Baseline = base.name
	for m := range v.metrics {
		v.Means = v.add(v.Means, v.metrics[m].Key, v.means(m))
		if v.anyUnreached(m) {
			v.Means = v.add(v.Means, "none-"+v.metrics[m].Key, v.unreached(m))
		}
		v.Differences = v.add(v.Differences, "difference-"+v.metrics[m].Key, v.differences(m, others, base))
	}
	for _, key := range []string{transmissions, "network.bytes", "energy.total_j"} {
		cost, stale := v.metricIndex(key), v.metricIndex("staleness.stale_ratio")
		if cost >= 0 && stale >= 0 {
			v.Costs = v.add(v.Costs, "staleness-"+key, v.cost(cost, stale))
		}
	}
	if lifetime, latency := v.metricIndex("energy.first_death_s"), v.metricIndex("latency_ms.mean"); lifetime >= 0 && latency >= 0 {
		v.Lifetimes = v.add(v.Lifetimes, "lifetime-latency", v.cost(lifetime, latency))
	}
	v.Curves = v.curveFigures()
	v.Overall, v.Values = v.overall(others, base), v.values()
}

func (v *view) figures() []figure {
	return slices.Concat(v.Means, v.Curves, v.Differences, v.Costs, v.Lifetimes)
}

func (v *view) metricAxis(metric int) chart.Axis {
	m := v.metrics[metric]
	return v.appearance.axis(m.Key, chart.Axis{Label: m.Label, Possible: v.possible(metric)})
}

// possible returns what a metric can be: not below 0 unless a run was, and a share not above the whole.
func (v *view) possible(metric int) *chart.Range {
	m, r := v.metrics[metric], &chart.Range{High: math.Inf(1)}
	if store.Declared(m.Key).Share {
		r.High = m.Scale
	}
	for _, l := range v.lines {
		if slices.ContainsFunc(l.points, func(p *point) bool { return p.anyNegative(metric) }) {
			r.Low = math.Inf(-1)
		}
	}
	return r
}

// metricIndex returns −1 for a metric that is not shown.
func (v *view) metricIndex(key string) int {
	return slices.IndexFunc(v.metrics, func(m experiment.Metric) bool { return m.Key == key })
}

// add leaves out a chart without a value.
func (v *view) add(figures []figure, name string, c *chart.Chart) []figure {
	if c.Empty() {
		return figures
	}
	return append(figures, figure{name, c})
}

// series returns a line with the point that at gives for each index of a value.
func (v *view) series(l line, name string, at func(i int) (x chart.Value, y estimate)) chart.Series {
	s := chart.Series{Name: name, Style: l.style}
	for _, i := range v.order {
		x, y := at(i)
		p, where := chart.Point{X: x, Y: y.drawn(), Setting: v.setting(i), Seeds: y.n, LeftOut: y.cases.LeftOut, Cases: y.cases.All}, name
		if p.Setting != "" {
			where += ", " + p.Setting
		}
		p.Note = note(where, y)
		s.Points = append(s.Points, p)
	}
	return s
}

func note(where string, y estimate) string {
	return fmt.Sprintf("%s: %s (%s)", where, y.text(""), strings.TrimSuffix(fmt.Sprintf("n=%d, %s", y.n, y.omissions()), ", "))
}

// setting returns the view's key with one of its values, or nothing if it has no key.
func (v *view) setting(i int) string {
	if v.x.Key == "" {
		return ""
	}
	return v.x.Key + "=" + v.x.name(i)
}

// place is exact, and so has no interval.
func (v *view) place(i int) chart.Value { return chart.Value{Mean: v.places[i], Margin: math.NaN()} }

func (v *view) means(metric int) *chart.Chart {
	c := &chart.Chart{X: v.horizontal, Y: v.metricAxis(metric)}
	for _, l := range v.lines {
		c.Series = append(c.Series, v.series(l, l.name, func(i int) (chart.Value, estimate) {
			return v.place(i), l.points[i].estimate(metric)
		}))
	}
	v.captionOmissions(c, metric)
	labelOmissions(c)
	v.drawBound(c, metric)
	return c
}

func (v *view) anyUnreached(metric int) bool {
	return slices.ContainsFunc(v.lines, func(l line) bool {
		return slices.ContainsFunc(l.points, func(p *point) bool { return p.estimate(metric).none > 0 })
	})
}

// unreached draws the share of runs that outlasted a lifetime.
func (v *view) unreached(metric int) *chart.Chart {
	label := strings.TrimSuffix(v.metrics[metric].Label, " (s)") + ": runs with none (%)"
	c := &chart.Chart{X: v.horizontal, Y: v.appearance.axis("none-"+v.metrics[metric].Key, chart.Axis{Label: label, Zero: true})}
	for _, l := range v.lines {
		c.Series = append(c.Series, v.series(l, l.name, func(i int) (chart.Value, estimate) {
			e := l.points[i].estimate(metric)
			runs := e.n + e.none
			return v.place(i), estimate{Value: chart.Value{Mean: 100 * float64(e.none) / float64(runs), Margin: math.NaN()}, n: runs}
		}))
	}
	return c
}

// differenceLabel has percentage points in place of percent.
func (v *view) differenceLabel(metric int) string {
	return strings.Replace(v.metrics[metric].Label, "(%)", "(points)", 1)
}

func (v *view) differences(metric int, others []line, base line) *chart.Chart {
	m, y := v.metrics[metric], chart.Axis{Label: "Δ " + v.differenceLabel(metric), Zero: true}
	if store.Declared(m.Key).Share {
		y.Possible = &chart.Range{Low: -m.Scale, High: m.Scale}
	}
	c := &chart.Chart{X: v.horizontal, Y: v.appearance.axis("difference-"+m.Key, y)}
	for _, l := range others {
		c.Series = append(c.Series, v.series(l, l.name+" − "+base.name, func(i int) (chart.Value, estimate) {
			difference, _ := paired(l.points[i:i+1], base.points[i:i+1], metric)
			return v.place(i), difference
		}))
	}
	v.captionOmissions(c, metric)
	return c
}
