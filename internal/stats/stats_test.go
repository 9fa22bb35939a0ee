package stats_test

import (
	"math"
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
