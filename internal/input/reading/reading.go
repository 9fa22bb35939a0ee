// Package reading finds out which column of a table holds what. A header or a first row only suggests
// readings. A reader tries each on the data, and Choose takes the one that the evidence leaves.
package reading

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

// Reading is one way to read a table, or a part of one.
type Reading struct {
	Places table.Places
	Form   stamp.Form
	// Rank orders readings by how strongly they are suggested, from the lowest on. It decides only among sound ones.
	Rank  int
	Basis Basis
}

// Basis is what suggests a reading.
type Basis uint8

// A reading has the weakest basis of its parts.
const (
	// Named is for the user's word, a known name, or a known layout.
	Named Basis = iota
	// Guessed is for a part of a name, or the values alone. Such a reading is taken with a warning.
	Guessed
	// Offered is for what is merely possible. Such a reading is shown to the user, and never taken.
	Offered
)

// The ranks of what no name suggests. Those of names count from 0.
const (
	RankAbsent  = 10 // the table lacks the column
	RankHinted  = 30
	RankUnnamed = 40
)

// Part returns the reading that has one column at a place.
func Part(column, place, rank int, basis Basis) Reading {
	r := Reading{Rank: rank, Basis: basis}
	r.Places[column] = place
	return r
}

// Combine returns each reading that has one part from each list, and uses no place twice.
func Combine(lists ...[]Reading) []Reading {
	all := []Reading{{}}
	for _, parts := range lists {
		var longer []Reading
		for _, r := range all {
			for _, part := range parts {
				if joined, ok := r.with(part); ok {
					longer = append(longer, joined)
				}
			}
		}
		all = best(longer, 10*mostTrials)
	}
	return all
}

func best(readings []Reading, most int) []Reading {
	slices.SortStableFunc(readings, func(a, b Reading) int { return cmp.Compare(a.Rank, b.Rank) })
	return readings[:min(len(readings), most)]
}

func (r Reading) with(part Reading) (Reading, bool) {
	joined := Reading{r.Places, cmp.Or(r.Form, part.Form), r.Rank + part.Rank, max(r.Basis, part.Basis)}
	for column, place := range part.Places {
		// The user's word has no rank, and may use a place twice, as for a key that is also the client.
		if place > 0 && slices.Contains(r.Places[:], place) && part.Rank >= 0 {
			return joined, false
		}
		joined.Places[column] += place
	}
	return joined, true
}

// Schema is what a reader wants of a table.
type Schema struct {
	// Section is that of the reader's keys: columns, time_unit and time_format.
	Section string
	// Columns begin with the time, and end with the date that may stand beside it.
	Columns []table.Column
}

const timeColumn = 0

func (s *Schema) dateColumn() int { return len(s.Columns) - 1 }

// Table is a table whose reading is to be found.
type Table struct {
	*table.Sheet
	*Schema
	// Given is the user's word on each column: a name in the header, a number from 1, None, or "".
	Given []string
	// GivenForm is the user's word on the times.
	GivenForm stamp.Form
}

// Survey looks at the first lines of a table.
func (s *Schema) Survey(head, given []string, form stamp.Form) *Table {
	columns := slices.Clone(s.Columns)
	for i, name := range given {
		if _, err := strconv.Atoi(name); err != nil && name != "" && name != None {
			columns[i].Names = slices.Concat(columns[i].Called(name).Names, columns[i].Names)
		}
	}
	if form.Format == stamp.Auto {
		form.Format = ""
	}
	return &Table{table.Survey(head, columns), s, given, form}
}

// WithoutComments returns the table as it is if a comment is never its header.
func (t *Table) WithoutComments(head []string) *Table {
	if !t.Commented {
		return t
	}
	lines := slices.Clone(head)
	for i, line := range lines {
		if textfile.IsRemark(line) {
			lines[i] = ""
		}
	}
	return t.Survey(lines, t.Given, t.GivenForm)
}

// HasGiven reports whether the user has placed any column.
func (t *Table) HasGiven() bool {
	return slices.ContainsFunc(t.Given, func(given string) bool { return given != "" && given != None })
}

// CheckGiven refuses a column that the user has named and the table lacks.
func (t *Table) CheckGiven() error {
	for column, given := range t.Given {
		if given != "" && t.Suggested(column, nil) == nil {
			return t.Expected(fmt.Sprintf("a table that fits %s.columns (%s=%s)", t.Section, t.Columns[column].Name, given))
		}
	}
	return nil
}

// Suggested returns where the user has put a column, or else the places that have its names. If fits
// is not nil, and the values at some of those fit, it leaves out the others.
func (t *Table) Suggested(column int, fits func(string) bool) []Reading {
	wanted, given := t.Columns[column], t.Given[column]
	rank := 0
	switch number, err := strconv.Atoi(given); {
	case given == None:
		return []Reading{{}}
	case err == nil && number > t.Width && (t.Header != nil || !t.Ragged):
		return nil
	case err == nil:
		return []Reading{Part(column, number, -1, Named)}
	case given != "":
		wanted, rank = wanted.Called(given), -1
	}
	var all, fitting []Reading
	for _, match := range t.Named(wanted) {
		if given == "" && t.isGiven(match.Place) {
			continue
		}
		part := Part(column, match.Place, rank+match.Class, Named)
		all = append(all, part)
		if fits == nil || t.Holds(match.Place, fits) {
			fitting = append(fitting, part)
		}
	}
	if fitting != nil {
		return fitting
	}
	return all
}

// Likeliest is Suggested for a column that the rows cannot judge: it returns only the best name, or else the column's absence.
func (t *Table) Likeliest(column int, fits func(string) bool) []Reading {
	return append(t.Suggested(column, fits), Reading{})[:1]
}

func (t *Table) isGiven(place int) bool {
	for column, given := range t.Given {
		if given != "" && slices.ContainsFunc(t.Suggested(column, nil), func(r Reading) bool { return r.Places[column] == place }) {
			return true
		}
	}
	return false
}

// Unnamed returns the places of no known name whose values fit a column, unless the user has placed it.
// They have the first basis if their name hints at the column, and otherwise the second.
func (t *Table) Unnamed(column int, fits func(string) bool, hinted, other Basis) (parts []Reading) {
	const widest = 200
	for place := 1; place <= min(t.Width, widest) && t.Given[column] == ""; place++ {
		switch {
		case t.IsKnown(place) || !t.Holds(place, fits):
		case t.Hints(t.Columns[column], place):
			parts = append(parts, Part(column, place, RankHinted, hinted))
		default:
			parts = append(parts, Part(column, place, RankUnnamed, other))
		}
	}
	return parts
}

// IsKnown reports whether a place is the user's choice for some column, or has a name of one that the user has left open.
func (t *Table) IsKnown(place int) bool {
	for column, wanted := range t.Columns {
		if t.Given[column] == "" && t.IsNamed(wanted, place) {
			return true
		}
	}
	return t.isGiven(place)
}

// ReadRows visits the first rows, or all rows of the file.
func (t *Table) ReadRows(lines *textfile.Lines, whole bool, places table.Places, visit func(*table.Row) error) error {
	if !whole {
		return t.ReadSample(places, visit)
	}
	if err := lines.Rewind(); err != nil {
		return err
	}
	return t.Read(lines, places, visit)
}

// Rebind returns the places in this table of the columns that another file of the same folder has at places.
func (t *Table) Rebind(other *Table, places table.Places) (table.Places, error) {
	if t.Header == nil || slices.Equal(t.Header, other.Header) {
		return places, nil
	}
	for column, wanted := range t.Columns {
		if places[column] == 0 {
			if wanted.Decisive && other.Suggested(column, nil) == nil {
				places[column] = t.Likeliest(column, nil)[0].Places[column]
			}
			continue
		}
		same := append(t.Named(wanted.Called(other.Name(places[column]))), t.Named(wanted)...)
		if same == nil {
			return places, t.Expected("the same kind of columns as in the files before it, with one for " + wanted.Name)
		}
		places[column] = same[0].Place
	}
	return places, nil
}

// Describe says which column a reading takes for what.
func (t *Table) Describe(r Reading) string {
	var parts []string
	for column, wanted := range t.Columns {
		place := r.Places[column]
		if place == 0 || column == t.dateColumn() && r.Form.Format != stamp.Packed && !t.Holds(r.Places[timeColumn], stamp.IsTimeOfDay) {
			continue
		}
		part := wanted.Name + "=" + t.Name(place)
		switch {
		case column != timeColumn:
		case r.Form.Format != "":
			part += " (" + string(r.Form.Format) + ")"
		case r.Form.Unit != 0:
			part += " (in units of " + spellUnit(r.Form.Unit) + ")"
		case t.AssumesSeconds(r) && !t.Holds(place, isEpoch):
			part += " (taken for seconds)"
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

// Setting returns the flags that choose a reading.
func (t *Table) Setting(r Reading) string {
	var pairs []string
	for column, wanted := range t.Columns {
		if r.Places[column] > 0 {
			pairs = append(pairs, wanted.Name+": "+t.spell(wanted, r.Places[column]))
		} else if t.Given[column] == None || wanted.Decisive {
			pairs = append(pairs, wanted.Name+": "+None)
		}
	}
	flags := fmt.Sprintf("--set '%s.columns={%s}'", t.Section, strings.Join(pairs, ", "))
	if r.Form.Format != "" {
		flags += fmt.Sprintf(" --set %s.time_format=%s", t.Section, r.Form.Format)
	}
	if r.Form.Unit != 0 {
		flags += fmt.Sprintf(" --set %s.time_unit=%s", t.Section, spellUnit(r.Form.Unit))
	}
	return flags
}

func spellUnit(unit time.Duration) string {
	return strings.NewReplacer("µ", "u", "h0m0s", "h", "m0s", "min").Replace(unit.String())
}

var plainName = textfile.Pattern(`^\pL[\pL\d_ ./()-]*$`)

// spell returns the name of a place if that can be typed and means no other, and else its number.
func (t *Table) spell(column table.Column, place int) string {
	name := t.Name(place)
	if t.Header == nil || !plainName().MatchString(name) || name == None || len(t.Named(column.Called(name))) != 1 {
		return strconv.Itoa(place)
	}
	return name
}
