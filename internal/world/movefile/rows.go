package movefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
)

// rowReader reads rows of a time, a node and its position.
type rowReader struct {
	*fixes
	latitudeFirst bool // in a point
	// cabs is whether the rows have no id, and each turn of the time begins another node.
	cabs  bool
	turns turnCounter
}

func (r *rowReader) row(row *table.Row) error {
	for column := xColumn; column <= pointColumn; column++ {
		if row.Has(column) && isMissing(row.Text(column)) {
			r.tally.Add(row.Line(), "left out, for having no position")
			return nil
		}
	}
	if isMissing(row.Text(timeColumn)) {
		r.tally.Add(row.Line(), "left out, for having no time")
		return nil
	}
	if strings.EqualFold(row.Text(visibleColumn), "false") {
		r.tally.Add(row.Line(), "left out, for being marked as not visible")
		return nil
	}
	id := row.Text(idColumn)
	if row.Has(idColumn) && (isMissing(id) || id[0] == '#') {
		return fmt.Errorf("id: expected that of a node, not %s", textfile.Quote(id))
	}
	at, err := r.clock.Row(row, timeColumn, dateColumn)
	if err != nil {
		return fmt.Errorf("time: %w", err)
	}
	p, err := r.position(row)
	if err != nil || r.are == degrees && !r.admits(p, row.Line()) {
		return err
	}
	switch {
	case r.cabs && r.member != "":
		id = cabName(r.member)
	case r.cabs:
		id = r.turns.cab(at)
	case !row.Has(idColumn):
		id = cmp.Or(r.member, "0")
	}
	return r.add(id, at, p)
}

// admits counts a position that is not on Earth.
func (r *rowReader) admits(p mobility.Point, line int) bool {
	switch {
	case p.Y == 91 && p.X == 181:
		r.tally.Add(line, "left out, for latitude 91 and longitude 181, which mean no position")
	case math.Abs(p.Y) > 90 || p.X < -180 || p.X > 360:
		r.tally.Add(line, "left out, for a latitude or longitude that is out of range")
		r.offEarth, r.firstOffEarth = r.offEarth+1, cmp.Or(r.firstOffEarth, line)
	default:
		return true
	}
	return false
}

func isMissing(text string) bool {
	return text == "" || slices.ContainsFunc([]string{"nan", "na", "n/a", "null", "none", `\N`}, func(word string) bool { return strings.EqualFold(word, text) })
}

func (r *rowReader) position(row *table.Row) (p mobility.Point, err error) {
	var errX, errY error
	switch {
	case row.Has(pointColumn):
		p, errX = parsePoint(row.Text(pointColumn))
		if r.latitudeFirst {
			p.X, p.Y = p.Y, p.X
		}
	case row.Has(latColumn):
		p.X, errX = parseAngle(row, lonColumn, eastWestColumn, "EW")
		p.Y, errY = parseAngle(row, latColumn, northSouthColumn, "NS")
	default:
		p.X, errX = parseLength(row, xColumn)
		p.Y, errY = parseLength(row, yColumn)
	}
	return p, cmp.Or(errX, errY)
}

// parseAngle reads degrees. A letter for their hemisphere may follow them, or stand in another column.
func parseAngle(row *table.Row, column, hemisphereColumn int, letters string) (float64, error) {
	text, err := row.Number(column)
	if err != nil {
		return 0, err
	}
	digits := strings.TrimRight(text, letters+"° ")
	hemisphere := strings.ToUpper(cmp.Or(strings.Trim(text[len(digits):], "° "), row.Text(hemisphereColumn)))
	angle := number(digits)
	if math.IsNaN(angle) {
		return 0, fmt.Errorf("%s: expected degrees, not %s", schema.Columns[column].Name, textfile.Quote(text))
	}
	if scale, known := degreesIn[row.Unit(column)]; known {
		angle = float64(angle * scale)
	}
	switch {
	case hemisphere == "" && !row.Has(hemisphereColumn), strings.HasPrefix(hemisphere, letters[:1]):
		return angle, nil
	case strings.HasPrefix(hemisphere, letters[1:]):
		return -math.Abs(angle), nil
	}
	return 0, fmt.Errorf("expected the hemisphere %s or %s, not %s", letters[:1], letters[1:], textfile.Quote(hemisphere))
}

var (
	metresIn  = map[string]float64{"": 1, "m": 1, "km": 1000, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
	degreesIn = map[string]float64{"rad": 180 / math.Pi, "e6": 1e-6, "e7": 1e-7, "semicircle": 180.0 / (1 << 31)}
)

func parseLength(row *table.Row, column int) (float64, error) {
	scale, known := metresIn[row.Unit(column)]
	if !known {
		return 0, fmt.Errorf("the header's unit %s is unknown; expected m or km, or the columns lat and lon", textfile.Quote(row.Unit(column)))
	}
	text, err := row.Number(column)
	if err != nil {
		return 0, err
	}
	value, err := parseNumber(text, "a coordinate", -largest/scale, largest/scale)
	return float64(value * scale), err
}

func parsePoint(text string) (mobility.Point, error) {
	label := text[:strings.IndexByte(text, '(')+1]
	words := strings.FieldsFunc(text[len(label):], func(r rune) bool { return strings.ContainsRune("),", r) || unicode.IsSpace(r) })
	if len(words) < 2 || len(words) > 4 || len(words) > 2 && !isPoint(text) { // a height and a measure may follow
		return mobility.Point{}, fmt.Errorf("expected a position such as POINT(41.88 12.48), not %s", textfile.Quote(text))
	}
	x, errX := parseCoordinate(words[0])
	y, errY := parseCoordinate(words[1])
	return mobility.Point{X: x, Y: y}, cmp.Or(errX, errY)
}
