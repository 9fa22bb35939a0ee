package reading

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/sim"
)

// Time and Date begin and end the columns of every Schema.
var (
	Time = table.Column{
		Name: "time", Measured: true, Decisive: true,
		Names: table.Classes("time | timestamp | ts t datetime | gps_time request_time req_time op_time arrival_time arrival clock_time | " +
			"time_utc utc unix_time epoch | seconds sim_time simulation_time timestep recorded_at tracked_at BaseDateTime | date relative_unix"),
		Hints: strings.Fields("time timestamp ts datetime date elapsed utc epoch seconds"),
	}
	Date = table.Column{Name: "date", Names: table.Classes("date | day")}
)

// A column of times of day goes before one of bare dates, whatever their names.
const (
	rankClock     = 20
	rankBareDates = 25
)

// Times returns the readings of the time: its place, that of a date beside it, and its form. A column of
// plain numbers without a known name has the first basis if its name hints at a time, and otherwise the second.
func (t *Table) Times(hinted, other Basis) (parts []Reading) {
	for _, clock := range t.clocks(hinted, other) {
		for _, dated := range Combine([]Reading{clock}, t.dates(clock.Places[timeColumn])) {
			parts = append(parts, t.InEachForm(dated)...)
		}
	}
	return parts
}

// InEachForm returns a reading once for each way in which its times could be written.
func (t *Table) InEachForm(r Reading) []Reading { return Combine([]Reading{r}, t.forms(r)) }

func (t *Table) clocks(hinted, other Basis) []Reading {
	named := t.Suggested(timeColumn, isTime)
	if t.Given[timeColumn] != "" {
		return named
	}
	for _, date := range t.Suggested(t.dateColumn(), nil) {
		place := date.Places[t.dateColumn()]
		if t.Given[t.dateColumn()] != "" && place > 0 && (named == nil || named[0].Rank > 0) { // the user's date may hold the time too
			named = slices.Insert(named, 0, Part(timeColumn, place, 0, Named))
		}
	}
	isBare := func(r Reading) bool { return t.Holds(r.Places[timeColumn], isBareDate) }
	sure := slices.ContainsFunc(named, func(r Reading) bool { return !isBare(r) && t.Holds(r.Places[timeColumn], isTime) })
	for i := range named {
		if isBare(named[i]) {
			named[i].Rank = rankBareDates
		}
	}
	for _, clock := range t.Unnamed(timeColumn, isTime, hinted, other) {
		switch place := clock.Places[timeColumn]; {
		case t.Holds(place, isBareDate) && t.Holds(place, stamp.IsDate):
			clock.Basis, clock.Rank = Guessed, rankBareDates+1
		case t.Holds(place, stamp.IsDate), t.Holds(place, isEpoch) && (clock.Rank == RankHinted || t.Holds(place, isHuge) || t.rises(place)):
			clock.Basis, clock.Rank = Guessed, rankClock+clock.Rank/RankUnnamed
		case sure:
			continue
		case slices.Contains([]string{"s", "ms", "us", "ns"}, t.Unit(place)) && clock.Rank == RankUnnamed:
			clock.Basis, clock.Rank = hinted, RankHinted
		}
		named = append(named, clock)
	}
	if slices.ContainsFunc(named, func(r Reading) bool { return t.Holds(r.Places[timeColumn], stamp.IsTimeOfDay) }) {
		return slices.DeleteFunc(named, isBare) // they are its dates
	}
	return named
}

// dates returns the places at which the date of a time may be.
func (t *Table) dates(clock int) []Reading {
	column := t.dateColumn()
	named := slices.DeleteFunc(t.Suggested(column, nil), func(r Reading) bool { return r.Places[column] == clock })
	isTimeOfDay := t.Holds(clock, stamp.IsTimeOfDay)
	switch {
	case clock == 0 || !isTimeOfDay && t.Holds(clock, stamp.IsDate):
	case len(named) > 0:
		return []Reading{Part(column, named[0].Places[column], 0, Named)}
	case isTimeOfDay:
		var parts []Reading
		for _, date := range t.Unnamed(column, isBareDate, Named, Named) {
			parts = append(parts, Part(column, date.Places[column], 0, Named))
		}
		if parts == nil || t.Header != nil {
			parts = append(parts, Reading{})
		}
		return parts
	}
	return []Reading{{}}
}

// forms returns the ways in which the times at a reading's places could be written.
func (t *Table) forms(r Reading) []Reading {
	clock, date := r.Places[timeColumn], r.Places[t.dateColumn()]
	values, given := t.Values(clock), t.GivenForm
	as := func(format stamp.Format) Reading { return Reading{Form: stamp.Form{Unit: given.Unit, Format: format}} }
	switch {
	case given.Format != "" || len(values) == 0:
		return []Reading{{Form: given}}
	case slices.ContainsFunc(values, stamp.NeedsOrder) || stamp.IsTimeOfDay(values[0]) && slices.ContainsFunc(t.Values(date), stamp.NeedsOrder):
		return []Reading{as(stamp.DayFirst), as(stamp.MonthFirst), as(stamp.YearFirst)}
	case strings.Contains(t.Unit(clock), "mmss") && !stamp.IsDate(values[0]):
		return []Reading{as(stamp.Packed)}
	case given.Unit != 0 || t.Unit(clock) != "" || stamp.IsDate(values[0]):
		return []Reading{{Form: given}}
	}
	isPacked := stamp.MayBePacked(values)
	unit := epochUnit(values[0])
	switch {
	case isPacked && isHuge(values[0]):
		return []Reading{as(stamp.Packed)}
	case isPacked:
		return []Reading{{}, {Form: stamp.Form{Format: stamp.Packed}, Rank: 1, Basis: Guessed}}
	case unit != 0 && unit != time.Second:
		return []Reading{{Form: stamp.Form{Unit: unit}, Basis: Guessed}}
	}
	return []Reading{{}}
}

// GuessesForm reports whether a reading takes bare numbers for something other than seconds, without the user's word.
func (t *Table) GuessesForm(r Reading) bool {
	return r.Form.Unit != t.GivenForm.Unit || r.Form.Format == stamp.Packed && t.GivenForm.Format == ""
}

// AssumesSeconds reports whether a reading's times are bare numbers, whose unit neither the user nor the header gives.
func (t *Table) AssumesSeconds(r Reading) bool {
	clock := r.Places[timeColumn]
	return r.Form == stamp.Form{} && t.Unit(clock) == "" && t.Holds(clock, IsNumber)
}

// otherUnits returns a reading of bare numbers in each longer or each shorter unit that it may have been mistaken for.
func (t *Table) otherUnits(r Reading, longer bool) (others []Reading) {
	if !t.AssumesSeconds(r) {
		return nil
	}
	units := []time.Duration{time.Millisecond, time.Microsecond, time.Nanosecond}
	if longer {
		units = []time.Duration{time.Minute, time.Hour, 24 * time.Hour}
	}
	for _, unit := range units {
		others = append(others, Reading{r.Places, stamp.Form{Unit: unit}, r.Rank + 1, Offered})
	}
	return others
}

// epochUnit returns the unit in which a number is a date of our time, or 0.
func epochUnit(text string) time.Duration {
	const from, to, since1601 = 6.3e8, 2.6e9, 11644473600 // 1990 to 2052, in seconds since 1970
	for _, unit := range []time.Duration{time.Second, time.Millisecond, time.Microsecond, time.Nanosecond, 100 * time.Nanosecond} {
		seconds := float64(Number(text) * unit.Seconds())
		if unit == 100*time.Nanosecond { // Windows counts so
			seconds -= since1601
		}
		if seconds > from && seconds < to {
			return unit
		}
	}
	return 0
}

func isEpoch(text string) bool {
	_, isPacked := stamp.Unpack(text)
	return epochUnit(text) != 0 || isPacked && isHuge(text)
}

// isHuge reports whether a number is too large for seconds.
func isHuge(text string) bool { return Number(text) > 1e11 }

func (t *Table) rises(place int) bool {
	values := t.Values(place)
	return values[0] != values[len(values)-1] && slices.IsSortedFunc(values, strings.Compare)
}

func isTime(text string) bool {
	_, err := stamp.Parse(text)
	return err == nil || IsNumber(text) || stamp.NeedsOrder(text)
}

func isBareDate(text string) bool {
	_, isPacked := stamp.Unpack(text)
	return isPacked && len(text) == len("yyyymmdd") && !strings.Contains(text, ".") || stamp.IsDate(text) && isTime(text) && !strings.ContainsAny(text, ":T")
}

// Order counts the steps in time from one row to the next. Most files list rows oldest first, or newest first.
type Order struct{ rises, falls int }

// Step takes in one step.
func (o *Order) Step(by sim.Time) {
	if by > 0 {
		o.rises++
	} else if by < 0 {
		o.falls++
	}
}

// IsJumbled reports whether over a quarter of the steps go against the others.
func (o Order) IsJumbled() bool { return 4*min(o.rises, o.falls) > o.rises+o.falls }

// IsOrderly reports whether there are several steps, and hardly any goes against the others.
func (o Order) IsOrderly() bool { return 20*min(o.rises, o.falls) < o.rises+o.falls-3 }

// Number returns NaN for a field that is none. It may have a decimal comma.
func Number(text string) float64 {
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil || math.IsInf(value, 0) {
		return math.NaN()
	}
	return value
}

// IsNumber reports whether Number can read a field.
func IsNumber(text string) bool { return !math.IsNaN(Number(text)) }
