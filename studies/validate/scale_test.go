//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"syscall"
	"testing"

	"github.com/hopcache/hopcache/experiment"
)

type cost struct{ seconds, kilobytes, success float64 }

func costOf(b *testing.B, hopcache string, settings ...string) cost {
	b.Helper()
	out, seconds, state := spend(b, hopcache, runArgs(settings)...)
	var r experiment.Result
	if err := json.Unmarshal(out, &r); err != nil {
		b.Fatal(err)
	}
	return cost{seconds, 1.024 * float64(state.SysUsage().(*syscall.Rusage).Maxrss), *r.Queries.SuccessRatio}
}

// spread is APPC at the paper's density, with a source and 20 items for each 50 nodes.
func spread(nodes int) []string {
	side := math.Round(1000 * math.Sqrt(float64(nodes)/50))
	return []string{
		fmt.Sprint("nodes=", nodes), fmt.Sprint("area.width=", side), fmt.Sprint("area.height=", side),
		fmt.Sprint("workload.sources=", nodes/50), fmt.Sprint("workload.items=", nodes/50*20),
		"workload.nearest_sources=1",
	}
}

// BenchmarkScale sets 10,000 nodes against the mean of ten seeds of 1,000, half of them before it and
// half after. The targets are time/time ≤ 14, success no lower, and 12 KB/node.
func BenchmarkScale(b *testing.B) {
	const seeds, nodes = 10, 10_000
	hopcache := hopcacheCommand(b)
	for b.Loop() {
		var base, got cost
		for seed := 1; seed <= seeds; seed++ {
			small := costOf(b, hopcache, append(spread(1000), fmt.Sprint("seed=", seed))...)
			b.Logf("1,000 nodes, seed %d: %+v", seed, small)
			base.seconds, base.success = base.seconds+small.seconds/seeds, base.success+small.success/seeds
			if seed == seeds/2 {
				got = costOf(b, hopcache, spread(nodes)...)
			}
		}
		b.ReportMetric(got.seconds, "s")
		b.ReportMetric(got.seconds/base.seconds, "time/time")
		b.ReportMetric(got.kilobytes/nodes, "KB/node")
		b.ReportMetric(base.success, "success-1000")
		b.ReportMetric(got.success, "success")
	}
}

// BenchmarkMillion runs a million nodes for 5 s. The target is 12 GB.
func BenchmarkMillion(b *testing.B) {
	if os.Getenv("SOAK") == "" {
		b.Skip("SOAK=1 runs it")
	}
	hopcache := hopcacheCommand(b)
	for b.Loop() {
		got := costOf(b, hopcache, append(spread(1_000_000), "duration=5s")...)
		b.ReportMetric(got.seconds, "s")
		b.ReportMetric(got.kilobytes/1e6, "GB")
		b.ReportMetric(got.success, "success")
	}
}

// BenchmarkDuration runs the default scenario ten times as long. The targets are time/time ≈ 10
// and memory/memory ≈ 1.
func BenchmarkDuration(b *testing.B) {
	hopcache := hopcacheCommand(b)
	for b.Loop() {
		short, long := costOf(b, hopcache, "duration=1000s"), costOf(b, hopcache, "duration=10000s")
		b.ReportMetric(long.seconds/short.seconds, "time/time")
		b.ReportMetric(long.kilobytes/short.kilobytes, "memory/memory")
	}
}
