package reading

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

// None is the user's word for a column that is not to be read.
const None = "none"

// Parse reads "time=ts, key=3", or the same as a YAML mapping, into the user's word on each column.
func (s *Schema) Parse(text string, given []string) error {
	clear(given)
	for name, place := range Pairs(text) {
		if column := s.Called(name); column >= 0 && given[column] != "" {
			return fmt.Errorf("the column %s is given twice", s.Columns[column].Name)
		}
		if err := s.Give(name, place, given); err != nil {
			return err
		}
	}
	return nil
}

// Give notes where the user says that one column is.
func (s *Schema) Give(name, place string, given []string) error {
	column := s.Called(name)
	number, err := strconv.Atoi(place)
	switch {
	case place == "" || err == nil && number < 1 || strings.Contains(place, ","):
		return fmt.Errorf("expected pairs such as time=ts or time=3, with numbers from 1, not %s", textfile.Quote(name+"="+place))
	case column < 0:
		var names []string
		for _, known := range s.Columns {
			names = append(names, known.Name)
		}
		return fmt.Errorf("unknown column %s%s", textfile.Quote(name), textfile.OneOf(name, names))
	}
	given[column] = place
	return nil
}

// Called returns the column that has a name, or −1.
func (s *Schema) Called(name string) int {
	if own := slices.IndexFunc(s.Columns, func(c table.Column) bool { return strings.EqualFold(c.Name, name) }); own >= 0 {
		return own
	}
	return slices.IndexFunc(s.Columns, func(c table.Column) bool { return c.Knows(name) })
}

// Text writes the user's word as Parse reads it.
func (s *Schema) Text(given []string) string {
	var pairs []string
	for column, place := range given {
		if place != "" {
			pairs = append(pairs, s.Columns[column].Name+"="+place)
		}
	}
	return strings.Join(pairs, ", ")
}

// Pairs yields the parts of "a=1, b=2", or of the same as a YAML mapping.
func Pairs(text string) iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		for pair := range strings.SplitSeq(strings.Trim(text, "{} "), ",") {
			name, value, found := strings.Cut(pair, "=")
			if !found {
				name, value, _ = strings.Cut(pair, ":")
			}
			if strings.TrimSpace(pair) != "" && !yield(trimQuotes(name), trimQuotes(value)) {
				return
			}
		}
	}
}

func trimQuotes(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`"'{}`, r) })
}
