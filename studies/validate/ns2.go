package main

import "slices"

// ns2 is the peer of the radio dcf and of AODV's default variant.
type ns2 struct{}

func (ns2) settings(row) ([]string, error) { return []string{"radio.model=dcf", "routing=aodv"}, nil }

// centre has the means of the counts, and the median of the delays.
func (ns2) centre(runs []figures) figures {
	var delays []float64
	for _, run := range runs {
		delays = append(delays, run[medianDelay])
	}
	slices.Sort(delays)
	centre, n := means(runs), len(runs)
	centre[medianDelay] = (delays[n/2] + delays[(n-1)/2]) / 2
	return centre
}

// congestedAbove is the median delay in ns-2, in milliseconds, that marks a case as congested.
// ns-2 then differs far more from itself on other seeds, so the tolerances are wider.
const congestedAbove = 100

func (ns2) tolerances(_ row, theirs figures) figures {
	if theirs[medianDelay] > congestedAbove {
		return figures{0.12, 0.50, 0.30}
	}
	return figures{0.03, 0.20, 0.30}
}
