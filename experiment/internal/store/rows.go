package store

import (
	"encoding/json"
	"fmt"
)

// Rows returns a table of a run, such as series, or nil if it has none.
func (r *Run) Rows(table string) (rows []Figures, err error) {
	if r.Result == nil {
		return nil, nil
	}
	var sections map[string]Value
	err = json.Unmarshal(r.Result, &sections)
	if err == nil && sections[table] != nil {
		err = json.Unmarshal(sections[table], &rows)
	}
	if err != nil {
		return nil, fmt.Errorf("the result of point %s with seed %d is damaged: %w", r.Point.ID, r.Seed, err)
	}
	return rows, nil
}
