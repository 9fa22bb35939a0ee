//go:build linux

//nolint:forbidigo // benchmarks time real processes
package sweep_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/experiment"
)

// durationFor returns the simulated time that takes a job about this long on this machine.
func durationFor(b *testing.B, settings []string, cost time.Duration) time.Duration {
	b.Helper()
	s, err := experiment.Load("")
	must(b, err)
	duration := 100 * time.Second
	for range 4 {
		must(b, s.Set(append(settings, fmt.Sprint("duration=", duration.Seconds()))...))
		began := time.Now()
		_, err := experiment.Run(b.Context(), s)
		must(b, err)
		duration = time.Duration(float64(duration) * float64(cost) / float64(time.Since(began))).Round(time.Millisecond)
	}
	return duration
}

// BenchmarkScaling times whole sweeps, start-up included, of 100 runs of about 100 ms. It needs two
// idle cores. Two workers are to give at least 1.8 times one, and cost at most 1.1 times two local jobs.
func BenchmarkScaling(b *testing.B) {
	const runs = 100
	duration := durationFor(b, []string{"radio.model=ideal", "routing=ideal"}, 100*time.Millisecond)
	l := newLab(b, fmt.Sprintf("set: {radio.model: ideal, routing: ideal, duration: %v}\nseeds: %d", duration.Seconds(), runs)).with("STOCK=1")
	timed := func(workers int) float64 {
		began := time.Now()
		if workers == 0 {
			l.start("sweep study.yaml --db study.db --jobs 2").exits(0)
		} else {
			sweep, address := l.listen(anyPort, "--db study.db")
			for range workers {
				l.worker(address, 1)
			}
			sweep.exits(0)
		}
		defer func() { must(b, os.Remove(l.path("study.db"))) }()
		return time.Since(began).Seconds()
	}
	var local, one, two float64
	for b.Loop() {
		local, one, two = local+timed(0), one+timed(1), two+timed(2)
	}
	b.ReportMetric(1000*one/runs/float64(b.N), "ms/run")
	b.ReportMetric(one/two, "two-workers/one")
	b.ReportMetric(two/local, "remote/local")
}

// BenchmarkMemory compares the peak resident memory of a coordinator over 10,000 and 100,000 tiny runs.
func BenchmarkMemory(b *testing.B) {
	l := newLab(b, "set: {scheme: none, nodes: 2, duration: 1s, radio.model: ideal, routing: ideal}")
	peak := func(runs int) (megabytes float64) {
		sweep, address := l.listen(anyPort, fmt.Sprint("--db study.db --seeds ", runs))
		l.worker(address, 2)
		for ; !sweep.hasEnded(); time.Sleep(50 * time.Millisecond) {
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", sweep.cmd.Process.Pid))
			_, after, _ := strings.Cut(string(status), "VmHWM:")
			var kibibytes float64
			if _, err := fmt.Sscan(after, &kibibytes); err == nil {
				megabytes = kibibytes * 1024 / 1e6
			}
		}
		sweep.exits(0)
		info, err := os.Stat(l.path("study.db"))
		must(b, err)
		b.ReportMetric(float64(info.Size())/float64(runs), "file-B/run")
		must(b, os.Remove(l.path("study.db")))
		return megabytes
	}
	for b.Loop() {
		few, many := peak(10_000), peak(100_000)
		b.ReportMetric(few, "MB@10k")
		b.ReportMetric(many, "MB@100k")
		b.ReportMetric(many/few, "100k/10k")
	}
}
