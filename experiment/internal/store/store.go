// Package store keeps the runs of a sweep in one SQLite file.
//
// The JSON of a run's Result is the record, and all that this package reads back. The columns
// beside it are for users' queries, so a file may have more or fewer of them than a release knows.
package store

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/hopcache/hopcache/experiment"
)

const (
	application = 0x686f7063 // "hopc", in SQLite's application_id
	// format is in SQLite's user_version. More columns and tables keep it.
	format = 1
)

const firstTables = `
CREATE TABLE builds (id TEXT PRIMARY KEY, description TEXT NOT NULL);
CREATE TABLE points (id TEXT PRIMARY KEY, parameters TEXT NOT NULL);
CREATE TABLE experiment (name TEXT NOT NULL, seeds INTEGER NOT NULL, axes TEXT NOT NULL, cells TEXT NOT NULL);
CREATE TABLE runs (
  run_id TEXT, point TEXT NOT NULL, seed INTEGER NOT NULL, status TEXT NOT NULL, build TEXT NOT NULL,
  error TEXT, replay TEXT, result TEXT,
  PRIMARY KEY (point, seed));
CREATE INDEX runs_by_status ON runs (status, point, seed, build);`

// additions is what a file of an earlier release may lack. It gets them when it is next added to.
const additions = `
CREATE TABLE IF NOT EXISTS point_details (point TEXT PRIMARY KEY, chosen TEXT NOT NULL, input_hash TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS aliases (alias TEXT PRIMARY KEY, point TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS agreements (point TEXT NOT NULL, build TEXT NOT NULL, other TEXT NOT NULL, PRIMARY KEY (point, build, other));
CREATE TABLE IF NOT EXISTS outdated (point TEXT NOT NULL, build TEXT NOT NULL, PRIMARY KEY (point, build));
CREATE TABLE IF NOT EXISTS replaced_runs (run_id TEXT, point TEXT NOT NULL, seed INTEGER NOT NULL, build TEXT NOT NULL, result TEXT);
CREATE VIEW IF NOT EXISTS present_runs AS SELECT * FROM runs WHERE ` + isPresent

// isPresent holds for the runs of the experiment that was last swept.
const isPresent = `point IN (SELECT value FROM experiment, json_each(cells)) AND seed <= (SELECT seeds FROM experiment)`

// Build is a program that made runs.
type Build struct{ ID, Description string }

// Axis is a varied key.
type Axis struct {
	Key    string   `json:"key"`
	Values []string `json:"values"`
	// With has, for each value, the keys that vary together with this one. It is nil if none does.
	With []string `json:"with,omitempty"`
}

// Point is a scenario without its seed. It keeps its id for life, whatever id a later build would give it.
type Point struct {
	ID         string
	Parameters Parameters
	// Chosen is the keys that were not left to their defaults. It is nil if the first release wrote the point.
	Chosen []string
	// InputHash is of the bytes of the input files. It is empty if that is unknown, or differs by seed.
	InputHash string
}

// Run has either the JSON of a Result, or an error and the command that repeats it.
type Run struct {
	Point         *Point
	Seed          int64
	Build         string
	Result        []byte
	Error, Replay string
	// RanWith is the parameters in which the run differs from its point.
	RanWith Parameters
	// InputHash is set if the point reads other files for each seed.
	InputHash string
}

// Status is "done" or "failed".
func (r *Run) Status() string {
	if r.Result == nil {
		return "failed"
	}
	return "done"
}

// database is an open file.
type database struct {
	db   *sql.DB
	path string
}

// connect keeps SQLite's rollback journal. A write-ahead log does not work over NFS, and after a
// crash would hold finished runs in a second file that a copy leaves behind.
func connect(path string, settings string) (database, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return database{}, err
	}
	uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/"), RawQuery: settings}
	db, err := sql.Open("sqlite", uri.String())
	if err != nil {
		return database{}, err
	}
	db.SetMaxOpenConns(1)
	return database{db, path}, nil
}

// identify refuses a file that is neither empty nor a store that this release can read.
func (d database) identify() (empty bool, err error) {
	var id, version, tables int
	err = d.db.QueryRow(`SELECT *, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, pragma_user_version`).
		Scan(&id, &version, &tables)
	switch {
	case err != nil && code(err) != sqlite3.SQLITE_NOTADB:
		return false, d.explain(err)
	case err == nil && id == 0 && tables == 0:
		return true, nil
	case id != application:
		return false, badInput("%s is not the results of a sweep", d.path)
	case version > format:
		return false, badInput("%s has format %d, from a later release; this one reads up to format %d", d.path, version, format)
	}
	return false, nil
}

// checkFile gives the reasons that SQLite would report only as "unable to open".
func checkFile(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return badInput("%s: %w", path, fs.ErrNotExist)
	case err != nil:
		return badInput("%w", err)
	case !info.Mode().IsRegular():
		return badInput("%s is not a regular file", path)
	}
	return nil
}

// code returns SQLite's primary result code, or 0 for another error.
func code(err error) int {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		return failure.Code() & 0xff
	}
	return 0
}

func (d database) explain(err error) error {
	if isLockFailure(err) {
		return noLocks(d.path, err)
	}
	switch code(err) {
	case 0:
		return err
	case sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR:
		return fmt.Errorf("%s: the disk is full, over its quota or failing (%w); the runs stored so far are safe", d.path, err)
	case sqlite3.SQLITE_CORRUPT:
		return badInput("%s is damaged or cut short: %w", d.path, err)
	case sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY:
		return badInput("%s: %w", d.path, err)
	}
	return fmt.Errorf("%s: %w", d.path, err)
}

func badInput(format string, args ...any) error {
	return &experiment.InputError{Err: fmt.Errorf(format, args...)}
}

// querier is a database or a transaction.
type querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
}

// each calls visit for each row. There is one connection, so visit must not query.
func each(q querier, visit func(*sql.Rows) error, query string, args ...any) error {
	rows, err := q.Query(query, args...)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }() // Err has whatever went wrong
	for rows.Next() {
		if err := visit(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// EachRow names the runs, and tells which are finished.
func (d database) EachRow(visit func(point string, seed int64, done bool)) error {
	return d.explain(each(d.db, func(rows *sql.Rows) error {
		var point string
		var seed int64
		var done bool
		err := rows.Scan(&point, &seed, &done)
		visit(point, seed, done)
		return err
	}, `SELECT point, seed, status = 'done' FROM runs`))
}
