package consistency_test

import (
	"math"
	"testing"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

func TestRateOfAPoissonProcessIsUnbiased(t *testing.T) {
	const window, samples = 10 * time.Second, 20_000
	rand, sum := sim.NewRand(1, "test", 0), 0.0
	var rate consistency.Rate
	next := sim.Time(rand.Exponential(2 * time.Second))
	for i := range samples {
		now := sim.Time(time.Minute) + sim.Time(i)*sim.Time(window)
		for ; next <= now; next = next.Add(rand.Exponential(2 * time.Second)) {
			rate = rate.Add(next, window)
		}
		sum += rate.PerSecond(now, window)
	}
	if got := sum / samples; math.Abs(got-0.5) > 0.01 {
		t.Errorf("mean estimate %.4f a second, want 0.5", got)
	}
}
