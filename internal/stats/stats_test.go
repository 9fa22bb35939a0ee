package stats_test

import (
	"math"
	"slices"
	"testing"

	"github.com/hopcache/hopcache/internal/stats"
)

// The critical values 12.706 and 2.776 are from tables of Student's t, for 1 and 4 degrees of freedom.
func TestMean(t *testing.T) {
	for _, test := range []struct {
		values       []float64
		mean, margin float64
	}{
		{[]float64{1, 3}, 2, 12.706},
		{[]float64{1, 2, 3, 4, 5}, 3, 2.776 * math.Sqrt(2.5/5)},
		{[]float64{7, 7, 7}, 7, 0},
	} {
		if mean, margin := stats.Mean(test.values); mean != test.mean || math.Abs(margin-test.margin) > 1e-3 {
			t.Errorf("%v: got %v ± %v, want %v ± %v", test.values, mean, margin, test.mean, test.margin)
		}
	}
	if mean, margin := stats.Mean([]float64{4}); mean != 4 || !math.IsNaN(margin) {
		t.Errorf("one value: got %v ± %v, want 4 without a margin", mean, margin)
	}
	if mean, _ := stats.Mean(nil); !math.IsNaN(mean) {
		t.Errorf("no values: got %v", mean)
	}
}

// The values −1 and 1, fifteen times each, have a standard error of 1/√29. The critical values are from the same tables.
func TestMeanAtRisk(t *testing.T) {
	values := slices.Repeat([]float64{-1, 1}, 15)
	for risk, want := range map[float64]float64{0.05: 2.045, 0.001: 3.659} {
		_, margin := stats.MeanAtRisk(values, risk)
		if got := margin * math.Sqrt(29); math.Abs(got-want) > 0.001 {
			t.Errorf("with 29 degrees of freedom and a risk of %v, t is %v, want %v", risk, got, want)
		}
	}
}
