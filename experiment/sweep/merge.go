package sweep

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/hopcache/hopcache/experiment/internal/farm"
	"github.com/hopcache/hopcache/experiment/internal/grid"
	"github.com/hopcache/hopcache/experiment/internal/store"
)

// Merge adds the runs of the parts to the file at path, which it creates if there is none. A run
// that several have is kept once. If several builds made the runs, it compares some, repeating them
// where it must, and refuses with [ErrMixedBuilds] if one differs. After an error the file has the
// runs that it had before.
func Merge(ctx context.Context, path string, parts []string, given ...Option) (err error) {
	o, err := gather(given)
	switch {
	case err != nil:
		return err
	case o.redo:
		return badInput(errors.New("a merge redoes no runs; a sweep does"))
	case len(parts) == 0:
		return badInput(errors.New("no part to merge"))
	}
	// A file that is there is locked before it is read. A new one is made only once nothing speaks against the merge.
	var whole *store.Writer
	sources := without(parts, path)
	if _, absent := os.Stat(path); absent == nil {
		if whole, err = store.Create(ctx, path, o.log); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, whole.Close()) }()
		sources = append([]string{path}, sources...)
	}
	u, err := unite(ctx, o, sources)
	if err != nil {
		return err
	}
	if whole == nil {
		if whole, err = store.Create(ctx, path, o.log); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, whole.Close()) }()
	} else {
		u.parts = u.parts[1:]
	}
	return whole.Merge(ctx, store.Merger{Parts: u.parts, Catalogue: u.catalogue(), Check: o.checkTwins})
}

// without leaves out the file itself, which a pattern such as *.db matches the second time.
func without(parts []string, path string) []string {
	whole, _ := os.Stat(path) // nil is the same as no file
	return slices.DeleteFunc(slices.Clone(parts), func(name string) bool {
		part, _ := os.Stat(name)
		return os.SameFile(part, whole)
	})
}

// checkTwins compares two results of one run, of which the second is from a part.
func (o *options) checkTwins(kept, offered *store.Run, part string) error {
	differences := store.Differences(kept.Result, offered.Result)
	switch {
	case len(differences) == 0:
		return nil
	case kept.InputHash != offered.InputHash:
		return badInput(fmt.Errorf("%s has %s from other input files; nothing was merged", part, nameOf(offered)))
	case kept.Build == offered.Build:
		return fmt.Errorf("%s has another result for %s from the same build, so its scheme does not repeat: %s; nothing was merged",
			part, nameOf(offered), describe(differences))
	case o.mixBuilds:
		return nil
	}
	return badInput(fmt.Errorf("%w: %s has build %s, but in %s it has build %s, and another result: %s",
		ErrMixedBuilds, nameOf(kept), kept.Build, part, offered.Build, describe(differences)))
}

// ShardGap is a shard that lacks results.
type ShardGap struct {
	// Shard counts from 1 to Of.
	Shard, Of int
	// Runs is how many of its runs are missing or have failed.
	Runs int
}

// Lacking returns how many of the experiment's runs are missing or have failed. If the file says how
// they were dealt into shards, it also returns the shards that they belong to.
func (r *Results) Lacking() (runs int, gaps []ShardGap, err error) {
	e := r.reader.Experiment
	seeds, positions := e.SeedsByPoint(), map[string]int{}
	for _, point := range e.Cells {
		if _, seen := positions[point]; !seen {
			positions[point] = len(positions)
		}
	}
	points := len(positions)
	queue := farm.NewQueue(points*e.Seeds, func(int) bool { return true })
	for point, n := range seeds {
		for seed := n; seed < e.Seeds; seed++ { // that no precision has asked for
			queue.Succeed(seed*points + positions[point])
		}
	}
	err = r.reader.EachRow(func(point string, seed int64, done bool) {
		if done && seed >= 1 && seed <= int64(seeds[point]) {
			queue.Succeed(int(seed-1)*points + positions[point])
		}
	})
	if err != nil || e.Shards < 2 {
		return queue.Remaining(), nil, err
	}
	byShard := map[int]int{}
	for _, run := range queue.Open() {
		byShard[grid.Shard(run, points, e.Shards)]++
	}
	for _, shard := range slices.Sorted(maps.Keys(byShard)) {
		gaps = append(gaps, ShardGap{shard + 1, e.Shards, byShard[shard]})
	}
	return queue.Remaining(), gaps, nil
}
