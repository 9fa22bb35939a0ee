package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/sweep"
)

var errIncomplete = errors.New("the pages stay as they are until the store has all runs")

// evidence is the results of all trials.
type evidence struct {
	seeds int
	// runs has the results of each cell in the order of their seeds.
	runs   map[cell][]*experiment.Result
	builds []string
}

// gather fails with errIncomplete unless each cell that a claim needs has the seeds from 1 to that number.
func gather(store string, seeds int) (*evidence, error) {
	e := &evidence{seeds: seeds, runs: map[cell][]*experiment.Result{}}
	for _, t := range trials {
		_, err := os.Stat(t.file(store))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		results, err := sweep.Open(t.file(store))
		if err != nil {
			return nil, err
		}
		err = errors.Join(e.read(t, results), results.Close())
		if err != nil {
			return nil, fmt.Errorf("%s: %w", t.file(store), err)
		}
	}
	unfinished := e.unfinished()
	if unfinished != nil {
		return nil, fmt.Errorf("%w; the folder %s lacks runs of %s", errIncomplete, store, strings.Join(unfinished, ", "))
	}
	slices.Sort(e.builds)
	e.builds = slices.Compact(e.builds)
	return e, nil
}

// unfinished returns the presets that have a cell without all its seeds.
func (e *evidence) unfinished() (presets []string) {
	for _, c := range claims {
		for _, under := range c.contrasts {
			for _, one := range slices.Concat(under.subject, under.rival) {
				if len(e.runs[one]) < e.seeds && !slices.Contains(presets, one.trial.preset) {
					presets = append(presets, one.trial.preset)
				}
			}
		}
	}
	return presets
}

func (e *evidence) read(t *trial, results *sweep.Results) error {
	if results.Mixed {
		return errors.New("its runs are of builds that were not seen to agree")
	}
	e.builds = append(e.builds, results.Builds...)
	for _, stored := range results.Cells() {
		name, known := t.conditionOf(stored.Values[0])
		if !known {
			return fmt.Errorf("trials.go has no name for its point %s; if the preset has changed, run it again", stored.Values[0])
		}
		c := cell{trial: t, condition: name}
		if len(stored.Values) > 1 {
			c.scheme = stored.Values[1]
		}
		records, err := results.Runs(stored)
		if err != nil {
			return err
		}
		for _, record := range records {
			if record.Result != nil && record.Seed <= int64(e.seeds) {
				e.runs[c] = append(e.runs[c], record.Result)
			}
		}
	}
	return nil
}

// values returns a metric's mean over some cells, for each seed. It returns nil if any run has no value, since
// the others alone would be biased.
func (e *evidence) values(cells []cell, m metric) []float64 {
	means := make([]float64, e.seeds)
	for _, c := range cells {
		for i := range means {
			value, known := m.of(e.runs[c][i])
			if !known {
				return nil
			}
			means[i] += value / float64(len(cells))
		}
	}
	return means
}
