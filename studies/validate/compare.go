package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// congestedAbove is the median delay in ns-2, in milliseconds, that marks a case as congested.
// ns-2 then differs far more from itself on other seeds, so the tolerances are wider.
const congestedAbove = 100

// difference is one figure of one case.
type difference struct {
	figure    string
	ns2, ours float64
	allowed   float64 // as a share of ns2
}

func (d difference) outside() bool { return math.Abs(d.ours/d.ns2-1) > d.allowed }

func (d difference) String() string {
	decimals := 0
	if d.figure == "median delay" {
		decimals = 1
	}
	return fmt.Sprintf("%.*f / %.*f (%+.1f%%)", decimals, d.ns2, decimals, d.ours, 100*(d.ours/d.ns2-1))
}

func (c testCase) compare(ours []outcome) []difference {
	want, got := centre(c.ns2), centre(ours)
	delivered := difference{"packets delivered", want.delivered, got.delivered, 0.03}
	delay := difference{"median delay", want.delayMillis, got.delayMillis, 0.20}
	routing := difference{"routing transmissions", want.routing, got.routing, 0.30}
	if want.delayMillis > congestedAbove {
		delivered.allowed, delay.allowed = 0.12, 0.50
	}
	// Where nothing moves, a few chance breaks make up the count.
	if moving := strings.HasPrefix(c.name, "n"); !moving {
		routing.allowed = math.Inf(1)
	}
	return []difference{delivered, delay, routing}
}

// centre returns the means of the counts, and the median of the delays.
func centre(runs []outcome) outcome {
	var sum outcome
	var delays []float64
	for _, run := range runs {
		sum.delivered += run.delivered
		sum.routing += run.routing
		delays = append(delays, run.delayMillis)
	}
	slices.Sort(delays)
	n := len(runs)
	return outcome{sum.delivered / float64(n), (delays[n/2] + delays[(n-1)/2]) / 2, sum.routing / float64(n)}
}
