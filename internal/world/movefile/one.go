package movefile

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
)

// beginsONE reports whether the first two lines are The ONE's header and a row. Eight numbers and
// then four could also be BonnMotion's waypoints with heights.
func beginsONE(content []string, heightsAnnounced bool) bool {
	if len(content) < 2 {
		return false
	}
	header, row := wordsOf(content[0]), wordsOf(content[1])
	if !isNumbers(header) {
		return false
	}
	if len(header) == 8 && len(row) == 4 {
		rises := func(i int) bool { return number(header[i]) <= number(header[i+1]) }
		return !heightsAnnounced && rises(0) && rises(2) && rises(4) && rises(6)
	}
	return len(header) == 6 && len(row) == 4 || len(header) == 8 && len(row) == 5
}

// wordsOf returns the words of a line before any comment.
func wordsOf(line string) []string {
	text, _, _ := strings.Cut(line, "#")
	return strings.Fields(text)
}

// readONE reads The ONE's external movement. Rows may end in a height if the header gives its range.
func readONE(lines *textfile.Lines, script *mobility.Script) error {
	script.Format, script.Companions = "The ONE", nil
	all := fixes{script: script}
	var header []string
	for words := range rows(lines) {
		if header == nil {
			header = words
			continue
		}
		if len(words) != 4 && (len(words) != 5 || len(header) != 8) {
			return fmt.Errorf(`expected a row "time id x y" of The ONE, not %s`, textfile.Quote(lines.Text()))
		}
		at, errTime := parseTime(words[0])
		x, errX := parseCoordinate(words[2])
		y, errY := parseCoordinate(words[3])
		if err := cmp.Or(errTime, errX, errY); err != nil {
			return err
		}
		if err := all.add(words[1], stamp.Of(at), mobility.Point{X: x, Y: y}); err != nil {
			return err
		}
	}
	return all.finishTracks()
}
