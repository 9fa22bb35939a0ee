package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
)

// Part is a store that is to be merged.
type Part struct {
	Path string
	// Homes says, by the id of each of its points, where the point's runs go.
	Homes map[string]Home
}

// Home is the stored point that stands for another.
type Home struct {
	*Point
	// RanWith is the parameters in which the other differs.
	RanWith Parameters
}

// Merger is what Merge is to do.
type Merger struct {
	Parts []Part
	// Catalogue has all the homes.
	Catalogue Catalogue
	// Check sees each finished run that the store has already, and ends the merge with an error.
	Check func(kept, offered *Run, from string) error
}

// Merge adds the runs of other stores. A finished run stays as it is, and replaces a failed one. The
// parts' experiment with the most runs becomes the store's, unless the store's own includes it.
func (w *Writer) Merge(ctx context.Context, m Merger) error {
	return w.change(ctx, func(t *table) error {
		if err := t.putCatalogue(m.Catalogue); err != nil {
			return err
		}
		var own, largest Experiment
		for _, part := range m.Parts { // one at a time: there may be more than a process can open
			e, err := m.add(ctx, t, part)
			if err != nil {
				return err
			}
			if len(e.Cells)*e.Seeds > len(largest.Cells)*largest.Seeds {
				largest = e
			} else if largest.includes(e) {
				largest = largest.joined(e)
			}
		}
		if err := loadExperiment(t.tx, &own); err != nil {
			return err
		}
		return putExperiment(t.tx, own.joined(largest))
	})
}

// add returns the part's experiment, in terms of the store's points.
func (m *Merger) add(ctx context.Context, t *table, part Part) (e Experiment, err error) {
	reader, err := Open(part.Path)
	if err != nil {
		return e, err
	}
	defer func() { err = errors.Join(err, reader.Close()) }()
	builds, err := reader.Builds()
	for i := 0; i < len(builds) && err == nil; i++ {
		err = putBuild(t.tx, builds[i])
	}
	if err != nil {
		return e, err
	}
	for _, p := range reader.Points {
		home, known := part.Homes[p.ID]
		if !known {
			return e, fmt.Errorf("%s has changed during the merge; nothing was merged", part.Path)
		}
		err := reader.EachRun(p, func(r *Run) error {
			r.Point, r.RanWith = home.Point, r.RanWith.Over(home.RanWith)
			return errors.Join(ctx.Err(), m.addRun(t, r, part.Path))
		})
		if err != nil {
			return e, err
		}
	}
	e = reader.Experiment
	for i, point := range e.Cells {
		if home, known := part.Homes[point]; known {
			e.Cells[i] = home.ID
		}
	}
	return e, nil
}

func (m *Merger) addRun(t *table, r *Run, from string) error {
	kept := &Run{Point: r.Point, Seed: r.Seed}
	err := t.tx.QueryRow(`SELECT build, result, coalesce(input_hash, '') FROM runs WHERE point = ? AND seed = ? AND status = 'done'`,
		r.Point.ID, r.Seed).Scan(&kept.Build, &kept.Result, &kept.InputHash)
	if errors.Is(err, sql.ErrNoRows) {
		return t.put(r)
	} else if err != nil || r.Result == nil {
		return err
	}
	return m.Check(kept, r, from)
}
