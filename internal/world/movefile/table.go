package movefile

import (
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/reading"
	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

// readTable takes a lone table by the reading that the evidence chooses.
func (f *fixes) readTable(lines *textfile.Lines, t *reading.Table) error {
	judge := reading.Judge[motion]{Short: lines.Ended(), Once: !lines.CanRewind()}
	return f.choose(t, judge, func(way reading.Reading, whole bool) error { return f.readRows(lines, t, way, whole) })
}

// choose leaves f finished, with what read makes of the chosen reading.
func (f *fixes) choose(t *reading.Table, judge reading.Judge[motion], read func(way reading.Reading, whole bool) error) error {
	if err := t.CheckGiven(); err != nil {
		return err
	}
	blank := *f.script
	judge.Lacking, judge.Refute = lacking(t), refute
	if t.Header == nil {
		judge.Refute = refuteOrder
	}
	judge.Try = func(way reading.Reading, whole bool) (reading.Verdict, motion, error) {
		*f.script = blank
		*f = fixes{Options: f.Options, script: f.script}
		if err := read(way, whole); err != nil {
			return reading.Verdict{}, motion{}, err
		}
		f.finish()
		f.motion.vagueIDs = t.IsNamed(vagueID, way.Places[idColumn])
		return f.judgeTable(t, way), f.motion, nil
	}
	chosen, warnings, err := judge.Choose(t, suggest(t, blank.Spread))
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		warn(f.script, "%s", warning)
	}
	hasFlags := slices.ContainsFunc(warnings, func(warning string) bool { return strings.Contains(warning, "--set") })
	if t.Header == nil && !t.HasGiven() && !hasFlags && (len(warnings) > 0 || !f.bearsOutCustom(t, chosen)) {
		warn(f.script, "it has no header, so its columns are taken in the usual order; %s confirms that", t.Setting(chosen))
	}
	f.script.Taken = t.Describe(chosen)
	return nil
}

// vagueID has the names that may as well be of a row's number, or of a heading.
var vagueID = table.Column{Names: table.Classes("id object_id track")}

// lacking says what the header does not tell.
func lacking(t *reading.Table) string {
	isTaken := func(r reading.Reading) bool { return r.Basis != reading.Offered }
	var missing []string
	if !slices.ContainsFunc(t.Times(reading.Guessed, reading.Offered), isTaken) {
		missing = append(missing, "a column for the time")
	}
	if !slices.ContainsFunc(positions(t), isTaken) {
		missing = append(missing, "columns for the position, which are x and y, or lat and lon")
	}
	if t.Header == nil || missing == nil {
		return "rows of a time, an id and a position, in the order that a header or mobility.columns gives"
	}
	return strings.Join(missing, ", and ") + " (mobility.columns gives other names, or numbers)"
}

// bearsOutCustom reports whether no other numbers of a table without a header could as well be the time or the position.
func (f *fixes) bearsOutCustom(t *reading.Table, way reading.Reading) bool {
	for place := 1; place <= t.Width && f.are == plane; place++ {
		if !slices.Contains(way.Places[:], place) && t.Holds(place, isNumber) && varies(t, place) {
			return false
		}
	}
	clock := way.Places[timeColumn]
	return f.motion.dated || 2*f.motion.times <= f.motion.rows || t.Holds(clock, isID) || t.Holds(clock, isDate)
}

// readRows takes in the first rows of a table, or all.
func (f *fixes) readRows(lines *textfile.Lines, t *reading.Table, way reading.Reading, whole bool) error {
	r := rowReader{fixes: f, cabs: isCabs(t) && way.Places[idColumn] == 0}
	name, are := "a table", plane
	if way.Places[xColumn] == 0 {
		are = degrees
	}
	if way.Places[pointColumn] > 0 {
		r.latitudeFirst = f.orderOfPoints(t, way.Places[pointColumn])
	}
	if r.cabs {
		name = "a taxi trace as of San Francisco"
	}
	if err := f.begin(name, are); err != nil {
		return err
	}
	f.clock = f.clock.ForNextFile(way.Form, "mobility.time_unit")
	err := t.ReadRows(lines, whole, way.Places, r.row)
	if r.turns.turns > 0 {
		warn(f.script, "the rows have no ids, so each turn in the order of time is taken for the start of another cab; that makes %d", r.turns.turns+1)
	}
	return err
}

// orderOfPoints reports whether the latitude comes first, as in Rome's taxi trace and most bare pairs. WKT has it second.
func (f *fixes) orderOfPoints(t *reading.Table, place int) (latitudeFirst bool) {
	most := func(fits func(first, second float64) bool) bool {
		return t.Holds(place, func(text string) bool { p, err := parsePoint(text); return err == nil && fits(p.X, p.Y) })
	}
	switch {
	case !most(func(first, second float64) bool { return isOnEarth(second, first) }):
		return false
	case !most(isOnEarth), most(func(first, second float64) bool { return first > 41 && first < 43 && second > 11 && second < 14 }):
		return true
	}
	angle := "longitude"
	if latitudeFirst = t.Header == nil || !t.Holds(place, wkt().MatchString); latitudeFirst {
		angle = "latitude"
	}
	warn(f.script, "the first of a point's two angles is taken for the %s; the columns lat and lon would say which is which", angle)
	return latitudeFirst
}

// dropZeroFractions undoes a data frame's 7.0 for the id 7, if all ids are written so.
func (f *fixes) dropZeroFractions() {
	for _, node := range f.nodes {
		whole, cut := strings.CutSuffix(node.Name, ".0")
		if !cut || !isWhole(whole) {
			return
		}
	}
	for _, node := range f.nodes {
		node.Name = strings.TrimSuffix(node.Name, ".0")
	}
}
