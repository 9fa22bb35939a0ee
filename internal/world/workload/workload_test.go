package workload_test

import (
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/workload"
	"github.com/hopcache/hopcache/sim"
)

// expectFit is Pearson's test at the 0.1% level, against probabilities that are in proportion to weights.
func expectFit(t *testing.T, counts, weights []float64) {
	t.Helper()
	var draws, total float64
	for i := range counts {
		draws, total = draws+counts[i], total+weights[i]
	}
	expected := make([]float64, len(weights))
	for i, weight := range weights {
		expected[i] = draws * weight / total
	}
	if p := (distuv.ChiSquared{K: float64(len(counts) - 1)}).Survival(stat.ChiSquare(counts, expected)); p < 0.001 {
		t.Errorf("p = %.2g: got %v, expected %.0f", p, counts, expected)
	}
}

func TestZipfFitsBelowAndAboveOne(t *testing.T) {
	for _, exponent := range []float64{0, 0.8, 1, 1.5} {
		zipf, rand := workload.NewZipf(50, exponent), sim.NewRand(1, "test", 0)
		counts, weights := make([]float64, 20), make([]float64, 20)
		for range 100_000 {
			counts[zipf.Draw(&rand, len(counts))]++
		}
		for rank := range weights {
			weights[rank] = math.Pow(float64(rank+1), -exponent)
		}
		expectFit(t, counts, weights)
	}
}

func TestArrivalsInAWindowArePoisson(t *testing.T) {
	arrivals, law := workload.Arrivals{Mean: 5 * time.Second}, distuv.Poisson{Lambda: 3}
	counts, weights := make([]float64, 9), make([]float64, 9)
	for node := range 30_000 {
		rand, n := sim.NewRand(1, "test", node), 0
		for at := arrivals.First(&rand); at < 15*time.Second; at += arrivals.Next(&rand) {
			n++
		}
		counts[min(n, 8)]++
	}
	for n := range 8 {
		weights[n] = law.Prob(float64(n))
	}
	weights[8] = law.Survival(7)
	expectFit(t, counts, weights)
}

func TestPeriodicArrivalsHaveAUniformPhase(t *testing.T) {
	arrivals, counts := workload.Arrivals{Mean: 4 * time.Second, Periodic: true}, make([]float64, 4)
	for item := range 4000 {
		rand := sim.NewRand(1, "test", item)
		if counts[arrivals.First(&rand)/time.Second]++; arrivals.Next(&rand) != arrivals.Mean {
			t.Fatal("the period varies")
		}
	}
	expectFit(t, counts, []float64{1, 1, 1, 1})
}

func TestNearestAsksOnlyForItemsOfTheNearestSources(t *testing.T) {
	sources := []mobility.Point{{X: 900}, {X: 20}, {X: 500}, {X: 10}}
	interest, zipf := workload.NewSources(sources).Nearest(mobility.Point{}, 2, 10), workload.NewZipf(10, 0)
	rand, seen := sim.NewRand(1, "test", 0), map[sim.Item]bool{}
	for range 1000 {
		seen[interest.Draw(&rand, zipf, 0)] = true
	}
	if got, want := slices.Sorted(maps.Keys(seen)), []sim.Item{1, 3, 5, 7, 9}; !slices.Equal(got, want) {
		t.Errorf("asked for %v, want %v", got, want)
	}
}
