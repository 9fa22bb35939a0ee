package store

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
)

// Experiment is the cross product that was last swept.
type Experiment struct {
	Name  string
	Seeds int
	Axes  []Axis
	// Cells has a point's id for each combination of values. The last axis changes fastest.
	Cells []string
	// Allotted has, for each cell, the seeds that a precision has asked for so far. It is nil if all get Seeds.
	Allotted []int
	// Shards is the number of parts that the runs were dealt into, or 0 if they were not, or that is unknown.
	Shards int
}

// SeedsByPoint returns how many seeds each point is to have.
func (e Experiment) SeedsByPoint() map[string]int {
	seeds := map[string]int{}
	for i, point := range e.Cells {
		seeds[point] = e.Seeds
		if e.Allotted != nil {
			seeds[point] = e.Allotted[i]
		}
	}
	return seeds
}

func (e Experiment) includes(other Experiment) bool {
	own := slices.Sorted(slices.Values(e.Cells))
	return e.Seeds >= other.Seeds && !slices.ContainsFunc(other.Cells, func(point string) bool {
		_, has := slices.BinarySearch(own, point)
		return !has
	})
}

// joined returns the experiment of a store into which one with the other is merged.
func (e Experiment) joined(other Experiment) Experiment {
	if !e.includes(other) {
		return other
	}
	if e.Seeds != other.Seeds || !slices.Equal(e.Cells, other.Cells) {
		return e
	}
	e.Shards = cmp.Or(other.Shards, e.Shards)
	if other.Allotted == nil {
		e.Allotted = nil
	}
	for i := range e.Allotted {
		e.Allotted[i] = max(e.Allotted[i], other.Allotted[i])
	}
	return e
}

// hasLaterColumns is false for a file that only the first two releases have written. The columns are
// in the experiment's own row, so that such a release clears them when it replaces that.
func hasLaterColumns(q querier) (has bool, err error) {
	err = each(q, func(rows *sql.Rows) error { return rows.Scan(&has) },
		`SELECT count(*) > 0 FROM pragma_table_info('experiment') WHERE name = 'allotted'`)
	return has, err
}

func loadExperiment(q querier, e *Experiment) error {
	has, err := hasLaterColumns(q)
	if err != nil {
		return err
	}
	later := `'null', 0`
	if has {
		later = `coalesce(allotted, 'null'), coalesce(shards, 0)`
	}
	return each(q, func(rows *sql.Rows) error {
		var axes, cells, allotted []byte
		if err := rows.Scan(&e.Name, &e.Seeds, &axes, &cells, &allotted, &e.Shards); err != nil {
			return err
		}
		err := errors.Join(json.Unmarshal(axes, &e.Axes), json.Unmarshal(cells, &e.Cells), json.Unmarshal(allotted, &e.Allotted))
		if err == nil && e.Allotted != nil && len(e.Allotted) != len(e.Cells) {
			return badInput("the table experiment is damaged: it allots seeds to %d of %d cells", len(e.Allotted), len(e.Cells))
		}
		return err
	}, `SELECT name, seeds, axes, cells, `+later+` FROM experiment`)
}

func putExperiment(tx *sql.Tx, e Experiment) error {
	has, err := hasLaterColumns(tx)
	if err == nil && !has {
		_, err = tx.Exec(`ALTER TABLE experiment ADD COLUMN allotted TEXT; ALTER TABLE experiment ADD COLUMN shards INTEGER`)
	}
	if err != nil {
		return err
	}
	axes, _ := json.Marshal(e.Axes) // strings and numbers always encode
	cells, _ := json.Marshal(e.Cells)
	allotted, _ := json.Marshal(e.Allotted)
	_, err = tx.Exec(`REPLACE INTO experiment (rowid, name, seeds, axes, cells, allotted, shards) VALUES (1, ?, ?, ?, ?, nullif(?, 'null'), ?)`,
		e.Name, e.Seeds, string(axes), string(cells), string(allotted), e.Shards)
	return err
}

// missingOfAllotted counts the runs that a precision has asked for, and that have no row.
func (r *Reader) missingOfAllotted() (missing int, err error) {
	seeds := r.Experiment.SeedsByPoint()
	for _, n := range seeds {
		missing += n
	}
	err = r.EachRow(func(point string, seed int64, _ bool) {
		if seed <= int64(seeds[point]) {
			missing--
		}
	})
	return missing, err
}
