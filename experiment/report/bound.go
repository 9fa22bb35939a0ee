package report

import (
	"math"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/view/chart"
)

// boundOf returns the key of Belady's bound on a metric, or "".
func boundOf(key string) string {
	if key == "queries.hit_ratio" {
		return "queries.belady_hit_ratio"
	}
	if group, isOfCaches := strings.CutSuffix(key, ".served_ratio"); isOfCaches {
		return group + ".belady_ratio"
	}
	return ""
}

// drawBound adds Belady's bound to the chart of a metric, if the runs have it. Lines may differ in their
// bounds, so each point is the highest of them.
func (v *view) drawBound(c *chart.Chart, metric int) {
	bound := v.metricIndex(boundOf(v.metrics[metric].Key))
	if bound < 0 {
		return
	}
	l := v.appearance.styled(line{name: "Belady's bound"})
	series := v.series(l, l.name, func(i int) (chart.Value, estimate) {
		highest := v.lines[0].points[i].estimate(bound)
		for _, other := range v.lines[1:] {
			e := other.points[i].estimate(bound)
			if e.Mean > highest.Mean || math.IsNaN(highest.Mean) {
				highest = e
			}
		}
		return v.place(i), highest
	})
	if slices.ContainsFunc(series.Points, func(p chart.Point) bool { return p.Seeds > 0 }) {
		c.Series = append(c.Series, series)
	}
}
