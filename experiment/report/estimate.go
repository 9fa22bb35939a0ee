package report

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/hopcache/hopcache/experiment/internal/schema"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/internal/stats"
	"github.com/hopcache/hopcache/internal/view/chart"
)

// estimate is a mean over n seeds, with its interval.
type estimate struct {
	chart.Value
	n int
	// none counts the seeds, beside those n, whose runs outlasted a lifetime.
	none int
	// lacking counts those whose runs have no value, and cases what the values leave out.
	lacking int
	cases   schema.Cases
}

// drawn is the value for a chart. The mean of the runs that had a death is not drawn, as it would pass for a lifetime.
func (e estimate) drawn() chart.Value {
	if e.none > 0 {
		return chart.Value{Mean: math.NaN()}
	}
	return e.Value
}

// noneText is for an estimate whose none is above 0.
func (e estimate) noneText() string { return fmt.Sprintf("%d of %d had none", e.none, e.n+e.none) }

func isUnreached(value float64) bool { return math.IsInf(value, 1) }

func estimateOf(values []float64) estimate {
	reached := slices.DeleteFunc(slices.Clone(values), isUnreached)
	mean, margin := stats.Mean(reached)
	return estimate{Value: chart.Value{Mean: mean, Margin: margin}, n: len(reached), none: len(values) - len(reached)}
}

func (p *point) seeds() []int64 { return slices.Sorted(maps.Keys(p.bySeed)) }

// value returns NaN if the seed has not run, or lacks the metric.
func (p *point) value(seed int64, metric int) float64 {
	if values := p.bySeed[seed]; metric < len(values) {
		return values[metric]
	}
	return math.NaN()
}

func (p *point) anyNegative(metric int) bool {
	return slices.ContainsFunc(p.seeds(), func(seed int64) bool { return p.value(seed, metric) < 0 })
}

// average returns a seed's metric averaged over points, or NaN if one of them lacks it.
func average(points []*point, seed int64, metric int) (mean float64) {
	for _, p := range points {
		mean += p.value(seed, metric)
	}
	return mean / float64(len(points))
}

func (p *point) estimate(metric int) estimate {
	var values []float64
	for _, seed := range p.seeds() {
		values = append(values, p.value(seed, metric))
	}
	e := estimateOf(slices.DeleteFunc(values, math.IsNaN))
	e.lacking, e.cases = len(p.bySeed)-e.n-e.none, p.cases[metric]
	return e
}

// paired returns the difference from the baseline, and the baseline itself, over the seeds that
// have the metric at all points of both. Each seed is averaged over the points first, because its
// runs share their random streams, and so are no independent samples.
func paired(points, baseline []*point, metric int) (difference, base estimate) {
	var differences, bases []float64
	for _, seed := range points[0].seeds() {
		own, other := average(points, seed, metric), average(baseline, seed, metric)
		switch {
		case math.IsNaN(own) || math.IsNaN(other):
		case isUnreached(own) || isUnreached(other):
			differences = append(differences, math.Inf(1))
		default:
			differences, bases = append(differences, own-other), append(bases, other)
		}
	}
	difference, base = estimateOf(differences), estimateOf(bases)
	for i := range points {
		difference.cases, base.cases = difference.cases.Plus(points[i].cases[metric]), base.cases.Plus(baseline[i].cases[metric])
	}
	return difference, base
}

// excludesZero is false without an interval.
func (e estimate) excludesZero() bool { return math.Abs(e.Mean) > e.Margin }

// text shows two digits of the margin, or else three of the mean. sign is a flag of fmt.
func (e estimate) text(sign string) string {
	if e.n == 0 {
		return "–"
	}
	if !(e.Margin > 0) {
		return narrate.Decimal(e.Mean, places(e.Mean, 100), sign)
	}
	count := places(e.Margin, 10)
	return fmt.Sprintf("%s ± %.*f", narrate.Decimal(e.Mean, count, sign), count, e.Margin)
}

// places returns the decimals with which a value's digits read as at least this number.
func places(value, least float64) (count int) {
	const most = 6
	for v := math.Abs(value); v > 0 && v < least && count < most; v *= 10 {
		count++
	}
	return count
}
