package movefile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/input/reading"
	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
)

// suggestByOrder is for a table without a header. Custom stands in for names: the time and the id come
// first, and the position after them. Any other order is a guess.
func suggestByOrder(t *reading.Table, inFolder bool) []reading.Reading {
	if isCabs(t) && !t.HasGiven() {
		return t.InEachForm(reading.Reading{Places: table.Places{latColumn: 1, lonColumn: 2, timeColumn: 4}})
	}
	ids := append(t.Suggested(idColumn, nil), t.Unnamed(idColumn, isID, reading.Guessed, reading.Guessed)...)
	if t.Given[idColumn] == "" {
		ids = append(ids, reading.Reading{Rank: reading.RankUnnamed, Basis: reading.Guessed})
	}
	leads, all := reading.Combine(t.Times(reading.Guessed, reading.Guessed), ids), []reading.Reading{}
	for _, lead := range leads {
		all = append(all, customary(t, lead, inFolder)...)
	}
	const enough = 10 // rows, to bear out a guess
	isShort := len(t.Values(1)) < enough
	for _, guess := range reading.Combine(leads, positions(t)) {
		if isShort && guess.Basis == reading.Guessed {
			guess.Basis = reading.Offered
		}
		if !slices.ContainsFunc(all, func(r reading.Reading) bool { return r.Basis == reading.Named && sameFields(r, guess) }) {
			all = append(all, guess)
		}
	}
	return all
}

// sameFields reports whether two readings differ at most in what kind of position they see in the same fields.
func sameFields(a, b reading.Reading) bool {
	first := func(r reading.Reading) int {
		return max(r.Places[xColumn], min(r.Places[latColumn], r.Places[lonColumn]), r.Places[pointColumn])
	}
	return a.Places[timeColumn] == b.Places[timeColumn] && a.Places[idColumn] == b.Places[idColumn] && first(a) == first(b)
}

// customary completes a reading of the time and the id, if those fill the first fields.
func customary(t *reading.Table, lead reading.Reading, inFolder bool) (all []reading.Reading) {
	clock, id, next := lead.Places[timeColumn], lead.Places[idColumn], 1
	for slices.Contains(lead.Places[:], next) {
		next++
	}
	isDated := t.Holds(clock, isDate)
	isOwnFile := t.Given[idColumn] == reading.None || inFolder && t.Values(next+2) == nil
	if next <= slices.Max(lead.Places[:]) || id == 0 && !isOwnFile || slices.ContainsFunc(t.Given[xColumn:pointColumn+1], isPlaced) {
		return nil
	}
	add := func(position reading.Reading, rank int) {
		r := reading.Combine([]reading.Reading{lead}, []reading.Reading{position})[0]
		r.Rank, r.Basis = rank, position.Basis
		if t.GuessesForm(r) {
			r.Rank, r.Basis = rank+1, reading.Guessed
		}
		if id > 0 && id < clock && !isDated {
			r.Rank += idFirstRank(t, clock)
		}
		all = append(all, r)
	}
	switch {
	case t.Holds(next, isPoint):
		add(reading.Part(pointColumn, next, 0, reading.Named), 0)
	case !t.Holds(next, isCoordinate) || !t.Holds(next+1, isCoordinate):
	case isDated && holdsAngles(t, next, isNumber): // as of T-Drive
		for i, position := range bothWays(t, next, reading.Named) {
			add(position, 2*i)
		}
	case holdsAngles(t, next, isExact) || !slices.ContainsFunc(neighbours(t, reading.Named), isInDegrees):
		add(pairAt(xColumn, yColumn, next, reading.Named), 0)
	}
	return all
}

// idFirstRank puts "id time" after "time id", unless the second field counts from 1970, or it alone has
// a decimal point while the first counts the nodes, as BonnMotion writes them.
func idFirstRank(t *reading.Table, clock int) int {
	hasPoint := func(text string) bool { return strings.ContainsAny(text, ".,") }
	isLarge := func(text string) bool { return number(text) > 1e8 }
	ids, times := slices.Compact(t.Values(1)), t.Values(clock)
	counts := t.Width == 4 && len(ids) > 1 && number(ids[0]) <= 1 && times != nil && number(times[0]) == 0
	for i, id := range ids {
		counts = counts && !hasPoint(id) && number(id) == number(ids[0])+float64(i)
	}
	if t.Holds(clock, isLarge) && !t.Holds(1, isLarge) || counts && t.Holds(clock, hasPoint) {
		return -2
	}
	return 2
}

func isInDegrees(r reading.Reading) bool { return r.Places[latColumn] > 0 }

// isExact reports whether a number is written as a GPS receiver writes an angle, and as speeds are not.
func isExact(text string) bool {
	_, decimals, _ := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	return len(strings.TrimRight(decimals, "0")) >= 3 && math.Abs(number(text)) > 1
}

// holdsAngles reports whether most first rows have, at a place and the next, two angles within a degree
// of one spot. Any row may be a false fix.
func holdsAngles(t *reading.Table, place int, fits func(string) bool) bool {
	var spots sampled
	rows := 0
	for _, row := range t.Cells() {
		if len(row) <= place || number(row[place-1]) == 0 && number(row[place]) == 0 {
			continue
		}
		rows++
		a, b := number(row[place-1]), number(row[place])
		isRound := a == math.Trunc(a) && b == math.Trunc(b)
		if fits(row[place-1]) && fits(row[place]) && !isRound && (isOnEarth(a, b) || isOnEarth(b, a)) {
			spots.samples = append(spots.samples, mobility.Sample{Point: mobility.Point{X: a, Y: b}})
		}
	}
	if spots.samples == nil {
		return false
	}
	middle, near := medianOf([]*sampled{&spots}), 0
	for _, s := range spots.samples {
		if math.Abs(math.Remainder(s.X-middle.X, 360)) < 1 && math.Abs(math.Remainder(s.Y-middle.Y, 360)) < 1 {
			near++
		}
	}
	return 2*near > rows
}

func isOnEarth(longitude, latitude float64) bool {
	return math.Abs(longitude) <= 180 && math.Abs(latitude) <= 90
}

// isWaypoints reports whether the lines could be BonnMotion's: numbers between blanks, in threes or
// in fours, whose times do not fall.
func isWaypoints(head []string) bool {
	content := textfile.Content(head)
	return slices.ContainsFunc([]int{3, 4}, func(width int) bool {
		longest := 0
		for _, line := range content {
			words := wordsOf(line)
			if len(words)%width != 0 || !isNumbers(words) || len(words) > width && number(words[width]) < number(words[0]) {
				return false
			}
			longest = max(longest, len(words))
		}
		return longest != 4
	})
}

// isCabs knows cabspotting's rows: latitude, longitude, whether there is a fare, and seconds since 1970.
func isCabs(t *reading.Table) bool {
	row := t.FirstRow()
	return t.Header == nil && len(row) == 4 && isAngles(row[0], row[1]) && (row[2] == "0" || row[2] == "1") && number(row[3]) > 1e8
}

func isAngles(latitude, longitude string) bool {
	return isOnEarth(number(longitude), number(latitude)) && (!isWhole(latitude) || !isWhole(longitude))
}

// turnCounter tells apart the cabs of files that were joined. Each file keeps to one order of time,
// so a step against that order begins the next.
type turnCounter struct {
	last         stamp.Stamp
	started      bool
	rising       bool
	steps, turns int
}

func (c *turnCounter) cab(at stamp.Stamp) string {
	step, _ := at.Since(c.last, Latest)
	if c.started && step != 0 {
		c.rising = c.rising || c.steps == 0 && step > 0
		c.steps++
		if c.rising != (step > 0) {
			c.turns++
		}
	}
	c.last, c.started = at, true
	return strconv.Itoa(c.turns)
}

func number(text string) float64 { return reading.Number(text) }
func isNumber(text string) bool  { return reading.IsNumber(text) }

func isNumbers(fields []string) bool {
	return !slices.ContainsFunc(fields, func(text string) bool { return !isNumber(text) })
}

func isWhole(text string) bool {
	_, err := strconv.ParseUint(strings.TrimPrefix(text, "-"), 10, 64)
	return err == nil
}
