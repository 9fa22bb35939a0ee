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

func means(runs []figures) (mean figures) {
	for _, run := range runs {
		for figure, value := range run {
			mean[figure] += value / float64(len(runs))
		}
	}
	return mean
}

// notJudged stands in place of a tolerance.
const notJudged = -1

// difference is one figure of one case.
type difference struct {
	figure                int
	theirs, ours, allowed float64
}

func (c testCase) compare(ourRuns []figures) (all [figureCount]difference) {
	var theirRuns []figures
	for _, run := range c.runs {
		theirRuns = append(theirRuns, run.theirs)
	}
	theirs, ours := c.peer.centre(theirRuns), c.peer.centre(ourRuns)
	allowed := c.peer.tolerances(c.runs[0].row, theirs)
	for figure := range all {
		all[figure] = difference{figure, theirs[figure], ours[figure], allowed[figure]}
	}
	return all
}

func (d difference) outside() bool {
	return d.allowed != notJudged && math.Abs(d.ours-d.theirs) > d.allowed*d.theirs
}

func (d difference) String() string {
	decimals := 0
	switch {
	case d.figure == medianDelay && d.theirs < 10:
		decimals = 2
	case d.figure == medianDelay:
		decimals = 1
	}
	both := fmt.Sprintf("%.*f / %.*f", decimals, d.theirs, decimals, d.ours)
	if d.theirs == 0 {
		return both
	}
	return fmt.Sprintf("%s (%+.1f%%)", both, 100*(d.ours/d.theirs-1))
}
