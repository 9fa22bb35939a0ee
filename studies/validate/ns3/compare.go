package main

import (
	"fmt"
	"math"
)

// The figures of a run.
const (
	delivered = iota
	medianDelay
	routingTransmissions
	figureCount
)

// figures has a number for each figure.
type figures [figureCount]float64

var (
	figureNames   = [figureCount]string{"Packets delivered", "Median delay, ms", "Routing transmissions"}
	figureColumns = [figureCount]string{"delivered", "delay_median_ms", "routing_transmissions"}
)

const notJudged = -1

// tolerances are the allowed differences, as shares of ns-3's figures, by kind of case.
var tolerances = map[string]figures{
	"link":        {0.02, 0.03, notJudged},
	"cell":        {0.04, 0.15, notJudged},
	"range":       {0.05, 0.10, notJudged},
	"edge":        {0.05, 0.05, notJudged},
	"hidden":      {0.10, 0.20, notJudged},
	"hidden-rts":  {0.05, 0.20, notJudged},
	"olsr-static": {0.02, 0.10, 0.10},
	"olsr-moving": {0.10, 0.20, 0.10},
	"aodv":        {0.10, notJudged, notJudged},
	"informative": {notJudged, notJudged, notJudged},
}

// difference is one figure of one case, as means over its runs.
type difference struct {
	figure             int
	ns3, ours, allowed float64
}

func (c testCase) compare(ours []figures) (all [figureCount]difference) {
	for figure := range all {
		d := difference{figure: figure, allowed: tolerances[c.kind][figure]}
		for i, run := range c.runs {
			d.ns3 += run.ns3[figure] / float64(len(c.runs))
			d.ours += ours[i][figure] / float64(len(c.runs))
		}
		all[figure] = d
	}
	return all
}

func (d difference) outside() bool {
	return d.allowed != notJudged && math.Abs(d.ours-d.ns3) > d.allowed*d.ns3
}

func (d difference) String() string {
	decimals := 0
	if d.figure == medianDelay {
		decimals = 2
	}
	both := fmt.Sprintf("%.*f / %.*f", decimals, d.ns3, decimals, d.ours)
	if d.ns3 == 0 {
		return both
	}
	return fmt.Sprintf("%s (%+.1f%%)", both, 100*(d.ours/d.ns3-1))
}
