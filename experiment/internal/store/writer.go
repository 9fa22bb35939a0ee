package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"

	"github.com/rs/zerolog"
	sqlite3 "modernc.org/sqlite/lib"
)

// Writer adds to a store. Each of its methods changes all that it is asked to, or nothing.
type Writer struct {
	database
	lock lock
	log  zerolog.Logger
}

// Create opens a store for writing, and makes it if there is none.
func Create(ctx context.Context, path string, log zerolog.Logger) (*Writer, error) {
	if path == "" {
		return nil, badInput("no file is named for the results")
	}
	if err := checkFile(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	held, err := acquire(path)
	if err != nil {
		return nil, err
	}
	// A run takes some 3 KB, so the usual pages of 4 KB would each hold one.
	d, err := connect(path, "mode=rwc&_txlock=immediate&_pragma=busy_timeout(250)&_pragma=page_size(16384)")
	if err != nil {
		return nil, errors.Join(err, held.release())
	}
	w := &Writer{d, held, log}
	var empty bool
	err = w.patiently(ctx, func() (err error) {
		empty, err = w.identify()
		return err
	})
	if empty {
		err = w.transact(ctx, func(tx *sql.Tx) error {
			_, err := tx.Exec(fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d; %s", application, format, firstTables))
			return err
		})
	}
	if err != nil {
		return nil, errors.Join(err, w.Close())
	}
	return w, nil
}

// Close lets another writer in.
func (w *Writer) Close() error { return errors.Join(w.db.Close(), w.lock.release()) }

// patiently tries once even if ctx is done, so that Ctrl-C loses nothing. After that it waits for
// readers of the file only as long as ctx lets it.
func (w *Writer) patiently(ctx context.Context, act func() error) error {
	const worrying = 12 // tries, each as long as SQLite's busy timeout
	for try := 1; ; try++ {
		err := act()
		if code(err) != sqlite3.SQLITE_BUSY || ctx.Err() != nil {
			return err
		}
		if err := probeLocks(w.path); err != nil {
			return err
		}
		if try == worrying {
			w.log.Warn().Msgf("waiting for another program to finish its query of %s", w.path)
		}
	}
}

func (w *Writer) transact(ctx context.Context, change func(*sql.Tx) error) error {
	return w.explain(w.patiently(ctx, func() error {
		tx, err := w.db.Begin()
		if err != nil {
			return err
		}
		defer func() { _ = tx.Rollback() }() // after a commit, or SQLite's own rollback, there is nothing to undo
		if err := change(tx); err != nil {
			return err
		}
		return tx.Commit()
	}))
}

// change is transact for the table of runs, in a file that has all that this release adds to one.
func (w *Writer) change(ctx context.Context, change func(*table) error) error {
	return w.transact(ctx, func(tx *sql.Tx) error {
		if _, err := tx.Exec(additions); err != nil {
			return err
		}
		t, err := openTable(tx)
		if err != nil {
			return err
		}
		if err := t.addGroupColumns(); err != nil {
			return err
		}
		return change(t)
	})
}

// Begin records what is about to be swept, and by which build.
func (w *Writer) Begin(ctx context.Context, build Build, e Experiment, c Catalogue) error {
	return w.change(ctx, func(t *table) error {
		if err := t.putCatalogue(c); err != nil {
			return err
		}
		if err := putBuild(t.tx, build); err != nil {
			return err
		}
		return putExperiment(t.tx, e)
	})
}

// Describe replaces the experiment that Begin recorded.
func (w *Writer) Describe(ctx context.Context, e Experiment) error {
	return w.transact(ctx, func(tx *sql.Tx) error { return putExperiment(tx, e) })
}

func putBuild(tx *sql.Tx, b Build) error {
	_, err := tx.Exec(`INSERT OR IGNORE INTO builds VALUES (?, ?)`, b.ID, b.Description)
	return err
}

// Add stores runs, in place of any with the same point and seed.
func (w *Writer) Add(ctx context.Context, runs []Run) error {
	return w.transact(ctx, func(tx *sql.Tx) error {
		t, err := openTable(tx)
		for i := 0; i < len(runs) && err == nil; i++ {
			err = t.put(&runs[i])
		}
		return err
	})
}

// Offer stores the runs whose point the store has, unless it has them as done. Of a run's point it reads only the id.
func (w *Writer) Offer(ctx context.Context, runs []Run) error {
	return w.change(ctx, func(t *table) error {
		for _, run := range runs {
			run.Point = &Point{ID: run.Point.ID}
			err := t.tx.QueryRow(`SELECT parameters FROM points WHERE id = ?1 AND NOT EXISTS
				(SELECT 1 FROM runs WHERE point = ?1 AND seed = ?2 AND status = 'done')`, run.Point.ID, run.Seed).Scan((*[]byte)(&run.Point.Parameters))
			if err == nil {
				err = t.put(&run)
			}
			if err != nil && !errors.Is(err, sql.ErrNoRows) {
				return err
			}
		}
		return nil
	})
}
