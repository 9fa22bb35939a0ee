package store

import (
	"database/sql"
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// OfGroups returns the keys within a value of the key groups, under the names by which a sweep varies
// them, such as groups.cars.count. A value that is no list of groups has none.
func OfGroups(value Value) (fields []Field) {
	var groups []map[string]Value
	if json.Unmarshal(value, &groups) != nil {
		return nil
	}
	for _, group := range groups {
		prefix := "groups." + strings.ToLower(Text(group["name"])) + "."
		delete(group, "name")
		for _, key := range slices.Sorted(maps.Keys(group)) {
			fields = append(fields, Field{Name: prefix + key, Value: group[key]})
		}
	}
	return fields
}

// addGroupColumns gives the keys within groups their columns, if a release that had none wrote the runs.
func (t *table) addGroupColumns() error {
	points, missing := map[string]Value{}, false
	err := each(t.tx, func(rows *sql.Rows) error {
		var id string
		var parameters Parameters
		err := rows.Scan(&id, (*[]byte)(&parameters))
		points[id] = parameters.Values()["groups"]
		for _, field := range OfGroups(points[id]) {
			_, has := t.columns[field.Name]
			missing = missing || !has
		}
		return err
	}, `SELECT id, parameters FROM points WHERE parameters LIKE '%"groups":[{%' AND id IN (SELECT point FROM runs)`)
	if err != nil || !missing {
		return err
	}
	for _, id := range slices.Sorted(maps.Keys(points)) {
		if err := t.fill(id, Parameters{}.With("groups", points[id])); err != nil {
			return err
		}
	}
	return nil
}
