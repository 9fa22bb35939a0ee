// Package stamp reads the times in users' files: numbers from any origin, dates and times of day.
package stamp

import (
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/sim"
)

// Stamp is a time from any origin. A date counts from 1970, and a time of day from midnight.
//
// A float64 would round away the nanoseconds of a date, and an int64 cannot hold all dates, so the
// exact part may wrap round: differences are right all the same.
type Stamp struct {
	nanoseconds int64
	roughly     float64 // seconds
	dateless    bool    // a time of day
}

// Of returns the stamp of a time that is counted from 0.
func Of(t sim.Time) Stamp { return Stamp{nanoseconds: int64(t), roughly: t.Seconds()} }

// Add returns the stamp that is d later.
func (s Stamp) Add(d sim.Time) Stamp {
	return Stamp{nanoseconds: s.nanoseconds + int64(d), roughly: s.roughly + d.Seconds()}
}

// Since returns the time from origin to s, unless the two are more than limit seconds apart.
func (s Stamp) Since(origin Stamp, limit float64) (sim.Time, bool) {
	return sim.Time(s.nanoseconds - origin.nanoseconds), math.Abs(s.roughly-origin.roughly) <= limit
}

// In seconds since 1970.
const year1880, year1950, year1990, year2100 = -2.8e9, -6.3e8, 6.3e8, 4.1e9

// IsDated reports whether the stamp looks like a date. Programs fill in 1900 where a time has no date.
func (s Stamp) IsDated() bool {
	return s.roughly > year1990 && s.roughly < year2100 || s.roughly > year1880 && s.roughly < year1950
}

// OnDayOf returns a time of day on the date of origin, if that has one. Any other stamp stays.
func (s Stamp) OnDayOf(origin Stamp) Stamp {
	if !s.dateless || !origin.IsDated() {
		return s
	}
	const day = 86400
	return s.Add(sim.Time(math.Floor(origin.roughly/day)) * day * 1e9)
}

// String returns seconds, or a date in UTC if they look like seconds since 1970. Parse reads both.
func (s Stamp) String() string {
	if s.IsDated() {
		return time.Unix(0, s.nanoseconds).UTC().Format(time.RFC3339Nano)
	}
	if math.Abs(s.roughly) > year2100 {
		return strconv.FormatFloat(s.roughly, 'f', -1, 64) + "s"
	}
	return sim.Time(s.nanoseconds).String()
}

// Parse reads what a user types: seconds, a time with a unit, a date or a time of day.
func Parse(text string) (Stamp, error) {
	text = strings.TrimSpace(text)
	if IsDate(text) {
		return new(calendar).parse(text)
	}
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	unit, err := keys.Duration("1" + text[len(digits):])
	s, isNumber := ofNumber(strings.TrimSpace(digits), unit)
	if err == nil && isNumber {
		return s, nil
	}
	d, err := keys.Duration(text)
	return Of(sim.Time(d)), err
}

// IsDate reports whether text is written as a date or a time of day, and not as a number.
func IsDate(text string) bool {
	const basic = len("20240131") // ISO 8601 without dashes
	return strings.ContainsAny(text, ":/") || strings.Count(text, "-") > 1 && !strings.Contains(text, "e-") && !strings.Contains(text, "E-") ||
		strings.Count(text, ".") == 2 && dottedDate().MatchString(text) || len(text) > basic && text[basic] == 'T'
}

// ofNumber reads a number of units, from its digits if they are plain.
func ofNumber(text string, unit time.Duration) (Stamp, bool) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(math.Abs(value) < math.MaxInt64) {
		return Stamp{}, false
	}
	whole, fraction := splitNumber(text, value)
	nanoseconds := whole*int64(unit) + int64(math.Round(fraction*float64(unit)))
	return Stamp{nanoseconds: nanoseconds, roughly: float64(value * unit.Seconds())}, true
}

// splitNumber returns the parts of a number before and after its point.
func splitNumber(text string, value float64) (whole int64, fraction float64) {
	before, after, _ := strings.Cut(text, ".")
	whole, err := strconv.ParseInt(before, 10, 64)
	if err != nil || strings.ContainsAny(after, "eE") {
		rough, fraction := math.Modf(value)
		return int64(rough), fraction
	}
	if after != "" {
		fraction, _ = strconv.ParseFloat("."+after, 64) // it parsed as part of value
	}
	return whole, math.Copysign(fraction, value)
}

// Start is the value of a key that says which time of a file is the run's time 0. It may be unset.
type Start struct {
	Stamp
	IsSet bool
}

// UnmarshalText reads what Parse does, or nothing.
func (s *Start) UnmarshalText(text []byte) error {
	*s = Start{}
	if len(text) == 0 {
		return nil
	}
	at, err := Parse(string(text))
	*s = Start{at, true}
	return err
}

func (s *Start) String() string {
	if !s.IsSet {
		return ""
	}
	return s.Stamp.String()
}
