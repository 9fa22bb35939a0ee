package stamp

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/sim"
)

// Format says how to take times that could be taken in several ways.
type Format string

// The values of the keys time_format.
const (
	Auto       Format = "auto"
	DayFirst   Format = "day-first"
	MonthFirst Format = "month-first"
	YearFirst  Format = "year-first"
	// Packed is hhmmss, yyyymmdd, yyyymmddhhmmss and the like.
	Packed Format = "packed"
)

// Form is how a column's times are written. Its zero value takes them as they stand.
type Form struct {
	// Unit is that of bare numbers. If it is 0, the header says, or it is a second.
	Unit   time.Duration
	Format Format
}

// Clock reads the times of one file, row by row.
type Clock struct {
	Form
	// UnitKey is the key by which the user can give the unit.
	UnitKey string

	calendar    calendar
	firstDate   string
	datesUnread bool // the first row's date cannot be read, which does no harm while it is the only one
	last        Stamp
	started     bool
	leapt, fell bool // a time of day has been over 12 hours after the one before; has been before it

	numbers     int  // rows that have a bare number for their time
	datesDiffer bool // beside small numbers
	packing     packing
}

// ForNextFile returns a clock for another file of the same folder. It keeps the evidence on the times.
func (c *Clock) ForNextFile(form Form, unitKey string) Clock {
	return Clock{Form: form, UnitKey: unitKey, numbers: c.numbers, datesDiffer: c.datesDiffer, packing: c.packing}
}

// InAssumedSeconds reports whether the times were bare numbers, for which nothing gave a unit.
func (c *Clock) InAssumedSeconds() bool { return c.numbers > 0 && c.Unit == 0 }

// Review returns what speaks against the way in which the times so far were taken, and whether that rules it out.
func (c *Clock) Review() (doubt string, certain bool) {
	switch likely, sure := c.packing.judge(); {
	case likely && (c.Unit == 0 || c.packing.hasDates && sure):
		return "the times step like digits of a clock or a date (hhmmss or yyyymmddhhmmss), and not like seconds", (sure || c.datesDiffer && !c.packing.short) && c.Unit == 0
	case c.datesDiffer:
		return "the dates are not used, as the times are numbers and not times of day such as 09:30:00", false
	}
	return "", false
}

// Row returns the time in one column of a row, together with the date in another if the table has that.
func (c *Clock) Row(row *table.Row, timeColumn, dateColumn int) (Stamp, error) {
	text, date := row.Text(timeColumn), row.Text(dateColumn)
	if !c.started {
		c.firstDate = date
	}
	if IsDate(text) {
		return c.onDate(date, text)
	}
	text, err := row.Number(timeColumn)
	if err != nil {
		return Stamp{}, err
	}
	if c.Format == Packed {
		unpacked, ok := Unpack(text)
		if !ok {
			return Stamp{}, fmt.Errorf("expected digits such as hhmmss or yyyymmddhhmmss, not %s", textfile.Quote(text))
		}
		return c.onDate(date, unpacked)
	}
	if unit := row.Unit(timeColumn); c.Unit == 0 && unit != "" {
		c.Unit, err = keys.Duration("1" + unit)
		if err != nil || c.Unit == 0 {
			return Stamp{}, fmt.Errorf("the header's unit %s is unknown; %s", textfile.Quote(unit), c.unitAdvice())
		}
	}
	s, err := c.Read(text)
	const withinADay = 240000 // also if it is written as hhmmss
	c.datesDiffer = c.datesDiffer || date != c.firstDate && s.roughly < withinADay
	c.packing.add(text)
	return s, err
}

func (c *Clock) unitAdvice() string {
	if c.UnitKey == "" {
		return "write seconds, or dates"
	}
	return "set " + c.UnitKey + ", such as to 1ms, 1us or 1ns"
}

func (c *Clock) onDate(date, text string) (Stamp, error) {
	if !IsTimeOfDay(text) || date == "" && c.firstDate == "" || c.datesUnread && date == c.firstDate {
		return c.Read(text)
	}
	c.calendar.order = c.Format
	s, err := c.calendar.parse(date + " " + text)
	switch {
	case err != nil && !c.started && !NeedsOrder(date):
		c.datesUnread = true
		return c.Read(text)
	case err == nil && c.datesUnread:
		return c.calendar.parse(c.firstDate + " " + text) // for its error
	}
	c.started = true
	return s, err
}

// Read returns the time of a number, a date or a time of day.
func (c *Clock) Read(text string) (Stamp, error) {
	s, err := c.parse(text)
	if err != nil {
		return s, err
	}
	if c.started && s.dateless && c.passesMidnight(s) {
		return s, fmt.Errorf("%s may be on the next day, or the day before; give the date too", textfile.Quote(text))
	}
	c.last, c.started = s, true
	return s, nil
}

// passesMidnight judges the step to a time of day. Rows may be a little out of order, or newest first.
func (c *Clock) passesMidnight(s Stamp) bool {
	hours := (s.roughly - c.last.roughly) / time.Hour.Seconds()
	c.leapt = c.leapt || hours > 12
	c.fell = c.fell || hours < 0
	return hours < -1 || hours > 23 || c.leapt && c.fell
}

func (c *Clock) parse(text string) (Stamp, error) {
	if IsDate(text) {
		c.calendar.order = c.Format
		return c.calendar.parse(text)
	}
	s, isNumber := ofNumber(text, cmp.Or(c.Unit, time.Second))
	if !isNumber {
		d, err := keys.Duration(text)
		return Of(sim.Time(d)), err
	}
	c.numbers++
	const latest = 1e11 // as seconds since 1970 the year 5138, and as milliseconds 1973
	if c.Unit == 0 && math.Abs(s.roughly) > latest {
		return Stamp{}, fmt.Errorf("%s is too large for seconds; %s", textfile.Quote(text), c.unitAdvice())
	}
	return s, nil
}
