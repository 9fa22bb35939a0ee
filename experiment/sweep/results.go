package sweep

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/internal/export"
	"github.com/hopcache/hopcache/experiment/internal/lineage"
	"github.com/hopcache/hopcache/experiment/internal/store"
)

// Results is a sweep's file as it was when it was opened. A sweep may be adding to it.
type Results struct {
	// Name, Seeds and Axes are of the experiment that was last swept into the file. Under a precision, Seeds is the most that a point may get.
	Name  string
	Seeds int
	Axes  []Axis
	// Done and Failed count all runs in the file. Missing counts those of that experiment that it lacks.
	Done, Failed, Missing int
	// Other counts the runs, done or failed, that are not of that experiment.
	Other int
	// Builds are the ids of the builds that made the results. Mixed is set unless all were seen to agree.
	Builds []string
	Mixed  bool
	// Outdated counts the experiment's runs at the points where a later sweep got another result.
	Outdated int

	reader  *store.Reader
	archive *archive
}

// Axis is a varied key, with its values in the experiment's order and as a scenario spells them.
type Axis struct {
	Key    string
	Values []string
	// With has, for each value, the other keys of its entry under points, as "KEY=VALUE, KEY=VALUE". It
	// is nil for a key that varies alone. If no key tells the entries apart, Key is "points", and Values has all keys.
	With []string
}

// Cell is one combination of the varied values.
type Cell struct {
	// Values has one for each axis.
	Values []string
	// Point names its scenario. Cells that differ only in keys of another scheme have the same.
	Point string
}

// Record is one stored run.
type Record struct {
	Seed  int64
	Build string
	// Result is nil if the run failed. Error then says why, and Replay is the command that repeats it.
	Result        *experiment.Result
	Error, Replay string
	// Figures has the numbers of Result by their path in its JSON, such as "latency_ms.mean". A
	// figure that the run's build did not measure is absent here, but 0 in Result.
	Figures map[string]float64
	// Unreached has the paths of the lifetimes, such as "energy.first_death_s", that the run outlasted.
	Unreached []string
}

// Open opens a sweep's file, of this release or any earlier one. The caller must Close it.
func Open(path string) (*Results, error) {
	reader, err := store.Open(path)
	if err != nil {
		return nil, err
	}
	r := &Results{Name: reader.Experiment.Name, Seeds: reader.Experiment.Seeds, reader: reader}
	for _, axis := range reader.Experiment.Axes {
		r.Axes = append(r.Axes, Axis(axis))
	}
	counts, errCounts := reader.RunCounts()
	builds, errBuilds := reader.Builds()
	batches, errBatches := reader.Batches()
	defaults, errDefaults := lineage.NewDefaults(nil)
	if err := cmp.Or(errCounts, errBuilds, errBatches, errDefaults); err != nil {
		return nil, errors.Join(err, reader.Close())
	}
	for i, p := range reader.Points {
		reader.Points[i] = defaults.Complete(p)
	}
	r.Done, r.Failed, r.Missing, r.Other = counts.Done, counts.Failed, counts.Missing, counts.Other
	r.Mixed = lineage.Mixed(batches, reader.Agreements)
	r.archive = newArchive(path, reader, batches)
	outdated := map[store.BatchID]bool{}
	for _, b := range reader.Outdated {
		outdated[b] = true
	}
	r.Outdated = countRuns(slices.DeleteFunc(r.archive.present(), func(b batch) bool { return !outdated[b.BatchID] }))
	for _, build := range builds {
		r.Builds = append(r.Builds, build.ID)
	}
	return r, nil
}

// Close closes the file.
func (r *Results) Close() error { return r.reader.Close() }

// Cells returns the cross product of the axes. The last axis changes fastest.
func (r *Results) Cells() []Cell {
	e := r.reader.Experiment
	cells := make([]Cell, len(e.Cells))
	for index, point := range e.Cells {
		cells[index] = Cell{make([]string, len(e.Axes)), point}
		rest := index
		for i, axis := range slices.Backward(e.Axes) {
			cells[index].Values[i] = axis.Values[rest%len(axis.Values)]
			rest /= len(axis.Values)
		}
	}
	return cells
}

// Runs returns the stored runs of a cell, by seed.
func (r *Results) Runs(cell Cell) ([]Record, error) {
	var records []Record
	err := r.reader.EachRun(&store.Point{ID: cell.Point}, func(run *store.Run) error {
		record, err := recordOf(run)
		records = append(records, record)
		return err
	})
	return records, err
}

func recordOf(run *store.Run) (Record, error) {
	record := Record{Seed: run.Seed, Build: run.Build, Error: run.Error, Replay: run.Replay, Figures: map[string]float64{}}
	_, figures, err := run.Figures()
	if err := cmp.Or(err, figures.Spread()); err != nil || run.Result == nil {
		return record, err
	}
	for _, name := range figures.Names() {
		number, err := strconv.ParseFloat(string(figures[name]), 64)
		if err == nil {
			record.Figures[name] = number
		} else if store.IsNull(figures[name]) {
			record.Unreached = append(record.Unreached, name)
		}
	}
	if err := json.Unmarshal(run.Result, &record.Result); err != nil {
		return record, fmt.Errorf("the result of point %s with seed %d: %w", run.Point.ID, run.Seed, err)
	}
	return record, nil
}

// Export writes CSV with a row for each run in the file, sorted by parameters and seed.
func (r *Results) Export(ctx context.Context, w io.Writer) error {
	return export.Runs(ctx, w, r.reader)
}

// ExportSummary writes CSV with a row for each point, and for each figure its mean with a 95%
// Student's t interval.
func (r *Results) ExportSummary(ctx context.Context, w io.Writer) error {
	return export.Summary(ctx, w, r.reader)
}
