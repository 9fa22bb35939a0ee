package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
)

// Row is one row of data. Its methods take the index of a reader's Column.
type Row struct {
	record
	sheet                    *Sheet
	places                   Places
	last                     int // of the places
	units                    [len(Places{})]string
	decimalComma, decimalDot bool // whether one has been seen in the table
}

func (s *Sheet) newRow(places Places) *Row {
	row := &Row{sheet: s, places: places, last: slices.Max(places[:])}
	for column, place := range places {
		row.units[column] = s.Unit(place)
	}
	return row
}

// Has reports whether the table has a column.
func (r *Row) Has(column int) bool { return r.places[column] > 0 }

// Text returns a field, or "" if the table lacks the column.
func (r *Row) Text(column int) string {
	if place := r.places[column]; place > 0 && place <= len(r.fields) {
		return r.fields[place-1]
	}
	return ""
}

// Line returns the number of the row's last line.
func (r *Row) Line() int { return r.line }

// IsUneven reports whether the row is longer than the first, or too short for a column.
func (r *Row) IsUneven() bool { return len(r.fields) > r.sheet.Width || r.count < r.last }

// Unit returns the unit that the header gives a column, in lower case, or "".
func (r *Row) Unit(column int) string { return r.units[column] }

var grouped = textfile.Pattern(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

// Number returns a field with a decimal point in place of a decimal comma. It refuses one that
// could as well have a separator between thousands.
func (r *Row) Number(column int) (string, error) {
	text := r.Text(column)
	commas, dots := strings.Count(text, ","), strings.Count(text, ".")
	if commas+dots == 0 {
		return text, nil
	}
	// Semicolons between fields are the custom where the comma is the decimal mark.
	doubtful := r.decimalComma
	if commas > 0 {
		doubtful = r.decimalDot || !r.decimalComma && r.sheet.Separator != ";"
	}
	if commas+dots > 1 || doubtful && grouped().MatchString(text) {
		return "", ambiguous(text)
	}
	r.decimalComma, r.decimalDot = r.decimalComma || commas == 1, r.decimalDot || dots == 1
	return strings.Replace(text, ",", ".", 1), nil
}

// Count is Number for a column of whole numbers, in which 1.000 is never taken for one.
func (r *Row) Count(column int) (string, error) {
	if text := r.Text(column); strings.ContainsAny(text, ".,") && grouped().MatchString(text) {
		return "", ambiguous(text)
	}
	return r.Number(column)
}

// WithUnit adds the header's unit to a number that has none.
func (r *Row) WithUnit(column int, number string) string {
	if strings.TrimRight(number, "0123456789.") == number {
		return number
	}
	return number + r.units[column]
}

func ambiguous(text string) error {
	return fmt.Errorf("%s is ambiguous; write a decimal point, and no separator between thousands", textfile.Quote(text))
}
