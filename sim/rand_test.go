package sim_test

import (
	"math"
	"testing"
	"time"

	"github.com/hopcache/hopcache/sim"
)

func TestStreamsRepeatAndDifferBySeedPurposeAndIndex(t *testing.T) {
	seen := map[float64]bool{}
	for seed := range uint64(20) {
		for _, purpose := range []string{"a", "b"} {
			for index := range 20 {
				one, other := sim.NewRand(seed, purpose, index), sim.NewRand(seed, purpose, index)
				draw := one.Float64()
				if draw != other.Float64() || seen[draw] {
					t.Fatalf("stream (%d, %s, %d) does not repeat, or equals another", seed, purpose, index)
				}
				seen[draw] = true
			}
		}
	}
}

// The first draws of neighbouring streams place neighbouring nodes, so they must be independent.
func TestNeighbouringStreamsAreUncorrelated(t *testing.T) {
	const n = 100_000
	sum := 0.0
	for i := range n {
		a, b := sim.NewRand(1, "movement", i), sim.NewRand(1, "movement", i+1)
		sum += (a.Float64() - 0.5) * (b.Float64() - 0.5)
	}
	if r := 12 * sum / n; math.Abs(r) > 4/math.Sqrt(n) {
		t.Errorf("correlation %.4f", r)
	}
}

func TestExponentialHasItsMeanAndMedian(t *testing.T) {
	const n = 200_000
	rand, sum, below := sim.NewRand(1, "test", 0), 0.0, 0.0
	for range n {
		draw := rand.Exponential(5 * time.Second).Seconds()
		if sum += draw; draw < 5*math.Ln2 {
			below++
		}
	}
	if math.Abs(sum/n-5) > 0.05 || math.Abs(below/n-0.5) > 0.005 {
		t.Errorf("mean %.3f, and %.4f below the median; want 5 and 0.5", sum/n, below/n)
	}
}
