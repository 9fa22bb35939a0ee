package movefile

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
)

func isGeolifeTitle(line string) bool {
	return strings.HasPrefix(strings.ToLower(strings.TrimLeft(line, `" `)), "geolife trajectory")
}

// isGeolifeRow knows the fields latitude, longitude, 0, feet above the sea, days since 1899, date and time.
func isGeolifeRow(row []string) bool {
	return len(row) == 7 && isAngles(row[0], row[1]) && isDate(row[5]+" "+row[6])
}

// readGeolife reads a .plt file, or several that were joined, each of which is a node.
func readGeolife(lines *textfile.Lines, all *fixes) error {
	const preface = 5 // lines after the title
	if err := all.begin("Geolife", degrees); err != nil {
		return err
	}
	user := geolifeUser(all.script.Path, all.member)
	id, toSkip := cmp.Or(user, "0"), 0
	for lines.Next() {
		line := lines.Text()
		row := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(",;\t \"", r) })
		switch {
		case textfile.IsRemark(line) || len(row) == 0:
		case isGeolifeTitle(line):
			id, toSkip = cmp.Or(user, strconv.Itoa(len(all.nodes))), preface
		case toSkip > 0 && !isGeolifeRow(row):
			toSkip--
		case len(row) != 7:
			return fmt.Errorf(`expected a row "latitude,longitude,0,altitude,days,date,time" of Geolife, not %s`, textfile.Quote(line))
		default:
			toSkip = 0
			latitude, errLatitude := parseLatitude(row[0])
			longitude, errLongitude := parseLongitude(row[1])
			at, errTime := all.clock.Read(row[5] + " " + row[6])
			if err := cmp.Or(errLatitude, errLongitude, errTime); err != nil {
				return err
			}
			if err := all.add(id, at, mobility.Point{X: longitude, Y: latitude}); err != nil {
				return err
			}
		}
	}
	return nil
}
