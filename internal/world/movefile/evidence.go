package movefile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/reading"
	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

// judgeTable says what speaks against a table as it was read.
func (f *fixes) judgeTable(t *reading.Table, way reading.Reading) (v reading.Verdict) {
	m, origin, extent := f.motion, stamp.Of(f.script.Origin), f.script.Extent()
	if m.nodes > 0 {
		v.Gist = fmt.Sprintf("%s, from %v to %v, %.0f m by %.0f m", textfile.Count(m.nodes, "node"), origin, origin.Add(f.script.End), extent.Width, extent.Height)
	}
	if 10*f.offEarth > m.rows+10 || f.offEarth > m.rows {
		v.Object(fmt.Sprintf("%d of the %d rows have a latitude or longitude that is out of range (the first on line %d); "+
			"they must be in degrees, unless the header gives a unit, as lat_e7 does",
			f.offEarth, f.offEarth+m.rows, f.firstOffEarth), t.Given[latColumn] == "" && t.Given[pointColumn] == "")
	}
	v.Object(f.clock.Review())
	v.DoubtsUnit = v.Flaw != "" && f.offEarth == 0
	trusted := trust{ids: t.Given[idColumn] != "", namedIDs: t.IsNamed(schema.Columns[idColumn], way.Places[idColumn]), unit: f.trustsUnit(t, way)}
	trusted.namedIDs = trusted.namedIDs || way.Basis == reading.Named && t.Header == nil && t.Holds(way.Places[timeColumn], isDate)
	m.judge(&v, trusted)
	if !m.dated && origin.Add(f.script.End).IsDated() && m.takes < day {
		v.Object(fmt.Sprintf("the times end on a date, but begin at %v, which may stand for no time; mobility.start chooses a later start", origin), false)
	}
	if !f.inDegrees && m.moves > 0 && m.speed < crawling && trusted.unit {
		v.Object("the nodes mostly move at under 3 mm/s; x and y are taken for metres, and lat and lon would be degrees", false)
	}
	if z := t.Named(depth); z != nil && !m.movesInY && t.Given[yColumn] == "" && varies(t, z[0].Place) {
		v.Object(fmt.Sprintf("y never changes, but %s does; if y is the height, set y=%[1]s in mobility.columns", t.Name(z[0].Place)), false)
	}
	if way.Basis != reading.Named {
		f.judgeGuess(&v, t, way)
	}
	if others := otherIDs(t, way); others != nil {
		v.Object(fmt.Sprintf("all rows of a file are taken for one node; if one of %s has the nodes' ids, name it in mobility.columns, and else set id=none there",
			textfile.Quote(strings.Join(others, ", "))), false)
	}
	return v
}

const day = 86400 // seconds

// depth is the second axis of the ground in game engines, whose y points up.
var depth = table.Column{Names: table.Classes("z pos_z z_pos position_z z_position"), Measured: true}

func varies(t *reading.Table, place int) bool { return len(slices.Compact(t.Values(place))) > 1 }

// trustsUnit reports whether more than an assumption says what the times are.
func (f *fixes) trustsUnit(t *reading.Table, way reading.Reading) bool {
	const often = 1000 // seconds
	m := f.motion
	switch {
	case t.GuessesForm(way):
		return m.speed < escaping
	case f.clock.InAssumedSeconds(): // since 1970, unless a clock has run for as many microseconds
		return m.dated && (m.takes <= often || m.speed >= glacial)
	}
	return true
}

// judgeGuess asks more of columns that neither a name nor custom suggests.
func (f *fixes) judgeGuess(v *reading.Verdict, t *reading.Table, way reading.Reading) {
	m := f.motion
	if m.order.IsJumbled() && !m.dated && t.Given[timeColumn] == "" && !t.IsNamed(reading.Time, way.Places[timeColumn]) {
		v.Object("the times go to and fro", true)
	}
	if t.Header != nil || f.inDegrees || t.Given[xColumn] != "" {
		return
	}
	if m.zigzags() {
		v.Object("the nodes turn back at random", true)
	}
	if m.steps > 0 && (!m.movesInX || !m.movesInY) {
		v.Object("x or y never changes for any node", false)
	}
}

// otherIDs returns the names of the columns that could have ids, if a reading has none.
func otherIDs(t *reading.Table, way reading.Reading) (names []string) {
	if way.Places[idColumn] > 0 || t.Header == nil {
		return nil
	}
	for _, other := range t.Unnamed(idColumn, isID, reading.Offered, reading.Offered) {
		if place := other.Places[idColumn]; !slices.Contains(way.Places[:], place) {
			names = append(names, t.Name(place))
		}
	}
	return names
}

// trust is what the format or the user vouches for. What speaks against that is a doubt, and no flaw.
type trust struct {
	ids, unit bool
	// namedIDs is whether a header calls their column so, or it stands beside dates and cannot be the time.
	namedIDs bool
}

// judge says what speaks against the movement, as something on Earth.
func (m motion) judge(v *reading.Verdict, trusted trust) {
	const several, many = 3, 10
	v.Digest = m.digest
	switch {
	case m.clashes > 0 && 4*m.clashes >= m.rows-m.repeats || m.collapsesOften() && m.steps == 0:
		v.Object(fmt.Sprintf("nodes are in two places at once: %d of the %d rows have the time of an earlier row of their node", m.collapsed, m.rows), !trusted.ids)
	case m.collapsesOften():
		v.Object(m.collapse()+"; the times may be too coarse, or a column may be the wrong one", false)
	}
	switch {
	case m.times == 1:
	case m.nodes == m.rows && (m.rows >= several || !trusted.namedIDs):
		v.Object("no id comes twice, so each row is a node of its own, and none moves", !trusted.ids && !trusted.namedIDs)
	case !m.recurs() && m.times >= many && (!trusted.namedIDs || m.vagueIDs):
		v.Object("most ids come only once", !trusted.ids && !trusted.namedIDs)
	}
	if m.zigzags() && (m.speed > fastOnLand || m.speed > walking && !m.order.IsOrderly() && m.moves >= many) {
		v.Object(fmt.Sprintf("the nodes jump to and fro at some %.0f m/s, as if the ids or the times were in other columns", m.speed), false)
	}
	m.judgePace(v, trusted)
}

// Speeds, in metres a second.
const (
	glacial    = 1e-4
	crawling   = 3e-3 // sound, if the metres are degrees
	walking    = 2
	fastOnLand = 60
	supersonic = 1000
	escaping   = 12000 // the Earth
)

func (m motion) judgePace(v *reading.Verdict, trusted trust) {
	// In milliseconds, these would be a car's fixes up to 100 times a second, and an aircraft's up to 10 times.
	isSlow := m.speed < crawling || m.speed < 0.05 && m.takes >= 10 || m.speed < 0.4 && m.takes >= 100
	const many = 10
	switch {
	case m.moves == 0:
		return
	case m.speed > supersonic:
		v.Object(fmt.Sprintf("the nodes mostly move at over %d m/s", supersonic), m.speed > escaping && !trusted.unit)
	case m.speed > fastOnLand && m.moves >= many && !trusted.unit && !m.zigzags(): // in minutes, a walk
		v.Object(fmt.Sprintf("with times in seconds, the nodes mostly move at %.0f m/s", m.speed), false)
	case isSlow && !trusted.unit:
		v.Object(fmt.Sprintf("with times in seconds, the nodes mostly move at only %.2g m/s, in steps of %gs", m.speed, m.takes),
			m.speed < glacial && m.takes > 1e4 && (!m.dated || m.takes > day))
	default:
		return
	}
	v.DoubtsUnit, v.Hurried = true, m.speed > fastOnLand
}

func (m motion) collapse() string {
	return fmt.Sprintf("%d of the %d rows have the time of an earlier row of their node, which jumps to the last of them", m.collapsed, m.rows)
}

// counts returns a warning for each kind of row that does not do what it says.
func (m motion) counts(inDegrees bool) (warnings []string) {
	if m.collapsed > 0 && !m.collapsesOften() {
		warnings = append(warnings, m.collapse())
	}
	if m.repeats > 0 {
		warnings = append(warnings, textfile.Count(m.repeats, "row")+" left out, for repeating a node's time and position")
	}
	if m.leaps > 0 && inDegrees {
		warnings = append(warnings, fmt.Sprintf("the tracks have %s of over 1 km at over 20 times the usual speed, as to or from a false fix; those are kept",
			textfile.Count(m.leaps, "leap")))
	}
	return warnings
}

// refute rules out a reading in the light of another that has no more doubts.
func refute(a, b *reading.Trial[motion]) string {
	const few, enough = 4, 20 // steps, for a track; for an order that is no chance
	ma, mb := a.Facts, b.Facts
	switch {
	case cutsUp(a, b):
		return "its ids cut up one smooth track"
	case b.OtherDoubts() > a.OtherDoubts():
		return ""
	case a.Places[timeColumn] != b.Places[timeColumn] && ma.order.IsJumbled() && mb.order.IsOrderly() && b.Basis != reading.Offered &&
		(mb.steps >= enough || a.Basis != reading.Named):
		return "the times go to and fro"
	case !haveOnePosition(a, b) || a.Form != b.Form:
		return ""
	case jumpsBeside(a, b):
		return fmt.Sprintf("the nodes jump to and fro, at %.3g m/s in place of %.3g", ma.speed, mb.speed)
	case ma.collapsesOften() && 10*mb.collapsed < ma.collapsed && mb.recurs() && (b.Basis == reading.Named || b.Rank <= a.Rank):
		return fmt.Sprintf("%d of the %d rows have the time of an earlier row of their node", ma.collapsed, ma.rows)
	case differInIDs(a, b) && ma.vagueIDs && !ma.recurs() && ma.times > 1 && mb.recurs() && mb.nodes > 1 && mb.moves >= few && b.OtherDoubts() == 0 && !mb.zigzags():
		return "most ids come only once"
	}
	return ""
}

// cutsUp reports whether the nodes of a are really the one of b. Ids that a name suggests must be many, and take
// turns on its track, as the values of a heading do.
func cutsUp(a, b *reading.Trial[motion]) bool {
	const many = 10
	ma, mb := a.Facts, b.Facts
	switch {
	case b.Places[idColumn] != 0 || !differInIDs(a, b) || mb.collapsed > 0 || mb.moves == 0:
		return false
	case a.Basis == reading.Guessed && a.Rank >= b.Rank:
		return ma.length > 1.5*mb.length
	}
	return ma.vagueIDs && ma.nodes >= many && ma.stays > 1.5*ma.span && !mb.zigzags() && mb.speed < 1.5*ma.speed
}

func haveOnePosition(a, b *reading.Trial[motion]) bool {
	return slices.Equal(a.Places[xColumn:pointColumn+1], b.Places[xColumn:pointColumn+1])
}

func differInIDs(a, b *reading.Trial[motion]) bool {
	return haveOnePosition(a, b) && a.Places[timeColumn] == b.Places[timeColumn] && a.Form == b.Form
}

// jumpsBeside reports whether the nodes of a are really several, which b keeps apart. Noise gets slower
// under any column that thins it out, so a mere guess must also make the steps shorter.
func jumpsBeside(a, b *reading.Trial[motion]) bool {
	ma, mb := a.Facts, b.Facts
	if ma.speed <= 3*mb.speed || 2*mb.steps < ma.steps {
		return false
	}
	isShorter, isAsLikely := ma.length > 1.5*mb.length, b.Rank <= a.Rank
	if differInIDs(a, b) {
		return (mb.nodes > ma.nodes || isAsLikely) && (isShorter || isAsLikely || b.Basis == reading.Named)
	}
	// A convoy is as smooth from car to car as from time to time.
	isSwapped := a.Places[timeColumn] == b.Places[idColumn] && a.Places[idColumn] == b.Places[timeColumn]
	return (isShorter || b.Rank < a.Rank) && (isSwapped || isAsLikely) && (ma.zigzags() || ma.speed > fastOnLand)
}

// refuteOrder adds what tells the time and the id from other numbers, in a table without a header.
func refuteOrder(a, b *reading.Trial[motion]) string {
	ma, mb := a.Facts, b.Facts
	fields := []int{b.Places[timeColumn], b.Places[idColumn]}
	isOther := !slices.Contains(fields, a.Places[timeColumn]) || !slices.Contains(fields, a.Places[idColumn])
	isCustomary := b.Basis == reading.Named && a.Basis != reading.Named && !ma.dated
	switch {
	case !isOther || b.OtherDoubts() > a.OtherDoubts() && !isCustomary:
	case mb.fillsGrid() && (isCustomary || ma.times*ma.nodes >= 2*ma.rows):
		return "few nodes are listed at each time, while two other columns list all"
	case a.Basis != reading.Named && ma.nodes == 1 && (isCustomary || mb.nodes > 1 && mb.fillsGrid()):
		return "all rows are of one node"
	case mb.dated && !ma.dated && a.Basis != reading.Named:
		return "another column has dates"
	}
	return refute(a, b)
}
