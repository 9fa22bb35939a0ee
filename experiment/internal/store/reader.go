package store

import (
	"database/sql"
	"errors"
	"fmt"

	sqlite3 "modernc.org/sqlite/lib"
)

// Reader reads the runs that a store had when it was opened. It holds no lock between queries, so a
// slow reader does not hold up a sweep.
type Reader struct {
	database
	Experiment Experiment
	// Catalogue has every point that was ever swept into the store, by id.
	Catalogue

	lastRow int64
	// hasAdditions is false for a file that only the first release has written.
	hasAdditions bool
}

// Open opens a store for reading.
func Open(path string) (*Reader, error) { return open(path, (*Reader).loadContents) }

// open calls load once the file has proved to be a store.
func open(path string, load func(*Reader) error) (*Reader, error) {
	if err := checkFile(path); err != nil {
		return nil, err
	}
	// Only a connection that may write can roll back what a killed sweep left half written. SQLite
	// opens a file that is not writable all the same.
	d, err := connect(path, "mode=rw&_pragma=busy_timeout(250)")
	if err != nil {
		return nil, err
	}
	r := &Reader{database: d}
	empty, err := r.awaitWriter()
	if empty {
		err = badInput("%s is empty: no sweep has written to it", path)
	} else if err == nil {
		err = r.explain(r.loadIndex(load))
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// awaitWriter is identify, which begins to wait long only once it is known that there is someone to wait for.
func (r *Reader) awaitWriter() (empty bool, err error) {
	if _, err := r.identify(); code(err) == sqlite3.SQLITE_BUSY {
		if err := probeLocks(r.path); err != nil {
			return false, err
		}
	}
	if _, err := r.db.Exec(`PRAGMA busy_timeout = 60000`); err != nil {
		return false, r.explain(err)
	}
	return r.identify()
}

func (r *Reader) loadIndex(load func(*Reader) error) error {
	err := r.db.QueryRow(`SELECT coalesce(max(rowid), 0), EXISTS (SELECT 1 FROM sqlite_schema WHERE name = 'agreements') FROM runs`).
		Scan(&r.lastRow, &r.hasAdditions)
	if err != nil {
		return err
	}
	return load(r)
}

func (r *Reader) loadContents() error {
	if err := loadExperiment(r.db, &r.Experiment); err != nil {
		return err
	}
	return r.loadCatalogue()
}

// CopyTo writes the store, as it is at one instant, to a new file.
func (r *Reader) CopyTo(path string) error {
	_, err := r.db.Exec(`VACUUM INTO ?`, path)
	return r.explain(err)
}

// Close closes the file.
func (r *Reader) Close() error { return r.db.Close() }

// EachRun calls visit for the runs of a point, by seed, and stops at the first error.
func (r *Reader) EachRun(p *Point, visit func(*Run) error) error {
	const pageSize = 256
	for after := int64(0); ; {
		page, err := r.runsAfter(p, after, pageSize)
		if err != nil {
			return err
		}
		for _, run := range page {
			if err := visit(run); err != nil {
				return err
			}
			after = run.Seed
		}
		if len(page) < pageSize {
			return nil
		}
	}
}

// ReadRun returns a run that a store is known to have, and reads nothing else.
func ReadRun(path string, p *Point, seed int64) (*Run, error) {
	r, err := open(path, func(*Reader) error { return nil })
	if err != nil {
		return nil, err
	}
	runs, err := r.runsAfter(p, seed-1, 1)
	if err := errors.Join(err, r.Close()); err != nil {
		return nil, err
	}
	if len(runs) == 0 || runs[0].Seed != seed {
		return nil, fmt.Errorf("%s has changed while it was being read", r.path)
	}
	return runs[0], nil
}

func (r *Reader) runsAfter(p *Point, seed int64, most int) (runs []*Run, err error) {
	added := `NULL, ''`
	if r.hasAdditions {
		added = `ran_with, coalesce(input_hash, '')`
	}
	err = each(r.db, func(rows *sql.Rows) error {
		run := &Run{Point: p}
		runs = append(runs, run)
		return rows.Scan(&run.Seed, &run.Build, &run.Result, &run.Error, &run.Replay, (*[]byte)(&run.RanWith), &run.InputHash)
	}, `SELECT seed, build, result, coalesce(error, ''), coalesce(replay, ''), `+added+` FROM runs
		WHERE point = ? AND seed > ? AND +rowid <= ? ORDER BY seed LIMIT ?`, p.ID, seed, r.lastRow, most)
	return runs, r.explain(err)
}

// Batch is the finished runs of one build at one point.
type Batch struct {
	BatchID
	Scheme    string
	FirstSeed int64
	Runs      int
}

// BatchID names a batch.
type BatchID struct{ Point, Build string }

// Batches returns all of them, by point.
func (r *Reader) Batches() (batches []Batch, err error) {
	err = each(r.db, func(rows *sql.Rows) error {
		var b Batch
		err := rows.Scan(&b.Point, &b.Build, &b.FirstSeed, &b.Runs, &b.Scheme)
		batches = append(batches, b)
		return err
	}, `SELECT point, build, min(seed), count(*), coalesce((SELECT parameters ->> 'scheme' FROM points WHERE id = point), '')
		FROM runs WHERE status = 'done' GROUP BY point, build ORDER BY 1, 3`)
	return batches, r.explain(err)
}

// Builds returns the builds that made the finished runs.
func (r *Reader) Builds() (builds []Build, err error) {
	err = each(r.db, func(rows *sql.Rows) error {
		var b Build
		err := rows.Scan(&b.ID, &b.Description)
		builds = append(builds, b)
		return err
	}, `SELECT id, description FROM builds WHERE id IN (SELECT build FROM runs WHERE status = 'done') ORDER BY id`)
	return builds, r.explain(err)
}

// RunCounts counts the runs of a store.
type RunCounts struct {
	Done, Failed int
	// Missing is how many of the last experiment's runs have no row, and Other how many rows are not of that experiment.
	Missing, Other int
}

// RunCounts counts the runs as they are now.
func (r *Reader) RunCounts() (RunCounts, error) {
	var c RunCounts
	var points, present int
	err := r.db.QueryRow(`SELECT
		(SELECT count(*) FROM runs WHERE status = 'done'),
		(SELECT count(*) FROM runs WHERE status = 'failed'),
		(SELECT count(DISTINCT value) FROM experiment, json_each(cells)),
		(SELECT count(*) FROM runs WHERE `+isPresent+`)`).Scan(&c.Done, &c.Failed, &points, &present)
	c.Missing, c.Other = points*r.Experiment.Seeds-present, c.Done+c.Failed-present
	if err == nil && r.Experiment.Allotted != nil {
		c.Missing, err = r.missingOfAllotted()
		return c, err
	}
	return c, r.explain(err)
}
