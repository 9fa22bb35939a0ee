package store

import (
	"context"
	"database/sql"
)

// loadOutdated finds none in a file that only the first two releases have written.
func (r *Reader) loadOutdated() error {
	var hasTable bool
	err := r.db.QueryRow(`SELECT EXISTS (SELECT 1 FROM sqlite_schema WHERE name = 'outdated')`).Scan(&hasTable)
	if err != nil || !hasTable {
		return err
	}
	return each(r.db, func(rows *sql.Rows) error {
		var b BatchID
		err := rows.Scan(&b.Point, &b.Build)
		r.Outdated = append(r.Outdated, b)
		return err
	}, `SELECT point, build FROM outdated`)
}

// putOutdated replaces the list that the store has.
func (t *table) putOutdated(batches []BatchID) error {
	_, err := t.tx.Exec(`DELETE FROM outdated`)
	for i := 0; i < len(batches) && err == nil; i++ {
		_, err = t.tx.Exec(`INSERT OR IGNORE INTO outdated VALUES (?, ?)`, batches[i].Point, batches[i].Build)
	}
	return err
}

// Retire moves batches from runs to the table replaced_runs, which nothing reads back. Their runs are
// then missing like any others, so a sweep that is stopped never leaves old and new ones side by side.
func (w *Writer) Retire(ctx context.Context, batches []BatchID) error {
	const ofBatch = ` FROM runs WHERE point = ?1 AND build = ?2 AND status = 'done'`
	return w.change(ctx, func(t *table) error {
		for _, b := range batches {
			for _, statement := range []string{
				`INSERT INTO replaced_runs SELECT run_id, point, seed, build, result` + ofBatch,
				`DELETE` + ofBatch,
				`DELETE FROM agreements WHERE point = ?1`,
				`DELETE FROM outdated WHERE point = ?1 AND build = ?2`,
			} {
				if _, err := t.tx.Exec(statement, b.Point, b.Build); err != nil {
					return err
				}
			}
		}
		return nil
	})
}
