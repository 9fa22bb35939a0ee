package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/hopcache/hopcache/internal/view/chart"
)

// mostLabels is as many points as can all have a label in words.
const mostLabels = 24

// cost draws a metric against another, such as staleness, with a point for each scenario.
func (v *view) cost(metric, across int) *chart.Chart {
	c := &chart.Chart{X: v.metricAxis(across), Y: v.metricAxis(metric)}
	c.X.Zero, c.X.MayWarp, c.Y.MayWarp = true, true, true
	for _, l := range v.lines {
		s := v.series(l, l.name, func(i int) (chart.Value, estimate) {
			return l.points[i].estimate(across).Value, l.points[i].estimate(metric)
		})
		s.Apart = v.horizontal.Names != nil
		if l.isOneScenario() {
			s.Points = s.Points[:1]
			s.Points[0].Setting = ""
			s.Points[0].Note = note(l.name, l.points[0].estimate(metric))
		}
		c.Series = append(c.Series, s)
	}
	v.label(c)
	v.captionOmissions(c, across, metric)
	return c
}

// isOneScenario reports whether the view's key has no effect on a line, as that of another scheme has none.
func (l line) isOneScenario() bool {
	return !slices.ContainsFunc(l.points, func(p *point) bool { return p != l.points[0] })
}

// label says beside the points of a chart of costs what they are, as fully as their number allows.
func (v *view) label(c *chart.Chart) {
	var varied []chart.Series
	points := 0
	for _, s := range c.Series {
		points += len(s.Points)
		if len(s.Points) == 1 {
			s.Points[0].Label = s.Name
		} else {
			varied = append(varied, s)
		}
	}
	allVary := len(varied) == len(c.Series)
	switch {
	case varied == nil:
		c.NoLegend = true
	case allVary && points <= mostLabels:
		c.Caption = "At each point: " + v.horizontal.Label
		labelEach(varied, func(_ string, n int) string { return v.valueText(v.order[n]) })
	case !allVary && points-len(c.Series) <= mostLabels/2:
		c.NoLegend, c.Caption = true, "In brackets: "+v.horizontal.Label
		labelEach(varied, v.nameAndValue)
	case v.horizontal.Names != nil:
		c.Caption = "Numbered in the order of: " + v.horizontal.Label
		labelEach(varied, func(_ string, n int) string { return strconv.Itoa(n + 1) })
	default:
		c.NoLegend, c.Caption = true, "At the end of each line: "+v.horizontal.Label
		for _, s := range varied {
			v.labelEnd(s)
		}
	}
}

func labelEach(series []chart.Series, text func(line string, n int) string) {
	for _, s := range series {
		for n := range s.Points {
			s.Points[n].Label = text(s.Name, n)
		}
	}
}

// labelEnd labels the last point that has a value.
func (v *view) labelEnd(s chart.Series) {
	for n, p := range slices.Backward(s.Points) {
		if !math.IsNaN(p.X.Mean) && !math.IsNaN(p.Y.Mean) {
			s.Points[n].Label = v.nameAndValue(s.Name, n)
			return
		}
	}
}

// nameAndValue is of a line's nth point from the left.
func (v *view) nameAndValue(line string, n int) string {
	return line + " (" + v.valueText(v.order[n]) + ")"
}

// valueText returns a value of the view's key as the horizontal axis has it.
func (v *view) valueText(i int) string {
	if names := v.horizontal.Names; names != nil {
		return names[i]
	}
	return chart.Number(v.places[i])
}
