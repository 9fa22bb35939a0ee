// Package table reads CSV as people save it: with any usual separator, a title above the header or no
// header at all, empty rows, and comments. It knows nothing of what the columns mean.
package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/hopcache/hopcache/internal/input/textfile"
)

// Sheet is the shape of a table, as its first lines show it.
type Sheet struct {
	// Header is nil if there is none.
	Header []string
	// Commented is whether the header stands behind a #.
	Commented bool
	Separator string
	// Width is the number of fields in the header, or else in the first row.
	Width int
	// Line is the number of the header's line, or else of the first row's. It is 0 in an empty file.
	Line int
	// Ragged lets rows differ in length.
	Ragged bool

	columns  []Column
	names    []name // of the header
	head     []string
	badTitle error
	sample   []record // the rows in head, once they are asked for
}

// Expected is the error for a table whose first line lacks something.
func (s *Sheet) Expected(what string) error {
	if s.Line == 0 {
		return &textfile.LineError{Err: fmt.Errorf("expected %s, but the file is empty", what)}
	}
	return &textfile.LineError{Line: s.Line, Err: fmt.Errorf("expected %s, not %s", what, textfile.Quote(s.head[s.Line-1]))}
}

// Places has, for each Column of a reader, its number in a row from 1, or 0 if the table lacks it.
type Places [12]int

// record is a row before it is known which fields matter.
type record struct {
	text    string
	fields  []string // without empty ones at the end
	count   int      // of the fields, with those
	line    int
	comment bool // unless a key begins with #
	err     error
}

// Read calls visit for each row of data. The Row is valid only during the call.
func (s *Sheet) Read(lines *textfile.Lines, places Places, visit func(*Row) error) error {
	return s.visit(s.records(lines), places, visit)
}

// ReadSample is Read for the rows among the first lines.
func (s *Sheet) ReadSample(places Places, visit func(*Row) error) error {
	return s.visit(slices.Values(s.firstRecords()), places, visit)
}

func (s *Sheet) firstRecords() []record {
	if s.sample == nil {
		s.sample = slices.Collect(s.records(textfile.LinesOf(s.head)))
		// The first lines may end within a quoted field.
		s.sample = slices.DeleteFunc(s.sample, func(r record) bool { return r.err != nil && r.line == len(s.head) })
	}
	return s.sample
}

// Cells returns the fields of the first rows.
func (s *Sheet) Cells() (cells [][]string) {
	for _, r := range s.firstRecords() {
		if !r.comment && r.err == nil {
			cells = append(cells, r.fields)
		}
	}
	return cells
}

// FirstRow returns the fields of the first row, or nil.
func (s *Sheet) FirstRow() []string {
	for r := range s.records(textfile.LinesOf(s.head)) {
		if !r.comment {
			return r.fields
		}
	}
	return nil
}

// Values returns what the first rows have at a place, without empty fields.
func (s *Sheet) Values(place int) (values []string) {
	for _, r := range s.firstRecords() {
		if !r.comment && place > 0 && place <= len(r.fields) && r.fields[place-1] != "" {
			values = append(values, r.fields[place-1])
		}
	}
	return values
}

// Holds reports whether most of the first values at a place fit.
func (s *Sheet) Holds(place int, fits func(string) bool) bool {
	const enough = 50
	rows, fitting, tried := s.firstRecords(), 0, 0
	stride := 1 + len(rows)/enough
	for i := 0; i < len(rows) && place > 0; i++ {
		if r := rows[i]; !r.comment && place <= len(r.fields) && r.fields[place-1] != "" {
			if fits(r.fields[place-1]) {
				fitting++
			}
			tried, i = tried+1, i+stride-1
		}
	}
	return 2*fitting > tried
}

func (s *Sheet) records(lines *textfile.Lines) iter.Seq[record] {
	return func(yield func(record) bool) {
		for lines.Next() {
			isAbove := lines.Number() < s.Line || lines.Number() == s.Line && s.Header != nil
			if isAbove || isEmpty(lines.Text()) {
				continue
			}
			r := s.record(lines)
			isJoint := s.Header != nil && slices.Equal(r.fields, s.Header) // of files that were joined
			if !isJoint && !yield(r) {
				return
			}
		}
	}
}

func (s *Sheet) record(lines *textfile.Lines) record {
	const mostLines, longest = 20, 1 << 16
	r := record{text: lines.Text(), comment: isComment(lines.Text())}
	fields, ok := split(r.text, s.Separator)
	for more := 0; !ok && !r.comment; more++ { // a quoted field may hold line ends
		if more == mostLines || len(r.text) > longest || !lines.Next() {
			r.err = fmt.Errorf("the quotes do not pair up in %s", textfile.Quote(r.text))
			break
		}
		r.text += "\n" + lines.Text()
		fields, ok = split(r.text, s.Separator)
	}
	r.fields, r.count, r.line = trimEnd(fields), len(fields), lines.Number()
	return r
}

func (s *Sheet) visit(records iter.Seq[record], places Places, visit func(*Row) error) error {
	if s.badTitle != nil {
		return &textfile.LineError{Line: s.Line, Err: s.badTitle}
	}
	row := s.newRow(places)
	first := slices.Index(places[:], 1)
	beginsFree := first >= 0 && s.columns[first].Free
	for r := range records {
		if r.comment && (!beginsFree || r.count < s.Width) {
			continue
		}
		row.record = r
		err := r.err
		switch {
		case err != nil:
		case row.IsUneven() && !s.Ragged:
			err = fmt.Errorf("expected %d fields as in the first row, not %d, in %s", s.Width, r.count, textfile.Quote(r.text))
		default:
			err = visit(row)
		}
		if err != nil {
			return &textfile.LineError{Line: r.line, Err: err}
		}
	}
	return nil
}

func isEmpty(line string) bool {
	return !strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsSpace(r) && !strings.ContainsRune(`,;|"`, r) })
}

// cellError matches what a spreadsheet saves for a broken cell, such as #N/A or #DIV/0!.
var cellError = textfile.Pattern(`^#(N/A|NV|[A-Z/0]+[!?]|#{3,})[,;|\t]`)

func isComment(line string) bool {
	line = strings.TrimSpace(line)
	return strings.HasPrefix(line, "#") && !cellError().MatchString(line)
}

// split returns a line's fields without the blanks around them, unless a quote is left open.
func split(line string, separator string) (fields []string, ok bool) {
	switch {
	case len(separator) == 1 && strings.Contains(line, `"`):
		read := func(lazy bool) ([]string, error) {
			records := csv.NewReader(strings.NewReader(line))
			records.Comma, records.TrimLeadingSpace, records.LazyQuotes = rune(separator[0]), separator != "\t", lazy
			return records.Read()
		}
		var err error
		if fields, err = read(false); errors.Is(err, csv.ErrBareQuote) {
			fields, err = read(true)
		} else if err != nil && strings.Count(line, `"`)%2 == 0 {
			line = blanksAfterQuote().ReplaceAllString(line, `"$1`)
			fields, err = read(false)
		}
		if err != nil {
			return nil, false
		}
	case separator == " ":
		return strings.Fields(line), true
	default:
		fields = strings.Split(line, separator)
	}
	for i := range fields {
		fields[i] = strings.TrimSpace(fields[i])
	}
	return fields, true
}

var blanksAfterQuote = textfile.Pattern(`" +([,;|\t]|$)`)

func trimEnd(fields []string) []string {
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}
