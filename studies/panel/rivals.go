package main

import (
	"cmp"
	"context"
	"slices"

	"github.com/hopcache/hopcache/consistency"
)

// heats are the seeds on which all rivals run, so that only the best need run on the others.
var heats = seeds{first: 1001, count: 2}

// finalists is how many rivals go on from the heats for each of bytes, latency and success.
const finalists = 2

func byBytes(a, b figures) int   { return cmp.Compare(a.megabytes, b.megabytes) }
func byLatency(a, b figures) int { return cmp.Compare(a.latency, b.latency) }

func bySuccess(a, b figures) int { return cmp.Or(cmp.Compare(b.success, a.success), byLatency(a, b)) }

// bestRivals returns the figures of the best rivals that make a promise, or a stronger one.
func (b *bench) bestRivals(ctx context.Context, s scenario, promise consistency.Promise) ([]figures, error) {
	s = s.forRivals()
	all, err := b.runHeats(ctx, s, promise)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, order := range []func(a, b figures) int{byBytes, byLatency, bySuccess} {
		slices.SortStableFunc(all, order)
		for _, f := range all[:finalists] {
			names = append(names, f.scheme)
		}
	}
	slices.Sort(names)
	var best []figures
	for _, name := range slices.Compact(names) {
		f, err := measure(ctx, name, s, b.seeds, b.store)
		if err != nil {
			return nil, err
		}
		best = append(best, f)
	}
	return best, nil
}

func (b *bench) runHeats(ctx context.Context, s scenario, promise consistency.Promise) ([]figures, error) {
	loaded, err := load(s)
	if err != nil {
		return nil, err
	}
	var all []figures
	for _, scheme := range loaded.Schemes() {
		keeps := scheme.Promise == promise || scheme.Promise == consistency.PromiseStrong
		if !keeps || scheme.Name == "ripple" {
			continue
		}
		f, err := measure(ctx, scheme.Name, s, heats, b.store)
		if err != nil {
			return nil, err
		}
		all = append(all, f)
	}
	return all, nil
}
