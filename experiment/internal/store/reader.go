package store

import (
	"database/sql"
	"encoding/json"
	"errors"
)

// Reader reads the runs that a store had when it was opened. It holds no lock between queries, so a
// slow reader does not hold up a sweep.
type Reader struct {
	database
	Experiment Experiment
	// Points is every point that was ever swept into the store, by id.
	Points []*Point

	lastRow int64
}

// Open opens a store for reading.
func Open(path string) (*Reader, error) {
	if err := checkFile(path); err != nil {
		return nil, err
	}
	// Only a connection that may write can roll back what a killed sweep left half written. SQLite
	// opens a file that is not writable all the same.
	d, err := connect(path, "mode=rw&_pragma=busy_timeout(60000)")
	if err != nil {
		return nil, err
	}
	r := &Reader{database: d}
	empty, err := r.identify()
	if empty {
		err = badInput("%s is empty: no sweep has written to it", path)
	} else if err == nil {
		err = r.explain(r.load())
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func (r *Reader) load() error {
	if err := r.db.QueryRow(`SELECT coalesce(max(rowid), 0) FROM runs`).Scan(&r.lastRow); err != nil {
		return err
	}
	if err := loadExperiment(r.db, &r.Experiment); err != nil {
		return err
	}
	return each(r.db, func(rows *sql.Rows) error {
		p := &Point{}
		r.Points = append(r.Points, p)
		return rows.Scan(&p.ID, (*[]byte)(&p.Parameters))
	}, `SELECT id, parameters FROM points ORDER BY id`)
}

func loadExperiment(q querier, e *Experiment) error {
	return each(q, func(rows *sql.Rows) error {
		var axes, cells []byte
		if err := rows.Scan(&e.Name, &e.Seeds, &axes, &cells); err != nil {
			return err
		}
		return errors.Join(json.Unmarshal(axes, &e.Axes), json.Unmarshal(cells, &e.Cells))
	}, `SELECT name, seeds, axes, cells FROM experiment`)
}

// Close closes the file.
func (r *Reader) Close() error { return r.db.Close() }

// EachRun calls visit for the runs of a point, by seed, and stops at the first error.
func (r *Reader) EachRun(p *Point, visit func(*Run) error) error {
	const pageSize = 256
	for after := int64(0); ; {
		var page []*Run
		err := each(r.db, func(rows *sql.Rows) error {
			run := &Run{Point: p}
			page = append(page, run)
			return rows.Scan(&run.Seed, &run.Build, &run.Result, &run.Error, &run.Replay)
		}, `SELECT seed, build, result, coalesce(error, ''), coalesce(replay, '') FROM runs
			WHERE point = ? AND seed > ? AND +rowid <= ? ORDER BY seed LIMIT ?`, p.ID, after, r.lastRow, pageSize)
		if err != nil {
			return r.explain(err)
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

// Census counts the runs of a store.
type Census struct {
	Done, Failed int
	// Missing is how many of the last experiment's runs have no row.
	Missing int
}

// Census counts the runs as they are now.
func (r *Reader) Census() (Census, error) {
	var c Census
	err := r.db.QueryRow(`WITH cells AS (SELECT DISTINCT value FROM experiment, json_each(cells)) SELECT
		(SELECT count(*) FROM runs WHERE status = 'done'),
		(SELECT count(*) FROM runs WHERE status = 'failed'),
		(SELECT count(*) FROM cells) * ?1 - (SELECT count(*) FROM runs WHERE point IN cells AND seed <= ?1)`,
		r.Experiment.Seeds).Scan(&c.Done, &c.Failed, &c.Missing)
	return c, r.explain(err)
}
