package sweep

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/experiment/internal/lineage"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/internal/run/narrate"
)

// mostSeedsRead is how many of a point's runs Warnings reads.
const mostSeedsRead = 100

// Warnings names each varied key whose values all gave the same results, and then what the
// experiment's runs warned of.
func (r *Results) Warnings(ctx context.Context) ([]string, error) {
	ofRuns, err := r.runWarnings(ctx)
	if err != nil {
		return nil, err
	}
	var warnings []string
	for i, axis := range r.Axes {
		idle, err := r.isIdle(ctx, i)
		if err != nil {
			return nil, err
		}
		if !idle {
			continue
		}
		text := axis.Key + noEffect
		if j := slices.IndexFunc(ofRuns, func(warning string) bool { return strings.HasPrefix(warning, text) }); j >= 0 {
			text = narrate.Topic(ofRuns[j]) // which says why
			ofRuns = slices.Delete(ofRuns, j, j+1)
		}
		warnings = append(warnings, text+"; it is varied, but all its values gave the same results")
	}
	return append(warnings, ofRuns...), nil
}

const noEffect = " has no effect"

func (r *Results) runWarnings(ctx context.Context) ([]string, error) {
	var all narrate.Warnings
	for _, p := range r.archive.points {
		if !r.archive.cells[p.ID] {
			continue
		}
		results, err := r.firstResults(ctx, p.ID)
		if err != nil {
			return nil, err
		}
		scheme := lineage.Scheme(p.Point)
		for _, result := range results {
			var stored struct{ Warnings []string }
			_ = json.Unmarshal(result, &stored) // whoever reads the figures says that it is damaged
			all.Add(scheme, stored.Warnings)
		}
	}
	return all.Lines(), nil
}

// isIdle reports whether each cell has the results of the one that has the first value of an axis
// instead. Only a file with all its runs can show that.
func (r *Results) isIdle(ctx context.Context, axis int) (bool, error) {
	values, stride := len(r.Axes[axis].Values), 1
	if values < 2 || r.Missing > 0 || r.Failed > 0 {
		return false, nil
	}
	for _, faster := range r.Axes[axis+1:] {
		stride *= len(faster.Values)
	}
	cells := r.reader.Experiment.Cells
	for i, point := range cells {
		first := cells[i-i/stride%values*stride]
		if first == point {
			continue
		}
		these, errThese := r.firstResults(ctx, point)
		those, errThose := r.firstResults(ctx, first)
		same := slices.EqualFunc(these, those, func(a, b []byte) bool { return len(store.Differences(a, b)) == 0 })
		if err := cmp.Or(errThese, errThose); err != nil || !same {
			return false, err
		}
	}
	return true, nil
}

// firstResults returns those of a point's first seeds.
func (r *Results) firstResults(ctx context.Context, point string) (results [][]byte, err error) {
	enough := errors.New("enough")
	err = r.reader.EachRun(&store.Point{ID: point}, func(run *store.Run) error {
		if run.Seed > int64(min(r.Seeds, mostSeedsRead)) {
			return enough
		}
		if run.Result != nil {
			results = append(results, run.Result)
		}
		return nil
	})
	if errors.Is(err, enough) {
		err = nil
	}
	return results, cmp.Or(err, ctx.Err())
}

// warnOfResults logs what the runs have shown, but for what was said before them.
func (s *session) warnOfResults(ctx context.Context, path string) error {
	results, err := Open(path)
	if err != nil {
		return err
	}
	warnings, err := results.Warnings(ctx)
	said := map[string]bool{}
	for _, warning := range s.grid.Warnings {
		withoutReason, _, _ := strings.Cut(warning, ", as ")
		said[narrate.Topic(warning)], said[withoutReason] = true, true
	}
	s.warn(slices.DeleteFunc(warnings, func(warning string) bool { return said[narrate.Topic(warning)] }))
	if ctx.Err() != nil { // the sweep itself is done
		err = nil
	}
	return errors.Join(err, results.Close())
}
