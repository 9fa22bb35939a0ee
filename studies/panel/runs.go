package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/sweep"
)

func (s scenario) keys() []string { return append([]string{"aodv.variant=local"}, s.settings...) }

func load(s scenario) (*experiment.Scenario, error) {
	loaded, err := experiment.Load("")
	if err != nil {
		return nil, err
	}
	return loaded, loaded.Set(s.keys()...)
}

// resultsOf returns a result for each seed. Only seeds from 1 on can be stored, since a sweep has no others.
func resultsOf(ctx context.Context, scheme string, s scenario, over seeds, store string) ([]*experiment.Result, error) {
	if store != "" && over.first == 1 {
		return sweepInto(ctx, store, s.with("scheme="+scheme), over.count)
	}
	loaded, err := load(s.with(fmt.Sprint("seed=", over.first)))
	if err != nil {
		return nil, err
	}
	comparison, err := experiment.Compare(ctx, loaded, []string{scheme}, over.count)
	if err != nil {
		return nil, err
	}
	return comparison.Schemes[0].Runs, nil
}

// sweepInto does the runs that the file lacks. Like any sweep, it refuses those of a build that gave other results.
func sweepInto(ctx context.Context, file string, s scenario, seeds int) (results []*experiment.Result, err error) {
	e, err := sweep.Load("")
	if err != nil {
		return nil, err
	}
	err = errors.Join(e.Set(s.keys()...), e.SetSeeds(seeds))
	if err != nil {
		return nil, err
	}
	_, err = sweep.Run(ctx, e, file)
	if err != nil {
		return nil, err
	}
	stored, err := sweep.Open(file)
	if err != nil {
		return nil, err
	}
	records, err := stored.Runs(stored.Cells()[0])
	for _, record := range records {
		if record.Seed <= int64(seeds) {
			results = append(results, record.Result)
		}
	}
	return results, errors.Join(err, stored.Close())
}
