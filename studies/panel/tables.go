package main

import (
	"context"
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/studies/internal/markdown"
)

func printHeader(out io.Writer, columns ...string) {
	fmt.Fprint(out, markdown.Heading(columns...))
}

// printRivals sets each of ripple's figures beside that of the rival which is best at it.
func (b *bench) printRivals(ctx context.Context, out io.Writer, scenarios []scenario) error {
	printHeader(out, "Scenario", "MB", "Ratio", "Latency, ms", "Ratio", "Success, %", "Stale, %")
	var bytes, latencies []float64
	for _, s := range scenarios {
		rivals, err := b.bestRivals(ctx, s, consistency.PromiseDelta)
		if err != nil {
			return err
		}
		own, err := b.ripple(ctx, s)
		if err != nil {
			return err
		}
		cheapest, fastest, surest := slices.MinFunc(rivals, byBytes), slices.MinFunc(rivals, byLatency), slices.MinFunc(rivals, bySuccess)
		bytes = append(bytes, own.megabytes/cheapest.megabytes)
		latencies = append(latencies, own.latency/fastest.latency)
		fmt.Fprintf(out, "| %s | %.3f / %.3f `%s` | %.2f | %.1f / %.1f `%s` | %.2f | %.2f / %.2f | %.0f / %.0f |\n", s.name,
			own.megabytes, cheapest.megabytes, cheapest.scheme, own.megabytes/cheapest.megabytes,
			own.latency, fastest.latency, fastest.scheme, own.latency/fastest.latency,
			own.success, surest.success, own.stale, cheapest.stale)
	}
	fmt.Fprintf(out, "| Geometric mean | | %.2f | | %.2f | | |\n", stat.GeometricMean(bytes, nil), stat.GeometricMean(latencies, nil))
	return nil
}

// printTargets compares the eager variant with APPC, and level strong with the best rivals there.
func (b *bench) printTargets(ctx context.Context, out io.Writer, scenarios []scenario) error {
	base := scenarios[0]
	strong := base.with("consistency.level=strong")
	eager, appc, err := b.besideAPPC(ctx, base.with("ripple.eager=true"))
	if err != nil {
		return err
	}
	own, err := b.ripple(ctx, strong)
	if err != nil {
		return err
	}
	rivals, err := b.bestRivals(ctx, strong, consistency.PromiseStrong)
	if err != nil {
		return err
	}
	printHeader(out, "Level", "Scheme", "MB", "Transmissions", "Energy, J", "Latency, ms", "Success, %", "Stale, %", "Update delay, ms")
	printRows(out, "`delta`", eager, appc)
	printRows(out, "`strong`", append([]figures{own}, rivals...)...)
	return nil
}

func printRows(out io.Writer, level string, rows ...figures) {
	for _, f := range rows {
		fmt.Fprintf(out, "| %s | `%s` | %.3f | %.0f | %.1f | %.1f | %.2f | %.2f | %.0f |\n",
			level, f.scheme, f.megabytes, f.transmissions, f.joules, f.latency, f.success, f.stale, f.updateDelay)
	}
}

// printEndurance compares with APPC at the points of the presets appc-partition and appc-lifetime.
func (b *bench) printEndurance(ctx context.Context, out io.Writer, scenarios []scenario) error {
	partition := scenarios[0].with("warmup=40s", "faults=[{kind: partition, at: 60s, for: 20s, nodes: [25-49]}]", "measure.availability=true")
	printHeader(out, "A query every", "Success when cut off, %", "Success, %")
	for _, interval := range []string{"2s", "5s", "10s"} {
		own, appc, err := b.besideAPPC(ctx, partition.with("workload.query_interval="+interval))
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "| %s | %.1f / %.1f | %.1f / %.1f |\n", interval, own.cutOff, appc.cutOff, own.success, appc.success)
	}
	fmt.Fprintln(out)
	printHeader(out, "Batteries, J", "First death, s", "Success, %")
	for _, joules := range []string{"1..2", "2..4", "3..6"} {
		own, appc, err := b.besideAPPC(ctx, scenarios[0].with("duration=500s", "energy.initial="+joules))
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "| %s | %.0f / %.0f | %.1f / %.1f |\n", joules, own.firstDeath, appc.firstDeath, own.success, appc.success)
	}
	return nil
}

func (b *bench) besideAPPC(ctx context.Context, s scenario) (own, appc figures, err error) {
	own, err = b.ripple(ctx, s)
	if err != nil {
		return own, appc, err
	}
	appc, err = measure(ctx, "appc", s, b.seeds, b.store)
	return own, appc, err
}

// printMechanisms gives the bytes and the latency without each mechanism, as multiples of those with all.
func (b *bench) printMechanisms(ctx context.Context, out io.Writer, scenarios []scenario) error {
	without := [][]string{
		{"ripple.overhear=false"}, {"ripple.changes=0"}, {"ripple.overhear=false", "ripple.changes=0"},
	}
	printHeader(out, "Scenario", "No overhearing", "No reports", "Neither")
	for _, s := range scenarios {
		whole, err := b.ripple(ctx, s)
		if err != nil {
			return err
		}
		cells := []string{s.name}
		for _, settings := range without {
			f, err := b.ripple(ctx, s.with(settings...))
			if err != nil {
				return err
			}
			cells = append(cells, fmt.Sprintf("%.2f / %.2f", f.megabytes/whole.megabytes, f.latency/whole.latency))
		}
		fmt.Fprint(out, markdown.Row(cells...))
	}
	return nil
}
