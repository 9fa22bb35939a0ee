// Package readingtest writes known rows as tables of many shapes, for the property tests of the readers.
package readingtest

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/sim"
)

// Column is one of a table that is to be written.
type Column struct {
	// Role is what a reader should take it for, or "" for a decoy.
	Role, Name string
	Value      func(row int) string
}

// Pick returns one of some choices.
func Pick[T any](rand *sim.Rand, choices ...T) T { return choices[rand.IntN(len(choices))] }

// Times returns the columns of some times in a form that it draws, and the keys that would state that form.
func Times(rand *sim.Rand, seconds func(row int) int) ([]Column, stamp.Form) {
	start := time.Date(2024, time.Month(1+rand.IntN(12)), 1+rand.IntN(28), rand.IntN(20), rand.IntN(60), 10*rand.IntN(6), 0, time.UTC)
	name := Pick(rand, "time", "Timestamp", "t", "datetime", "gps_time", "event_time", "Zeit", "when")
	number := func(name string, origin, scale int64) []Column {
		return []Column{{"time", name, func(row int) string { return fmt.Sprint((origin + int64(seconds(row))) * scale) }}}
	}
	dated := func(role, name, layout string) []Column {
		return []Column{{role, name, func(row int) string { return start.Add(time.Duration(seconds(row)) * time.Second).Format(layout) }}}
	}
	forms := []struct {
		columns []Column
		stamp.Form
	}{
		{number(name, 0, 1), stamp.Form{Unit: time.Second}},
		{number(name, start.Unix(), 1), stamp.Form{Unit: time.Second}},
		{number(name, start.Unix(), 1e3), stamp.Form{Unit: time.Millisecond}},
		{number(name, start.Unix(), 1e9), stamp.Form{Unit: time.Nanosecond}},
		{number(name, 100, 1e3), stamp.Form{Unit: time.Millisecond}},
		{number(name, 100, 1e6), stamp.Form{Unit: time.Microsecond}},
		{number(name+Pick(rand, "_ms", " (milliseconds)", "[msec]"), 0, 1e3), stamp.Form{Unit: time.Millisecond}},
		{dated("time", name, Pick(rand, time.RFC3339, time.DateTime, time.TimeOnly, "2006/01/02 03:04:05 PM", "02.01.2006 15:04:05")), stamp.Form{}},
		{dated("time", name, Pick(rand, "02/01/2006 15:04:05", "2-1-06 15:04:05")), stamp.Form{Format: stamp.DayFirst}},
		{dated("time", name, "1/2/2006 3:04:05 PM"), stamp.Form{Format: stamp.MonthFirst}},
		{dated("time", name, Pick(rand, "150405", "20060102150405")), stamp.Form{Format: stamp.Packed}},
		{append(dated("date", Pick(rand, "date", "Datum"), time.DateOnly), dated("time", name, time.TimeOnly)...), stamp.Form{}},
	}
	form := Pick(rand, forms...)
	return form.columns, form.Form
}

// Write returns a table with some of the decoys, and the value of the key columns that states its truth.
func Write(rand *sim.Rand, rows int, columns, decoys []Column) (text, truth string) {
	for _, decoy := range decoys {
		if rand.Chance(0.25) && !slices.ContainsFunc(columns, func(c Column) bool { return strings.EqualFold(c.Name, decoy.Name) }) {
			columns = append(columns, decoy)
		}
	}
	if rand.Chance(0.7) {
		for i := range columns {
			k := rand.IntN(i + 1)
			columns[i], columns[k] = columns[k], columns[i]
		}
	}
	var lines, pairs []string
	separator := Pick(rand, ",", ",", ";", "\t", "|")
	for row := -min(rand.IntN(6), 1); row < rows; row++ { // one table in six has no header
		fields := make([]string, len(columns))
		for i, column := range columns {
			if fields[i] = column.Name; row >= 0 {
				fields[i] = column.Value(row)
			}
		}
		lines = append(lines, strings.Join(fields, separator))
	}
	for i, column := range columns {
		if column.Role != "" {
			pairs = append(pairs, column.Role+"="+strconv.Itoa(i+1))
		}
	}
	return strings.Join(lines, "\n"), strings.Join(pairs, ", ")
}

// Offer is a reading that a message gives the flags for.
type Offer struct {
	Columns string
	stamp.Form
}

// Offers returns those in a message.
func Offers(message string) (offers []Offer) {
	flags := regexp.MustCompile(`--set '\w+\.columns=([^']*)'(?: --set \w+\.time_format=([a-z-]+))?(?: --set \w+\.time_unit=(\w+))?`)
	for _, parts := range flags.FindAllStringSubmatch(message, -1) {
		unit, _ := time.ParseDuration(parts[3]) // 0 if there is none
		offers = append(offers, Offer{parts[1], stamp.Form{Unit: unit, Format: stamp.Format(parts[2])}})
	}
	return offers
}
