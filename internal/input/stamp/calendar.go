package stamp

import (
	"fmt"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/input/textfile"
)

var (
	// plainDates can be read in only one way. With dots, the day comes first wherever they are used.
	plainDates = []string{
		"2006-1-2", "2006/1/2", "2006.1.2", "20060102", "2.1.2006", "2/Jan/2006", "2-Jan-2006", "2-Jan-06", "2 Jan 2006", "2 January 2006",
		"Jan 2 2006", "Jan 2, 2006", "January 2, 2006", "Mon, 2 Jan 2006", "Mon Jan 2 2006",
	}
	orderedDates = map[Format][]string{
		DayFirst:   {"2/1/2006", "2-1-2006", "2/1/06", "2-1-06", "2.1.06"},
		MonthFirst: {"1/2/2006", "1-2-2006", "1/2/06", "1-2-06"},
		YearFirst:  {"06/1/2", "06-1-2", "06.1.2"},
	}
	clocks = []string{"15:04:05", "15:04", "3:04:05 PM", "3:04 PM", "3:04:05PM", "3:04PM", "150405"}
	zones  = []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " Z07", " Z0700 MST", " GMTZ0700"}
	// zoneHours leaves out names that several zones have, such as CST, IST and BST.
	zoneHours = map[string]int{
		"UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11,
		"EDT": -4, "EST": -5, "CDT": -5, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8,
	}

	yearLast   = textfile.Pattern(`^\d\d?[./-]\d\d?[./-]\d\d(\d\d)?\b`)
	dottedDate = textfile.Pattern(`^\d+\.\d\d?\.\d+$`)
)

// NeedsOrder reports whether a date does not begin with a year of four digits, and so could be read in several ways.
func NeedsOrder(text string) bool { return yearLast().MatchString(text) }

// IsTimeOfDay reports whether text begins with hours and a colon.
func IsTimeOfDay(text string) bool {
	return len(text) > len("23:") && (text[1] == ':' || text[2] == ':')
}

// calendar reads dates. It tries the last date and the last layout first, as a file keeps to them.
type calendar struct {
	order    Format
	date     string
	midnight time.Time
	clock    string // the layout
}

func (c *calendar) parse(text string) (Stamp, error) {
	date, clock := cutClock(text)
	sinceMidnight, ok := c.parseClock(clock)
	// Alone, 12:30 could as well be minutes and seconds.
	if !ok || date == "" && len(clock) <= len("12:30") || !c.parseDate(date) {
		return Stamp{}, c.refusal(text)
	}
	t := c.midnight.Add(sinceMidnight)
	return Stamp{t.Unix()*1e9 + int64(t.Nanosecond()), float64(t.Unix()), date == ""}, nil
}

func (c *calendar) refusal(text string) error {
	hint := ""
	switch {
	case orderedDates[c.order] != nil:
		return fmt.Errorf("expected a date that is %s, not %s", c.order, textfile.Quote(text))
	case NeedsOrder(text):
		hint = " (the year comes first, as day and month could be either way round)"
	}
	return fmt.Errorf("expected a number, or a date such as 2024-01-31 12:00:00, not %s%s", textfile.Quote(text), hint)
}

// cutClock parts a date from the time of day after it. Either may be missing.
func cutClock(text string) (date, clock string) {
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		if basic := len("20240131"); len(text) > basic && text[basic] == 'T' {
			return text[:basic], text[basic+1:]
		}
		return text, ""
	}
	date = strings.TrimRight(text[:colon], "0123456789")
	if colon-len(date) > len("23") { // a web server's 31/Jan/2024:12:00:00
		return text[:colon], text[colon+1:]
	}
	date, clock = strings.TrimRight(date, " T,_@"), text[len(date):]
	if year := len(clock) - len(" 2024"); year > 0 && clock[year] == ' ' && strings.Trim(clock[year+1:], "0123456789") == "" { // C's Wed Jan 31 12:00:00 2024
		return date + clock[year:], clock[:year]
	}
	return date, clock
}

func (c *calendar) parseDate(date string) bool {
	if date == "" {
		c.date, c.midnight = "", time.Unix(0, 0)
	}
	if date == c.date {
		return true
	}
	for _, layouts := range [][]string{orderedDates[c.order], plainDates} {
		for _, layout := range layouts {
			if t, err := time.Parse(layout, date); err == nil {
				c.date, c.midnight = strings.Clone(date), t
				return true
			}
		}
	}
	return false
}

func (c *calendar) parseClock(clock string) (sinceMidnight time.Duration, ok bool) {
	if clock == "" {
		return 0, true
	}
	clock = strings.ToUpper(strings.ReplaceAll(clock, "\u202f", " "))                // the narrow blank before AM
	if before, _, _ := strings.Cut(clock, " ("); strings.ContainsAny(before, "+-") { // JavaScript names the zone after its offset
		clock = before
	}
	var ahead time.Duration
	if blank := strings.LastIndexByte(clock, ' '); blank > 0 && !strings.ContainsAny(clock, "+-") {
		if hours, known := zoneHours[clock[blank+1:]]; known {
			clock, ahead = clock[:blank], time.Duration(hours)*time.Hour
		}
	}
	t, err := time.ParseInLocation(c.clock, clock, time.UTC)
	for i := 0; err != nil && i < len(clocks)*len(zones); i++ {
		c.clock = clocks[i/len(zones)] + zones[i%len(zones)]
		t, err = time.ParseInLocation(c.clock, clock, time.UTC)
	}
	return t.Sub(time.Date(0, time.January, 1, 0, 0, 0, 0, time.UTC)) - ahead, err == nil
}
