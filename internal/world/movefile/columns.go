package movefile

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/reading"
	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

// The columns of a table of positions.
const (
	timeColumn = iota
	idColumn
	xColumn
	yColumn
	latColumn
	lonColumn
	pointColumn
	northSouthColumn
	eastWestColumn
	visibleColumn
	dateColumn
)

var schema = reading.Schema{Section: "mobility", Columns: []table.Column{
	timeColumn: reading.Time,
	idColumn: {
		Name: "id", Decisive: true, Hints: strings.Fields("id identifier"),
		Names: table.Classes("node node_id | vehicle_id veh_id taxi_id cab_id driver_id bus_id car_id person_id user_id device_id agent_id ped_id uav_id | " +
			"object_id uid mmsi icao24 individual-local-identifier | vehicle taxi cab driver bus car person user device agent | host | " +
			"track_id trajectory_id traj_id | trip_id track | id | name"),
	},
	xColumn:          {Name: "x", Measured: true, Hints: []string{"x", "easting"}, Names: table.Classes("x | x_m pos_x x_pos position_x x_position x_coord | easting")},
	yColumn:          {Name: "y", Measured: true, Hints: []string{"y", "northing"}, Names: table.Classes("y | y_m pos_y y_pos position_y y_position y_coord | northing")},
	latColumn:        {Name: "lat", Measured: true, Hints: strings.Fields("lat latitude"), Names: table.Classes("lat latitude | lat_deg gps_lat location-lat")},
	lonColumn:        {Name: "lon", Measured: true, Hints: strings.Fields("lon lng long longitude"), Names: table.Classes("lon longitude lng long | lon_deg gps_lon location-long")},
	pointColumn:      {Name: "point", Names: table.Classes("position | point | geometry | geom | location | wkt")},
	northSouthColumn: {Name: "ns", Names: table.Classes("n/s"), Hints: strings.Fields("lat latitude hemisphere")},
	eastWestColumn:   {Name: "ew", Names: table.Classes("e/w"), Hints: strings.Fields("lon long longitude hemisphere")},
	visibleColumn:    {Name: "visible", Names: table.Classes("visible")},
	dateColumn:       reading.Date,
}}

// Columns is a user's word on where the columns of a table of positions are: for each a name in the
// header, a number from 1, "none", or "" to look for it.
type Columns [dateColumn + 1]string

// UnmarshalText reads "time=ts, id=3", or the same as a YAML mapping.
func (c *Columns) UnmarshalText(text []byte) error { return c.check(schema.Parse(string(text), c[:])) }

// SetEntry says where one column is.
func (c *Columns) SetEntry(name, place string) error { return c.check(schema.Give(name, place, c[:])) }

func (c *Columns) check(err error) error {
	kinds := 0
	for _, given := range [][]string{c[xColumn : yColumn+1], c[latColumn : lonColumn+1], c[pointColumn : pointColumn+1]} {
		if slices.ContainsFunc(given, isPlaced) {
			kinds++
		}
	}
	switch {
	case err == nil && c[timeColumn] == reading.None:
		return errors.New("the column time cannot be left out")
	case err == nil && kinds > 1:
		return errors.New("a position is x and y, or lat and lon, or a point, and not several of those")
	}
	return err
}

func isPlaced(given string) bool { return given != "" && given != reading.None }

func (c *Columns) String() string { return schema.Text(c[:]) }

// suggest returns the readings that the header and the first rows suggest.
func suggest(t *reading.Table, inFolder bool) []reading.Reading {
	if t.Header == nil {
		return suggestByOrder(t, inFolder)
	}
	ids, other := t.Suggested(idColumn, nil), reading.Offered
	if ids == nil || !recur(t.Values(ids[0].Places[idColumn])) { // they may number the rows
		other = reading.Guessed
	}
	switch {
	case ids == nil:
		ids = []reading.Reading{{Rank: reading.RankAbsent}}
	case t.Given[idColumn] == "":
		ids = append(ids, reading.Reading{Rank: reading.RankAbsent, Basis: other})
	}
	ids = append(ids, t.Unnamed(idColumn, isID, reading.Guessed, other)...)
	return reading.Combine(t.Times(reading.Guessed, reading.Offered), ids, positions(t))
}

// recur reports whether values come twice or more, on average.
func recur(values []string) bool {
	return 2*len(slices.Compact(slices.Sorted(slices.Values(values)))) <= len(values)
}

// isID reports whether a field could name a node. A data frame may write 7 as 7.0.
func isID(text string) bool {
	value := reading.Number(text)
	return value == math.Trunc(value) || math.IsNaN(value) && !isDate(text) && !isPoint(text) && !isMissing(text)
}

// positions returns the readings of the position. Degrees go before metres, and those before a point.
func positions(t *reading.Table) []reading.Reading {
	const kindRank = 5 // more than the classes of a pair
	var all []reading.Reading
	for _, pair := range namedPairs(t, latColumn, lonColumn) {
		all = append(all, withMarks(t, pair))
		if lat := pair.Places[latColumn]; !t.Holds(lat, isLatitude) && degreesIn[t.Unit(lat)] == 0 { // the names may be swapped
			pair.Places[latColumn], pair.Places[lonColumn], pair.Basis = pair.Places[lonColumn], pair.Places[latColumn], reading.Offered
			all = append(all, pair)
		}
	}
	for _, pair := range namedPairs(t, xColumn, yColumn) {
		if all != nil && all[0].Basis == reading.Named && t.Given[xColumn]+t.Given[yColumn] == "" { // the same places once more
			pair.Basis = reading.Guessed
		}
		pair.Rank += kindRank
		all = append(all, pair)
	}
	for _, point := range append(t.Suggested(pointColumn, nil), t.Unnamed(pointColumn, isPoint, reading.Guessed, reading.Guessed)...) {
		point.Rank += 2 * kindRank
		if place := point.Places[pointColumn]; place > 0 && (t.Given[pointColumn] != "" || t.Holds(place, isPoint)) {
			all = append(all, point)
		}
	}
	if all = slices.DeleteFunc(all, func(r reading.Reading) bool { return defies(t, r) }); len(all) > 0 {
		return all
	}
	if t.Header == nil {
		return neighbours(t, reading.Guessed)
	}
	return neighbours(t, reading.Offered)
}

// defies reports whether a position is not where the user has put it.
func defies(t *reading.Table, r reading.Reading) bool {
	for column := xColumn; column <= pointColumn; column++ {
		if t.Given[column] != "" && t.Suggested(column, nil)[0].Places[column] != r.Places[column] {
			return true
		}
	}
	return false
}

// namedPairs returns the places whose names suggest two coordinates. Of start_lat, start_lon, end_lat and end_lon it makes two.
func namedPairs(t *reading.Table, first, second int) (all []reading.Reading) {
	places := func(column int) []reading.Reading {
		parts := append(t.Suggested(column, nil), t.Unnamed(column, isCoordinate, reading.Guessed, reading.Offered)...)
		parts = slices.DeleteFunc(parts, func(r reading.Reading) bool { return r.Basis == reading.Offered || r.Places[column] == 0 })
		return slices.DeleteFunc(slices.Clone(parts), func(r reading.Reading) bool { return r.Basis != parts[0].Basis })
	}
	firsts, seconds := places(first), places(second)
	if len(firsts) != len(seconds) {
		return reading.Combine(firsts, seconds)
	}
	for i := range firsts {
		all = append(all, reading.Combine(firsts[i:i+1], seconds[i:i+1])...)
	}
	return all
}

func isCoordinate(text string) bool {
	const beyondAnyMap = 1e8 // metres
	return math.Abs(reading.Number(strings.TrimRight(text, "NSEW° "))) <= beyondAnyMap
}

// neighbours returns each two columns of numbers side by side, as a position. If some look like angles, it returns only those.
func neighbours(t *reading.Table, basis reading.Basis) []reading.Reading {
	const widest = 32
	var metres, degrees []reading.Reading
	for place := 1; place < min(t.Width, widest); place++ {
		if !t.Holds(place, isCoordinate) || !t.Holds(place+1, isCoordinate) {
			continue
		}
		metres = append(metres, pairAt(xColumn, yColumn, place, basis))
		if holdsAngles(t, place, isExact) {
			degrees = append(degrees, bothWays(t, place, basis)...)
		}
	}
	defiant := func(r reading.Reading) bool { return defies(t, r) }
	if degrees = slices.DeleteFunc(degrees, defiant); len(degrees) > 0 {
		return degrees
	}
	return slices.DeleteFunc(metres, defiant)
}

// bothWays returns the orders in which two angles side by side are on Earth, with the longitude first.
func bothWays(t *reading.Table, place int, basis reading.Basis) []reading.Reading {
	return slices.DeleteFunc([]reading.Reading{pairAt(lonColumn, latColumn, place, basis), pairAt(latColumn, lonColumn, place, basis)},
		func(r reading.Reading) bool { return !t.Holds(r.Places[latColumn], isLatitude) })
}

func isLatitude(text string) bool { return !(math.Abs(number(text)) > 90) }

func pairAt(first, second, place int, basis reading.Basis) reading.Reading {
	r := reading.Part(first, place, reading.RankUnnamed, basis)
	r.Places[second] = place + 1
	return r
}

// withMarks adds to a latitude and a longitude the columns that tell their hemispheres, and Movebank's mark of a false fix.
func withMarks(t *reading.Table, r reading.Reading) reading.Reading {
	among := func(words ...string) func(string) bool {
		return func(text string) bool { return slices.Contains(words, strings.ToLower(text)) }
	}
	northSouth, eastWest := among("n", "s", "north", "south"), among("e", "w", "east", "west")
	// Without names, it takes both: a bus line's direction is N or S too.
	follow := t.Holds(r.Places[latColumn]+1, northSouth) && t.Holds(r.Places[lonColumn]+1, eastWest)
	mark := func(column int, fits func(string) bool, coordinate int) {
		for _, part := range append(t.Suggested(column, nil), t.Unnamed(column, fits, reading.Named, reading.Offered)...) {
			place := part.Places[column]
			isLikely := t.Holds(place, fits) && (part.Basis == reading.Named || follow && place == coordinate+1)
			if r.Places[column] == 0 && (t.Given[column] != "" || isLikely) {
				r.Places[column] = place
			}
		}
	}
	mark(northSouthColumn, northSouth, r.Places[latColumn])
	mark(eastWestColumn, eastWest, r.Places[lonColumn])
	mark(visibleColumn, among("true", "false"), -1)
	return r
}

func isDate(text string) bool {
	_, err := stamp.Parse(text)
	return stamp.IsDate(text) && err == nil || stamp.NeedsOrder(text)
}

func isPoint(text string) bool { return wkt().MatchString(text) || twoAngles().MatchString(text) }

var (
	wkt       = textfile.Pattern(`(?i)^(SRID=\d+;)?POINT ?Z?M? *\(`)
	twoAngles = textfile.Pattern(`^\(?-?\d{1,3}\.\d{3,}, ?-?\d{1,3}\.\d{3,}\)?$`)
)
