package experiment

import (
	"math"

	"github.com/hopcache/hopcache/internal/stats"
)

// Estimate is a mean with its confidence interval, over the N runs that have a value.
type Estimate struct {
	N    int      `json:"n"`
	Mean *float64 `json:"mean"`
	// Low and High are nil with fewer than two values.
	Low  *float64 `json:"low"`
	High *float64 `json:"high"`
	// None is set for a lifetime. It counts the runs, or pairs of runs, in which that death did not
	// come. Unless it is 0, Mean leaves out the runs that lasted longest, and is no lifetime.
	None *int `json:"none,omitempty"`
}

func mean(m Metric, runs []*Result) Estimate { return m.estimate(valuesOf(runs, m.Of), len(runs)) }

// valuesOf leaves out the runs for which a figure is nil.
func valuesOf(runs []*Result, of func(*Result) *float64) (values []float64) {
	for _, r := range runs {
		value := of(r)
		if value != nil {
			values = append(values, *value)
		}
	}
	return values
}

// difference is paired by seed.
func difference(m Metric, runs, baseline []*Result) Estimate {
	var differences []float64
	for i, r := range runs {
		value, base := m.Of(r), m.Of(baseline[i])
		if value != nil && base != nil {
			differences = append(differences, *value-*base)
		}
	}
	return m.estimate(differences, len(runs))
}

func (m Metric) estimate(values []float64, runs int) Estimate {
	e := estimate(values)
	if m.IsLifetime() {
		e.None = new(runs - len(values))
	}
	return e
}

func estimate(values []float64) Estimate {
	e := Estimate{N: len(values)}
	mean, margin := stats.Mean(values)
	if !math.IsNaN(mean) {
		e.Mean = &mean
	}
	if !math.IsNaN(margin) {
		e.Low, e.High = new(mean-margin), new(mean+margin)
	}
	return e
}

// censored reports whether it is of a lifetime that some runs did not reach.
func (e Estimate) censored() bool { return e.None != nil && *e.None > 0 }

func (e Estimate) excludesZero() bool { return e.Low != nil && (*e.Low > 0 || *e.High < 0) }
