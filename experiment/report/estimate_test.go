package report

import (
	"math"
	"testing"
)

func pointOf(bySeed map[int64]float64) *point {
	p := &point{bySeed: map[int64][]float64{}}
	for seed, value := range bySeed {
		p.bySeed[seed] = []float64{value}
	}
	return p
}

func TestDifferencesPairBySeedAndAverageOverPointsFirst(t *testing.T) {
	// Seed 4 is missing at one point, and seed 5 has no value at another. The rest differ by 1, 2 and 3.
	own := []*point{
		pointOf(map[int64]float64{1: 10, 2: 22, 3: 36, 4: 0, 5: 0}),
		pointOf(map[int64]float64{1: 102, 2: 202, 3: 300, 4: 0, 5: math.NaN()}),
	}
	baseline := []*point{
		pointOf(map[int64]float64{1: 10, 2: 20, 3: 30, 5: 9}),
		pointOf(map[int64]float64{1: 100, 2: 200, 3: 300, 4: 9, 5: 9}),
	}
	difference, base := paired(own, baseline, 0)
	margin := 4.302653 / math.Sqrt(3) // Student's t for 2 degrees of freedom
	if difference.n != 3 || difference.Mean != 2 || math.Abs(difference.Margin-margin) > 1e-6 || base.Mean != 110 {
		t.Errorf("got %+v from %+v, want 2 ± %v from 110", difference, base, margin)
	}
	if got := difference.text("+"); got != "+2.0 ± 2.5" || difference.excludesZero() {
		t.Errorf("it reads %q, and excludes 0: %v", got, difference.excludesZero())
	}
}

func TestOneSeedHasNoInterval(t *testing.T) {
	if e := estimateOf([]float64{0.12345}); e.text("") != "0.123" || e.excludesZero() {
		t.Errorf("it reads %q, and excludes 0: %v", e.text(""), e.excludesZero())
	}
}
