package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/hopcache/hopcache/internal/input/textfile"
)

// Column is one that a reader wants.
type Column struct {
	// Name is what messages and keys call it.
	Name string
	// Names are what a header may call it, in classes from the most telling down. Classes makes them.
	Names [][]string
	// Hints are words that a header's name for it may contain, as "gps_timestamp" has "timestamp".
	Hints []string
	// Free marks a column of any text, in which a leading # need not begin a comment.
	Free bool
	// Measured marks a column whose name may end in a unit.
	Measured bool
	// Decisive marks a column whose absence is itself a choice, as a table without ids is one node.
	Decisive bool
}

// Classes parts a list of names, in which a bar ends each class.
func Classes(list string) (classes [][]string) {
	for class := range strings.SplitSeq(list, "|") {
		names := strings.Fields(class)
		for i, name := range names {
			names[i] = squeeze(name)
		}
		classes = append(classes, names)
	}
	return classes
}

// Called returns the column under one name alone.
func (c Column) Called(name string) Column {
	c.Names, c.Hints = [][]string{{squeeze(name)}}, nil
	return c
}

// Knows reports whether a header may call the column so.
func (c Column) Knows(field string) bool { return c.rank(nameOf(field)) >= 0 }

// classSize is more than the names in any class.
const classSize = 100

// rank orders the column's names, and is −1 for any other.
func (c Column) rank(n name) int {
	for class, names := range c.Names {
		for i, known := range names {
			if known == n.whole || c.Measured && known == n.bare {
				return class*classSize + i
			}
		}
	}
	return -1
}

// Match is a place whose name in the header suggests a column.
type Match struct{ Place, Class int }

// Named returns the places that have one of a column's names, in the order of those.
func (s *Sheet) Named(c Column) (matches []Match) {
	for i, name := range s.names {
		if rank := c.rank(name); rank >= 0 {
			matches = append(matches, Match{i + 1, rank})
		}
	}
	slices.SortStableFunc(matches, func(a, b Match) int { return cmp.Compare(a.Class, b.Class) })
	for i := range matches {
		matches[i].Class /= classSize
	}
	return matches
}

// First returns the place of each column's best name, for a format whose names leave no doubt. Its error is for a name that comes twice.
func (s *Sheet) First(columns []Column) (places Places, err error) {
	for i, column := range columns {
		matches := s.Named(column)
		if matches == nil {
			continue
		}
		places[i] = matches[0].Place
		if name := s.Name(places[i]); len(s.Named(column.Called(name))) > 1 {
			err = &textfile.LineError{Line: s.Line, Err: fmt.Errorf("the header has the column %s twice", name)}
		}
	}
	return places, err
}

// IsNamed reports whether a place has one of a column's names.
func (s *Sheet) IsNamed(c Column, place int) bool {
	return place > 0 && place <= len(s.names) && c.rank(s.names[place-1]) >= 0
}

// Hints reports whether the name of a place contains one of a column's Hints.
func (s *Sheet) Hints(c Column, place int) bool {
	if s.Header == nil {
		return false
	}
	words := strings.FieldsFunc(strings.ToLower(partWords(s.Header[place-1])), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(c.Hints, word) })
}

// Name returns what the header calls a place, or else "column 3" and the like.
func (s *Sheet) Name(place int) string {
	if place == 0 || place > len(s.Header) || s.Header[place-1] == "" {
		return "column " + strconv.Itoa(place)
	}
	return s.Header[place-1]
}

// Unit returns the unit that the header gives a place, in lower case, or "".
func (s *Sheet) Unit(place int) string {
	if place == 0 || place > len(s.Header) {
		return ""
	}
	return s.names[place-1].unit
}

// name is a field of a header: "Time (ms)" is timems as a whole, time when bare, and has the unit ms.
type name struct{ whole, bare, unit string }

var (
	// An unknown unit in brackets is kept, so that the values are refused rather than misread.
	unitInName = textfile.Pattern(`^(.+?)\s*(?:[(\[](.*)[)\]]|[ _/-](\pL+\d?))$`)
	wordJoint  = textfile.Pattern(`(\p{Ll})(\p{Lu})`)
	// unitWords has the spellings of each unit, which is the first of them.
	unitWords = []string{
		"ns nsec nanos nanosecond", "us µs usec micros microsecond", "ms msec millis millisec millisecond", "s sec second", "min minute",
		"h hr hour", "b byte", "kb", "mb", "m metre meter", "km kilometre kilometer", "cm", "mm", "ft feet", "deg degree", "rad radian",
		"e7 dege7", "e6", "semicircle",
	}
)

func nameOf(field string) name {
	n := name{whole: squeeze(field)}
	n.bare = n.whole
	const longest = 200 // bytes
	if len(field) > longest {
		return n
	}
	parts := unitInName().FindStringSubmatch(partWords(field))
	if parts == nil {
		return n
	}
	spelled := strings.ToLower(strings.TrimSpace(parts[2] + parts[3]))
	unit := shortUnit(strings.ReplaceAll(spelled, "_", ""))
	if parts[3] != "" && unit == "" {
		return n
	}
	n.bare = squeeze(parts[1])
	if !slices.Contains([]string{"utc", "gmt", "epoch", "unix"}, spelled) { // an origin is no unit
		n.unit = cmp.Or(unit, strings.ReplaceAll(spelled, "_", ""))
	}
	return n
}

// partWords makes "time_Ms" of "timeMs".
func partWords(field string) string { return wordJoint().ReplaceAllString(field, "${1}_$2") }

func shortUnit(spelled string) string {
	for _, spellings := range unitWords {
		words := strings.Fields(spellings)
		if slices.Contains(words, spelled) || len(spelled) > 3 && slices.Contains(words, strings.TrimSuffix(spelled, "s")) {
			return words[0]
		}
	}
	return ""
}

// squeeze makes "Client ID", "client_id" and "clientId" the same.
func squeeze(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}
