package main

import (
	"context"
	"fmt"
	"math"

	"github.com/hopcache/hopcache/experiment"
)

type seeds struct{ first, count int }

// bench runs schemes in scenarios.
type bench struct {
	seeds seeds
	store string
	// settings are those of ripple's runs.
	settings []string
}

// figures are a scheme's means over the seeds. Shares are in percent.
type figures struct {
	scheme                             string
	megabytes, latency, success, stale float64
	updateDelay, transmissions, joules float64
	// cutOff is the success of the queries without a path to their source.
	cutOff, firstDeath float64
}

func (b *bench) ripple(ctx context.Context, s scenario) (figures, error) {
	return measure(ctx, "ripple", s.with(b.settings...), b.seeds, "")
}

func measure(ctx context.Context, scheme string, s scenario, over seeds, store string) (figures, error) {
	f := figures{scheme: scheme}
	results, err := resultsOf(ctx, scheme, s, over, store)
	if err != nil {
		return f, fmt.Errorf("%s in %s: %w", scheme, s.name, err)
	}
	share := 1 / float64(over.count)
	for i, r := range results {
		if r.Staleness.Violations > 0 {
			return f, fmt.Errorf("%s breaks its promise in %s, at seed %d", scheme, s.name, over.first+i)
		}
		f.megabytes += share * float64(r.Network.Bytes) / 1e6
		f.transmissions += share * float64(r.Network.ControlTransmissions+r.Network.DataTransmissions+r.Network.RoutingTransmissions)
		f.joules += share * r.Energy.TotalJoules
		f.latency += share * orZero(r.Latency.Mean)
		f.success += share * 100 * orZero(r.Queries.SuccessRatio)
		f.stale += share * 100 * orZero(r.Staleness.StaleRatio)
		f.firstDeath += share * firstDeath(r)
		if r.Availability != nil {
			f.cutOff += share * 100 * orZero(r.Availability.CutOffSuccessRatio)
		}
		f.updateDelay += share * orZero(r.Updates.DelayMeanMillis)
	}
	return f, nil
}

// firstDeath is infinite if no node dies, so that a mean cannot hide such a run.
func firstDeath(r *experiment.Result) float64 {
	if r.Energy.FirstDeathSeconds == nil {
		return math.Inf(1)
	}
	return *r.Energy.FirstDeathSeconds
}

func orZero(figure *float64) float64 {
	if figure == nil {
		return 0
	}
	return *figure
}
