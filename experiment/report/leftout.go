package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/internal/schema"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/internal/view/chart"
)

func populationOf(m experiment.Metric) schema.Population {
	return store.Declarations().Population(m.Key)
}

// omissions says what a mean leaves out, to stand beside it. It is empty if that is nothing.
func (e estimate) omissions() string {
	var parts []string
	if e.cases.LeftOut > 0 {
		parts = append(parts, e.cases.String()+" left out")
	}
	if e.none > 0 {
		parts = append(parts, e.noneText())
	}
	if e.lacking > 0 {
		parts = append(parts, fmt.Sprintf("%d of %d runs had no value", e.lacking, e.n+e.none+e.lacking))
	}
	return strings.Join(parts, ", ")
}

// shareText has one decimal, and is 0% only of nothing.
func shareText(share float64) string {
	if share > 0 {
		share = max(share, 0.001)
	}
	return chart.Number(math.Round(share*1000)/10) + "%"
}

// mostLeftOut returns the greatest share of a metric's cases that one of the points leaves out.
func mostLeftOut(points []*point, metric int) (share float64) {
	for _, p := range points {
		share = max(share, p.cases[metric].Share())
	}
	return share
}

// captionOmissions adds to a chart's caption what the means of these metrics leave out.
func (v *view) captionOmissions(c *chart.Chart, metrics ...int) {
	var points []*point
	for _, l := range v.lines {
		points = append(points, l.points...)
	}
	for _, metric := range metrics {
		most := mostLeftOut(points, metric)
		if most > 0 {
			addCaption(c, fmt.Sprintf("Leaves out %s: up to %s at a point", populationOf(v.metrics[metric]).Rest, shareText(most)))
		}
		for _, p := range points {
			if p.estimate(metric).lacking > 0 {
				addCaption(c, "Leaves out the runs that had no value")
			}
		}
	}
}

func addCaption(c *chart.Chart, line string) {
	if !strings.Contains(c.Caption, line) {
		c.Caption = strings.TrimPrefix(c.Caption+"\n"+line, "\n")
	}
}

// labelOmissions writes beside each point that leaves out much how much that is, if there is room.
func labelOmissions(c *chart.Chart) {
	const much, room = 0.05, 8
	var marked []*chart.Point
	for _, s := range c.Series {
		for i, p := range s.Points {
			if float64(p.LeftOut) > much*float64(p.Cases) && !math.IsNaN(p.Y.Mean) {
				marked = append(marked, &s.Points[i])
			}
		}
	}
	if len(marked) > room {
		return
	}
	for _, p := range marked {
		p.Label = shareText(float64(p.LeftOut)/float64(p.Cases)) + " left out"
	}
}

// omissionNotices name the metrics that leave out so many cases that a scheme may look better for it.
func (s *dataset) omissionNotices() (notices []string) {
	var kinds []string
	labels, most := map[string][]string{}, map[string]float64{}
	for i, m := range s.metrics {
		rest, share := populationOf(m).Rest, mostLeftOut(s.cells, i)
		if share <= schema.Slack {
			continue
		}
		if labels[rest] == nil {
			kinds = append(kinds, rest)
		}
		labels[rest], most[rest] = append(labels[rest], m.Label), max(most[rest], share)
	}
	for _, rest := range kinds {
		notices = append(notices, fmt.Sprintf("The %s, up to %s in a scenario, are left out of: %s.", rest, shareText(most[rest]), strings.Join(labels[rest], "; ")))
	}
	return notices
}
