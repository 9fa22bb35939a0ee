package sweep_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/hopcache/hopcache/experiment/internal/precision"
	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/stats"
)

// timedSweep runs three schemes in the default scenario, cut to 100 s. It returns the file and the processor time.
func timedSweep(b *testing.B, nodes []string, seeds int, goals ...string) (path string, seconds float64) {
	b.Helper()
	e, err := sweep.Load("")
	must(b, err)
	must(b, errors.Join(e.Set("duration=100s"), e.Vary("nodes", nodes...), e.Vary("scheme", "appc", "fcpp", "none"),
		e.SetSeeds(seeds), e.SetPrecision(goals...)))
	path = filepath.Join(b.TempDir(), "study.db")
	before, _ := engine.ProcessorTime()
	_, err = sweep.Run(b.Context(), e, path, sweep.WithJobs(1))
	must(b, err)
	after, _ := engine.ProcessorTime()
	return path, (after - before).Seconds()
}

// worstWidth is the widest relative half-width of any cell, over its first seeds.
func worstWidth(cells [][]float64, seeds int) (worst float64) {
	for _, values := range cells {
		mean, margin := stats.Mean(values[:min(seeds, len(values))])
		worst = max(worst, margin/mean)
	}
	return worst
}

// BenchmarkPrecision is to take at most half the processor time of equal seeds. Those are given
// hindsight: they pay only for the fewest seeds that reach the same worst precision.
func BenchmarkPrecision(b *testing.B) {
	nodes := []string{"20", "40", "60", "80"}
	for b.Loop() {
		path, staged := timedSweep(b, nodes, 1000, "network.bytes=5%")
		cells, most := samplesOf(b, path, "network.bytes"), 0
		for _, values := range cells {
			most = max(most, len(values))
		}
		worst := worstWidth(cells, most)
		b.Log("seeds by point:", len(cells[0]), len(cells[3]), len(cells[6]), len(cells[9]))
		path, equal := timedSweep(b, nodes, most)
		cells = samplesOf(b, path, "network.bytes")
		enough := precision.FirstStage
		for enough < most && worstWidth(cells, enough) > worst {
			enough++
		}
		b.ReportMetric(100*worst, "worst-%")
		b.ReportMetric(staged, "staged-s")
		b.ReportMetric(float64(enough), "equal-seeds")
		b.ReportMetric(staged/(equal*float64(enough)/float64(most)), "staged/equal")
	}
}

// BenchmarkCoverage applies the rule to draws from 400 real runs of each point, whose mean stands for the
// true one. It reports the lowest coverage of any point and goal, which is to be at least 92% for bytes and energy.
func BenchmarkCoverage(b *testing.B) {
	for b.Loop() {
		path, _ := timedSweep(b, []string{"20", "40"}, 400)
		for _, figure := range []string{"network.bytes", "energy.total_j", "latency_ms.mean"} {
			lowest := 100.0
			for _, percent := range []float64{20, 10, 5} {
				var row []float64
				for _, pool := range samplesOf(b, path, figure) {
					share := coverage(pool, precision.Goal{Width: percent, Relative: true})
					lowest, row = min(lowest, share), append(row, share)
				}
				b.Logf("%s ±%v%%: %.1f", figure, percent, row)
			}
			b.ReportMetric(lowest, figure+"-%")
		}
	}
}

// coverage returns the percentage of studies whose last interval has the pool's mean.
func coverage(pool []float64, goal precision.Goal) float64 {
	const studies, mostSeeds = 4000, 1000
	truth, _ := stats.Mean(pool)
	random, covered := rand.New(rand.NewPCG(1, 2)), 0
	for range studies {
		var values []float64
		for wanted := precision.FirstStage; len(values) < wanted; {
			for len(values) < wanted {
				values = append(values, pool[random.IntN(len(pool))])
			}
			wanted = precision.Next([]precision.Sample{{Goal: goal, Values: values}}, wanted, mostSeeds)
		}
		if mean, margin := stats.Mean(values); math.Abs(mean-truth) <= margin {
			covered++
		}
	}
	return 100 * float64(covered) / studies
}
