package main

import (
	"math"
	"strings"

	"github.com/hopcache/hopcache/internal/stats"
	"github.com/hopcache/hopcache/internal/view/chart"
)

// figure is a metric of some schemes of a trial, under some of its conditions.
type figure struct {
	trial *trial
	metric
	x, y    string // the labels of the axes
	schemes []string
	// conditions are from left to right. They stand at places, or else side by side under their names.
	conditions []string
	places     []float64
}

var figures = []figure{
	{
		trial: appcTrial, metric: latency, x: "Nodes", y: "Delay (ms)", schemes: []string{"appc", "fcpp", "cbcct"},
		conditions: []string{"20 nodes", "50 nodes", "70 nodes", "120 nodes"}, places: []float64{20, 50, 70, 120},
	},
	{
		trial: fcppTrial, metric: transmissions, x: "Mean time between updates (s)", y: "Transmissions (thousands)", schemes: []string{"fcpp", "ttr"},
		conditions: []string{"update in 5 s", "update in 20 s", "p 0.9"}, places: []float64{5, 20, 200},
	},
	{
		trial: gwspTrial, metric: latency, x: "Mean time between a node's queries (s)", y: "Delay (ms)", schemes: []string{"gwsp", "ttr"},
		conditions: []string{"query in 2 s", "query in 5 s", "query in 20 s"}, places: []float64{2, 5, 20},
	},
	{
		trial: dcimTrial, metric: fresh, x: "Updates", y: "Fresh answers (%)", schemes: []string{"dcim", "fixed-ttl", "polling", "ssum", "uir"},
		conditions: []string{"random", "periodic"},
	},
	{
		trial: ssumTrial, metric: latency, x: "Nodes, or the mean time between a node's queries", y: "Delay (ms)", schemes: []string{""},
		conditions: []string{"40 nodes", "100 nodes", "query in 10 s", "query in 2.5 s"},
	},
	{
		trial: rsipTrial, metric: transmissions, x: "Updates a second", y: "Transmissions (thousands)", schemes: []string{"rsip", "ssum"},
		conditions: []string{"10 updates/s", "50 updates/s", "Table 1"}, places: []float64{10, 50, 200},
	},
}

// schemeNames are for the legends.
var schemeNames = map[string]string{
	"appc": "APPC", "fcpp": "FCPP", "cbcct": "CBCCT", "ttr": "Pull", "gwsp": "GWSP", "dcim": "DCIM", "ssum": "SSUM", "uir": "UIR",
	"rsip": "R-SIP", "fixed-ttl": "Fixed lifetime", "polling": "Polling",
}

// path is within the folder of the pages.
func (f figure) path() string {
	return "img/claims-" + strings.TrimPrefix(f.trial.preset, "trial-") + ".svg"
}

func (f figure) draw(e *evidence) *chart.Chart {
	c := &chart.Chart{
		X: chart.Axis{Label: f.x, Marks: f.places},
		Y: chart.Axis{Label: f.y, Zero: true, Possible: &chart.Range{High: math.Inf(1)}},
	}
	if f.places == nil {
		c.X.Names = f.conditions
	}
	if f.unit == percent {
		c.Y.Zero, c.Y.Possible.High = false, 100
	}
	for style, scheme := range f.schemes {
		s := chart.Series{Name: schemeNames[scheme], Style: style}
		for i, condition := range f.conditions {
			values := e.values([]cell{{f.trial, condition, scheme}}, f.metric)
			s.Points = append(s.Points, chart.Point{X: chart.Value{Mean: f.place(i)}, Y: withPlainInterval(values)})
		}
		c.Series = append(c.Series, s)
	}
	return c
}

func (f figure) place(i int) float64 {
	if f.places == nil {
		return float64(i)
	}
	return f.places[i]
}

// withPlainInterval returns a mean with its 95% interval, which is not corrected.
func withPlainInterval(values []float64) chart.Value {
	if values == nil {
		return chart.Value{Mean: math.NaN()}
	}
	centre, margin := stats.Mean(values)
	return chart.Value{Mean: centre, Margin: margin}
}
