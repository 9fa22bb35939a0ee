package store

import (
	"database/sql"
	"strconv"
	"strings"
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
	return t, each(tx, func(rows *sql.Rows) error {
		var name string
		err := rows.Scan(&name)
		t.note(name)
		return err
	}, `SELECT name FROM pragma_table_info('runs')`)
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

var sqlTypes = [...]string{Textual: "TEXT", Integer: "INTEGER", Real: "REAL", Counts: "TEXT"}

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
	for _, field := range t.parameters {
		if err := t.ensure(field.Name, sqlTypeOf(field.Value)); err != nil {
			return err
		}
	}
	for _, figure := range Known() {
		if err := t.ensure(figure.Name, sqlTypes[figure.Kind]); err != nil {
			return err
		}
	}
	t.point = p
	return nil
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
	if err == nil && t.insert == nil {
		t.insert, err = t.tx.Prepare("REPLACE INTO runs (" + strings.Join(t.names, ", ") + ") VALUES (?" + strings.Repeat(", ?", len(t.names)-1) + ")")
	}
	if err != nil {
		return err
	}
	row := make([]any, len(t.names))
	for _, field := range t.parameters {
		row[t.columns[field.Name]] = sqlValue(field.Value)
	}
	for name, value := range figures {
		row[t.columns[strings.ToLower(name)]] = sqlValue(value)
	}
	for name, text := range map[string]string{
		"run_id": id, "point": r.Point.ID, "status": r.Status(), "build": r.Build,
		"error": r.Error, "replay": r.Replay, "result": string(r.Result),
	} {
		row[t.columns[name]] = sql.NullString{String: text, Valid: text != ""}
	}
	row[t.columns["seed"]] = r.Seed
	_, err = t.insert.Exec(row...)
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
