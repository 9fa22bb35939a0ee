package store

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
)

// Catalogue is what a store knows beside its runs.
type Catalogue struct {
	Points []*Point
	// Aliases gives a point's id for the id that a later build has for the same scenario.
	Aliases    map[string]string
	Agreements []Agreement
	// Outdated is the batches whose result the last sweep that repeated them did not get.
	Outdated []BatchID
}

// Agreement says that two builds gave the same result for a run of a point.
type Agreement struct{ Point, Build, Other string }

func (r *Reader) loadCatalogue() error {
	r.Aliases = map[string]string{}
	if !r.hasAdditions {
		return each(r.db, r.scanPoint, `SELECT id, parameters, NULL, '' FROM points ORDER BY id`)
	}
	errPoints := each(r.db, r.scanPoint,
		`SELECT id, parameters, chosen, coalesce(input_hash, '') FROM points LEFT JOIN point_details ON point = id ORDER BY id`)
	errAliases := each(r.db, r.scanAlias, `SELECT alias, point FROM aliases`)
	errAgreements := each(r.db, r.scanAgreement, `SELECT point, build, other FROM agreements`)
	return cmp.Or(errPoints, errAliases, errAgreements, r.loadOutdated())
}

func (r *Reader) scanPoint(rows *sql.Rows) error {
	p := &Point{}
	var chosen sql.NullString
	if err := rows.Scan(&p.ID, (*[]byte)(&p.Parameters), &chosen, &p.InputHash); err != nil {
		return err
	}
	if !json.Valid(p.Parameters) {
		return badInput("%s is damaged: the parameters of point %s are no JSON", r.path, p.ID)
	}
	if chosen.Valid {
		p.Chosen = append([]string{}, strings.Fields(chosen.String)...)
	}
	r.Points = append(r.Points, p)
	return nil
}

func (r *Reader) scanAlias(rows *sql.Rows) error {
	var alias, point string
	err := rows.Scan(&alias, &point)
	r.Aliases[alias] = point
	return err
}

func (r *Reader) scanAgreement(rows *sql.Rows) error {
	var a Agreement
	err := rows.Scan(&a.Point, &a.Build, &a.Other)
	r.Agreements = append(r.Agreements, a)
	return err
}

func (t *table) putCatalogue(c Catalogue) error {
	for _, p := range c.Points {
		if err := t.putPoint(p); err != nil {
			return err
		}
	}
	for _, alias := range slices.Sorted(maps.Keys(c.Aliases)) {
		if _, err := t.tx.Exec(`REPLACE INTO aliases VALUES (?, ?)`, alias, c.Aliases[alias]); err != nil {
			return err
		}
	}
	for _, a := range c.Agreements {
		if _, err := t.tx.Exec(`INSERT OR IGNORE INTO agreements VALUES (?, ?, ?)`, a.Point, a.Build, a.Other); err != nil {
			return err
		}
	}
	return t.putOutdated(c.Outdated)
}

// putPoint also gives the point's runs the parameters that it has gained.
func (t *table) putPoint(p *Point) error {
	var before Parameters
	err := t.tx.QueryRow(`SELECT parameters FROM points WHERE id = ?`, p.ID).Scan((*[]byte)(&before))
	if err == nil {
		err = t.fill(p.ID, p.Parameters.Beyond(before))
	}
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return err
	}
	if _, err := t.tx.Exec(`REPLACE INTO points VALUES (?, ?)`, p.ID, string(p.Parameters)); err != nil {
		return err
	}
	_, err = t.tx.Exec(`REPLACE INTO point_details VALUES (?, ?, ?)`, p.ID, strings.Join(p.Chosen, " "), p.InputHash)
	return err
}
