package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"maps"
)

// Merge adds the runs of other stores. A finished run stays as it is, and replaces a failed one.
// Of their experiments and the store's own, the one with the most runs stands for all.
func (w *Writer) Merge(ctx context.Context, parts []string) error {
	return w.transact(ctx, func(tx *sql.Tx) error {
		t, err := openTable(tx)
		if err != nil {
			return err
		}
		for _, path := range parts { // one at a time: there may be more than a process can open
			part, err := Open(path)
			if err != nil {
				return err
			}
			if err := errors.Join(t.merge(ctx, part), part.Close()); err != nil {
				return err
			}
		}
		return nil
	})
}

func (t *table) merge(ctx context.Context, part *Reader) error {
	builds, err := part.Builds()
	for i := 0; i < len(builds) && err == nil; i++ {
		err = putBuild(t.tx, builds[i])
	}
	for i := 0; i < len(part.Points) && err == nil; i++ {
		p := part.Points[i]
		if _, err = t.tx.Exec(`INSERT OR IGNORE INTO points VALUES (?, ?)`, p.ID, string(p.Parameters)); err == nil {
			err = part.EachRun(p, func(r *Run) error { return errors.Join(ctx.Err(), t.mergeRun(r, part.path)) })
		}
	}
	var own Experiment
	if err == nil {
		err = loadExperiment(t.tx, &own)
	}
	if other := part.Experiment; err == nil && len(other.Cells)*other.Seeds > len(own.Cells)*own.Seeds {
		err = putExperiment(t.tx, other)
	}
	return err
}

func (t *table) mergeRun(r *Run, from string) error {
	stored := &Run{Point: r.Point, Seed: r.Seed}
	err := t.tx.QueryRow(`SELECT build, result FROM runs WHERE point = ? AND seed = ? AND status = 'done'`, r.Point.ID, r.Seed).
		Scan(&stored.Build, &stored.Result)
	if errors.Is(err, sql.ErrNoRows) {
		return t.put(r)
	} else if err != nil || r.Result == nil || r.Build != stored.Build {
		return err
	}
	id, ours, errOurs := stored.Figures()
	_, theirs, errTheirs := r.Figures()
	if err := errors.Join(errOurs, errTheirs); err != nil || maps.EqualFunc(ours, theirs, func(a, b Value) bool { return string(a) == string(b) }) {
		return err
	}
	return fmt.Errorf("%s has another result for run %s (seed %d) from the same build, so its scheme does not repeat; nothing was merged",
		from, id, r.Seed)
}
