//nolint:forbidigo // the clock decides when Slurm is asked, and reaches no result
package sweep

import (
	"context"
	"errors"
	"os/exec"
	"slices"
	"time"

	"github.com/hopcache/hopcache/experiment/internal/slurm"
	"github.com/hopcache/hopcache/experiment/internal/store"
)

// awaitEnd returns once the arrays have no task left. It calls look on every beat, with fresh set if it has
// just asked Slurm. It asks ever more seldom, to spare a controller that many users share.
func (o *options) awaitEnd(ctx context.Context, arrays []slurm.Array, look func(c slurm.Census, fresh bool) error) (slurm.Census, error) {
	const (
		beat         = 250 * time.Millisecond
		longestPause = 30 * time.Second
	)
	w := queueWatch{options: o, arrays: arrays, answered: time.Now()}
	for began, due := time.Now(), time.Now(); ; {
		fresh, ended := !time.Now().Before(due), false
		var err error
		if fresh {
			ended, err = w.ask(ctx)
			due = time.Now().Add(min(time.Since(began)/10, longestPause))
		}
		if err == nil {
			err = look(w.census, fresh)
		}
		if err != nil || ended {
			return w.census, err
		}
		select {
		case <-ctx.Done():
			return w.census, ctx.Err()
		case <-time.After(beat):
		}
	}
}

// queueWatch is what Slurm last said of some arrays.
type queueWatch struct {
	*options
	arrays   []slurm.Array
	census   slurm.Census
	answered time.Time
	failing  bool
}

// ask bears with a controller that is busy or restarts. No answer never counts as no task.
func (w *queueWatch) ask(ctx context.Context) (ended bool, err error) {
	const patience = 15 * time.Minute
	census, err := slurm.Count(ctx, w.arrays)
	if err != nil {
		if ctx.Err() != nil || errors.Is(err, exec.ErrNotFound) || time.Since(w.answered) > patience {
			return false, err
		}
		if !w.failing {
			w.log.Warn().Msgf("asking again for up to %v, as %v", patience, err)
		}
		w.failing = true
		return false, nil
	}
	if census.Obstacle != "" && census.Obstacle != w.census.Obstacle {
		w.log.Warn().Msgf("Slurm holds tasks back: %s", census.Obstacle)
	}
	w.census, w.answered, w.failing = census, time.Now(), false
	if census.Live() > 0 {
		return false, nil
	}
	for _, a := range w.arrays {
		err = errors.Join(err, a.Refresh())
	}
	return true, err
}

// cancel ends the tasks of the arrays, waits until they have handed over, and returns their number.
func (o *options) cancel(ctx context.Context, arrays []slurm.Array) (int, error) {
	census, err := slurm.Count(ctx, arrays)
	if err != nil || census.Live() == 0 {
		return 0, err
	}
	for _, a := range arrays {
		if err := a.Cancel(ctx); err != nil {
			return 0, err
		}
	}
	_, err = o.awaitEnd(ctx, arrays, func(slurm.Census, bool) error { return nil })
	return census.Live(), err
}

// takeIn passes the results that wait in a folder to keep, and only then their files to discard.
func (o *options) takeIn(folder slurm.Folder, keep func([]store.Run) error, discard func(path string) error) error {
	const filesAtOnce = 64 // each call of keep waits for the disk
	paths, err := folder.Handovers()
	if err != nil {
		return err
	}
	for some := range slices.Chunk(paths, filesAtOnce) {
		var rows []store.Run
		for _, path := range some {
			runs, err := slurm.ReadRuns(path)
			if errors.Is(err, slurm.ErrDamaged) {
				o.log.Warn().Msgf("%v; its runs count as missing", err)
			} else if err != nil {
				return err
			}
			for _, run := range runs {
				rows = append(rows, run.Row())
			}
		}
		err := keep(rows)
		for i := 0; i < len(some) && err == nil; i++ {
			err = discard(some[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}
