package experiment

import (
	"math"

	"github.com/hopcache/hopcache/experiment/internal/schema"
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
	// LeftOut is set for a figure that is taken over only some cases, as latency is over the answered queries.
	// It counts the others in all runs, and Cases counts both. For a difference, they are of the scheme's own runs.
	LeftOut *int `json:"left_out,omitempty"`
	Cases   *int `json:"cases,omitempty"`
	// Biased is set for a difference that favours the side that leaves out more, by over 1% of the cases.
	// Whatever its interval, it does not show that side to be better.
	Biased bool `json:"biased,omitempty"`
}

// sample is one metric in the runs of one scheme.
type sample struct {
	declared *declaration
	values   []*float64 // by seed
	cases    schema.Cases
}

func (m Metric) sample(runs []*Result) sample {
	s, population := sample{declared: m.declaration()}, m.population()
	for _, r := range runs {
		s.values = append(s.values, m.Of(r))
		s.cases = s.cases.Plus(declarations().Cases(r, population))
	}
	return s
}

func (m Metric) population() schema.Population { return declarations().Population(m.Key) }

func (s sample) mean() Estimate {
	e := estimate(s.values)
	if s.declared.Lifetime {
		e.None = new(len(s.values) - e.N)
	}
	if s.declared.Over != "" {
		e.LeftOut, e.Cases = &s.cases.LeftOut, &s.cases.All
	}
	return e
}

// minus returns the difference, paired by seed.
func (s sample) minus(base sample) Estimate {
	differences := sample{s.declared, make([]*float64, len(s.values)), s.cases}
	for i, value := range s.values {
		if value != nil && base.values[i] != nil {
			differences.values[i] = new(*value - *base.values[i])
		}
	}
	e := differences.mean()
	e.Biased = e.Mean != nil && s.declared.Biased(*e.Mean, s.cases, base.cases)
	return e
}

// estimate leaves out the values that are nil.
func estimate(values []*float64) Estimate {
	var present []float64
	for _, value := range values {
		if value != nil {
			present = append(present, *value)
		}
	}
	e := Estimate{N: len(present)}
	mean, margin := stats.Mean(present)
	if !math.IsNaN(mean) {
		e.Mean = &mean
	}
	if !math.IsNaN(margin) {
		e.Low, e.High = new(mean-margin), new(mean+margin)
	}
	return e
}

func (e Estimate) cases() schema.Cases {
	if e.LeftOut == nil || e.Cases == nil {
		return schema.Cases{}
	}
	return schema.Cases{LeftOut: *e.LeftOut, All: *e.Cases}
}

// censored reports whether it is of a lifetime that some runs did not reach.
func (e Estimate) censored() bool { return e.None != nil && *e.None > 0 }

func (e Estimate) excludesZero() bool { return e.Low != nil && (*e.Low > 0 || *e.High < 0) }
