// Package precision decides how many seeds a point needs.
//
// The rule is the sequential one of Anscombe, Chow and Robbins: stop once the interval is narrow enough.
// It errs when a small sample happens to look calm. So it first looks at 20 seeds, and then only after
// whole stages, each sized from the variance so far, as Stein's second stage is.
package precision

import (
	"fmt"
	"math"
	"slices"

	"github.com/hopcache/hopcache/internal/stats"
)

// FirstStage is the fewest values on which an interval is trusted.
const FirstStage = 20

// Sample is one metric of one scheme at a point.
type Sample struct {
	Goal
	// Name says where it was taken.
	Name string
	// Lifetime is set for the time of a death, whose mean is none unless every run has a value.
	Lifetime bool
	// Values is by seed. It has NaN for a run without a value.
	Values []float64
}

// Next returns how many seeds the samples' point is to have, judged by the first n. That is n if it needs no more.
// A stage adds at least a fifth, so that there are few looks, and at most doubles, since one outlier can inflate the need.
func Next(samples []Sample, n, most int) int {
	need := 0.0
	for _, s := range samples {
		need = max(need, s.judge(n).need)
	}
	if need <= float64(n) {
		return n
	}
	return min(max(int(min(need, float64(2*n))), n+n/5), most)
}

// Shortfalls describes the samples whose first n values miss their goal.
func Shortfalls(samples []Sample, n int) (lines []string) {
	for _, s := range samples {
		v := s.judge(n)
		if v.finding == "" {
			continue
		}
		line := fmt.Sprintf("%s misses the precision: %s %s", s.Name, s.Metric, v.finding)
		if v.need > 0 && v.need < math.MaxInt32 {
			line += fmt.Sprintf("; it needs about %.0f seeds", v.need)
		}
		lines = append(lines, line)
	}
	return lines
}

// verdict is empty for a sample that meets its goal.
type verdict struct {
	finding string
	// need is an estimate of the seeds that would meet it, or 0 if more seeds would not help.
	need float64
}

func (s Sample) judge(n int) verdict {
	values := slices.DeleteFunc(slices.Clone(s.Values[:n]), math.IsNaN)
	seeds, count := float64(n), len(values)
	switch {
	case s.Lifetime && count < n:
		return verdict{finding: fmt.Sprintf("is unknown, as %d of %d runs had no such death", n-count, n)}
	case count == 0:
		return verdict{finding: fmt.Sprintf("has no value in any of %d runs", n)}
	}
	var v verdict
	if count < FirstStage {
		v = verdict{fmt.Sprintf("has only %d of the %d values that an interval is judged by", count, FirstStage), math.Ceil(seeds * FirstStage / float64(count))}
	}
	width := s.measure(stats.Mean(values))
	if width > s.Width {
		excess := width / s.Width // a half-width falls with the root of the seeds
		v.need = max(v.need, math.Ceil(seeds*excess*excess), seeds+1)
		v.finding = fmt.Sprintf("is %s after %d seeds, not %s", s.spell(width), n, s.spell(s.Width))
	}
	return v
}
