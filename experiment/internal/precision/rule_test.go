package precision_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/experiment/internal/precision"
	"github.com/hopcache/hopcache/internal/stats"
	"github.com/hopcache/hopcache/internal/testkit"
)

// alternating has the mean 10, and a standard deviation of spread·√(n/(n-1)).
func alternating(n int, spread float64) (values []float64) {
	for i := range n {
		values = append(values, 10+spread*float64(1-2*(i%2)))
	}
	return values
}

func TestStages(t *testing.T) {
	// With a spread of 1, the half-width of 20 values is t(19)/√19 = 2.093/4.359 = 0.480.
	gaps := append(alternating(16, 0), math.NaN(), math.NaN(), math.NaN(), math.NaN())
	for _, c := range []struct {
		goal       string
		values     []float64
		lifetime   bool
		most, want int
		finding    string
	}{
		{"x=0.49", alternating(20, 1), false, 99, 20, ""},
		{"x=4.9%", alternating(20, 1), false, 99, 20, ""},
		{"x=0.47", alternating(20, 1), false, 99, 24, "x is ±0.48 after 20 seeds, not ±0.47; it needs about 21 seeds"},
		{"x=4%", alternating(20, 1), false, 99, 29, "x is ±4.8% after 20 seeds, not ±4%; it needs about 29 seeds"},
		{"x=1%", alternating(20, 1), false, 99, 40, "about 462 seeds"},
		{"x=1%", alternating(20, 1), false, 22, 22, "about 462 seeds"},
		{"x=1%", make([]float64, 20), false, 99, 20, ""},
		{"x=1%", slices.Repeat([]float64{1, -1}, 10), false, 99, 40, "not ±1%"},
		{"x=1%", gaps, false, 99, 25, "has only 16 of the 20 values"},
		{"x=1%", gaps, true, 99, 20, "4 of 20 runs had no such death"},
		{"x=1%", slices.Repeat([]float64{math.NaN()}, 20), false, 99, 20, "no value in any of 20 runs"},
	} {
		goals, err := precision.Parse([]string{c.goal})
		if err != nil {
			t.Fatal(err)
		}
		samples := []precision.Sample{{Goal: goals[0], Values: c.values, Lifetime: c.lifetime}}
		got, said := precision.Next(samples, 20, c.most), strings.Join(precision.Shortfalls(samples, 20), "")
		if got != c.want || !strings.Contains(said, c.finding) || (said == "") != (c.finding == "") {
			t.Errorf("%s of %v: %d seeds and %q, want %d and %q", c.goal, c.values, got, said, c.want, c.finding)
		}
	}
}

func TestBadGoals(t *testing.T) {
	for _, text := range []string{"x", "x=", "x=0", "x=-5%", "x=NaN", "x=Inf", "x=5ms", "x=%"} {
		if _, err := precision.Parse([]string{text}); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

// TestCoverage logs the manual's figures under SOAK=1 and -v. Each goal is the one that a known variance would meet with so many values.
func TestCoverage(t *testing.T) {
	trials := testkit.Seeds(300, 10_000)
	for _, d := range []struct {
		name     string
		mean, sd float64
		draw     func(*rand.Rand) float64
		atLeast  float64
	}{
		{"normal", 5, 1, func(r *rand.Rand) float64 { return 5 + r.NormFloat64() }, 0.92},
		{"exponential", 1, 1, (*rand.Rand).ExpFloat64, 0.90},
		{"Pareto 2.5", 5.0 / 3, math.Sqrt(20.0 / 9), func(r *rand.Rand) float64 { return math.Pow(1-r.Float64(), -1/2.5) }, 0},
	} {
		for _, ideal := range []float64{10, 30, 100, 300} {
			r := rand.New(rand.NewPCG(1, 2))
			goal := precision.Goal{Width: 100 * 1.96 * d.sd / d.mean / math.Sqrt(ideal), Relative: true}
			var covered, coveredFixed, seeds float64
			for range trials {
				values := untilPrecise(goal, func() float64 { return d.draw(r) })
				covered, seeds = covered+covers(values, d.mean), seeds+float64(len(values))
				fixed := make([]float64, max(int(ideal), precision.FirstStage))
				for i := range fixed {
					fixed[i] = d.draw(r)
				}
				coveredFixed += covers(fixed, d.mean)
			}
			n := float64(trials)
			t.Logf("%s, %v needed: %.1f%% covered with %.0f values; with a fixed number %.1f%%", d.name, ideal, 100*covered/n, seeds/n, 100*coveredFixed/n)
			if chance := 3 * math.Sqrt(d.atLeast*(1-d.atLeast)/n); covered/n < d.atLeast-chance {
				t.Errorf("%s, %v needed: covered %.3f, want at least %v", d.name, ideal, covered/n, d.atLeast)
			}
		}
	}
}

func untilPrecise(goal precision.Goal, draw func() float64) (values []float64) {
	for wanted := precision.FirstStage; len(values) < wanted; {
		for len(values) < wanted {
			values = append(values, draw())
		}
		wanted = precision.Next([]precision.Sample{{Goal: goal, Values: values}}, wanted, 100_000)
	}
	return values
}

func covers(values []float64, truth float64) float64 {
	if mean, margin := stats.Mean(values); math.Abs(mean-truth) <= margin {
		return 1
	}
	return 0
}
