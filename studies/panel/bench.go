package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"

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

func load(s scenario) (*experiment.Scenario, error) {
	loaded, err := experiment.Load("")
	if err != nil {
		return nil, err
	}
	return loaded, loaded.Set(append([]string{"aodv.variant=local"}, s.settings...)...)
}

func (b *bench) ripple(ctx context.Context, s scenario) (figures, error) {
	return measure(ctx, "ripple", s.with(b.settings...), b.seeds, "")
}

func measure(ctx context.Context, scheme string, s scenario, over seeds, store string) (figures, error) {
	f := figures{scheme: scheme}
	share := 1 / float64(over.count)
	for i := range over.count {
		r, err := resultOf(ctx, s.with("scheme="+scheme, fmt.Sprint("seed=", over.first+i)), store)
		if err != nil {
			return f, fmt.Errorf("%s in %s: %w", scheme, s.name, err)
		}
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

// resultOf runs a scenario, unless the store has its result.
func resultOf(ctx context.Context, s scenario, store string) (*experiment.Result, error) {
	if store == "" {
		return simulate(ctx, s)
	}
	path := filepath.Join(store, fmt.Sprintf("%x.json", sha256.Sum256(fmt.Append(nil, s.settings))))
	text, err := os.ReadFile(path)
	if err == nil {
		var result experiment.Result
		return &result, json.Unmarshal(text, &result)
	}
	if !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	result, err := simulate(ctx, s)
	if err != nil {
		return nil, err
	}
	text, err = json.Marshal(result)
	if err != nil {
		return nil, err
	}
	return result, errors.Join(os.MkdirAll(store, 0o750), os.WriteFile(path, text, 0o600))
}

func simulate(ctx context.Context, s scenario) (*experiment.Result, error) {
	loaded, err := load(s)
	if err != nil {
		return nil, err
	}
	return experiment.Run(ctx, loaded)
}
