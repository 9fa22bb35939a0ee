package store

import (
	"cmp"
	"database/sql"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/experiment/internal/schema"
)

// table is the table runs within one transaction. It grows a column for each new name.
type table struct {
	tx      *sql.Tx
	names   []string
	columns map[string]int // by the name in lower case, as SQLite compares them
	insert  *sql.Stmt      // nil once the columns have changed

	point      *Point // of the last run
	parameters []Field
}

func openTable(tx *sql.Tx) (*table, error) {
	t := &table{tx: tx, columns: map[string]int{}}
	err := each(tx, func(rows *sql.Rows) error {
		var name string
		err := rows.Scan(&name)
		t.note(name)
		return err
	}, `SELECT name FROM pragma_table_info('runs')`)
	return t, cmp.Or(err, t.ensure("ran_with", "TEXT"), t.ensure("input_hash", "TEXT"))
}

func (t *table) note(name string) {
	t.columns[strings.ToLower(name)], t.insert = len(t.names), nil
	t.names = append(t.names, `"`+strings.ReplaceAll(name, `"`, `""`)+`"`)
}

func (t *table) ensure(name, sqlType string) error {
	if _, has := t.columns[strings.ToLower(name)]; has {
		return nil
	}
	t.note(name)
	_, err := t.tx.Exec("ALTER TABLE runs ADD COLUMN " + t.names[len(t.names)-1] + " " + sqlType)
	return err
}

func (t *table) ensureAll(fields []Field) error {
	for _, field := range fields {
		if err := t.ensure(field.Name, sqlTypeOf(field.Value)); err != nil {
			return err
		}
	}
	return nil
}

var sqlTypes = map[schema.Kind]string{schema.Text: "TEXT", schema.Flag: "INTEGER", schema.Integer: "INTEGER", schema.Real: "REAL", schema.Counts: "TEXT"}

// sqlTypeOf leaves text alone that only looks like a number. A key can hold a number in one row and
// a range in the next, which NUMERIC allows.
func sqlTypeOf(v Value) string {
	if v[0] == '"' {
		return "TEXT"
	}
	return "NUMERIC"
}

// turnTo makes the columns for the runs of a point.
func (t *table) turnTo(p *Point) (err error) {
	if t.parameters, err = p.Parameters.Fields(); err != nil {
		return err
	}
	if err := t.ensureAll(t.parameters); err != nil {
		return err
	}
	for _, figure := range Known() {
		if err := t.ensure(figure.Path, sqlTypes[figure.Kind]); err != nil {
			return err
		}
	}
	t.point = p
	return nil
}

// prepare makes the statement that takes a value for each column, then the point and the seed again.
// A run keeps the rowid of the one that it replaces, since a Reader tells by that which runs are its own.
func (t *table) prepare() (err error) {
	if t.insert == nil {
		t.insert, err = t.tx.Prepare("REPLACE INTO runs (" + strings.Join(t.names, ", ") + ", rowid) VALUES (" +
			strings.Repeat("?, ", len(t.names)) + "(SELECT rowid FROM runs WHERE point = ? AND seed = ?))")
	}
	return err
}

// fill gives all runs of a point these values.
func (t *table) fill(point string, values Parameters) error {
	fields, err := values.Fields()
	if err := cmp.Or(err, t.ensureAll(fields)); err != nil || len(fields) == 0 {
		return err
	}
	var assignments []string
	var args []any
	for _, field := range fields {
		assignments = append(assignments, t.names[t.columns[field.Name]]+" = ?")
		args = append(args, sqlValue(field.Value))
	}
	_, err = t.tx.Exec("UPDATE runs SET "+strings.Join(assignments, ", ")+" WHERE point = ?", append(args, point)...)
	return err
}

func (t *table) put(r *Run) error {
	id, figures, err := r.Figures()
	if err == nil && t.point != r.Point {
		err = t.turnTo(r.Point)
	}
	for _, name := range figures.Names() {
		if err == nil {
			err = t.ensure(name, sqlTypeOf(figures[name]))
		}
	}
	own, errOwn := r.RanWith.Fields()
	if err := cmp.Or(err, errOwn, t.ensureAll(own), t.prepare()); err != nil {
		return err
	}
	row := make([]any, len(t.names))
	for _, field := range slices.Concat(t.parameters, own) {
		row[t.columns[field.Name]] = sqlValue(field.Value)
	}
	for name, value := range figures {
		row[t.columns[strings.ToLower(name)]] = sqlValue(value)
	}
	for name, text := range map[string]string{
		"run_id": id, "point": r.Point.ID, "status": r.Status(), "build": r.Build,
		"error": r.Error, "replay": r.Replay, "result": string(r.Result),
		"ran_with": string(r.RanWith), "input_hash": r.InputHash,
	} {
		row[t.columns[name]] = sql.NullString{String: text, Valid: text != ""}
	}
	row[t.columns["seed"]] = r.Seed
	_, err = t.insert.Exec(append(row, r.Point.ID, r.Seed)...)
	return err
}

func sqlValue(v Value) any {
	switch {
	case IsNull(v):
		return nil
	case v[0] == 't' || v[0] == 'f':
		return v[0] == 't'
	case !IsNumber(v):
		return Text(v)
	}
	if whole, err := strconv.ParseInt(string(v), 10, 64); err == nil {
		return whole
	}
	number, _ := strconv.ParseFloat(string(v), 64) // it is a JSON number
	return number
}
