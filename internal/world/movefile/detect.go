package movefile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/kind"
	"github.com/hopcache/hopcache/internal/input/reading"
	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
)

// reader takes in the lines of a file of one format.
type reader func(*textfile.Lines, *fixes) error

// whole is the reader of a format that has all of the movement in one file, and fills the script itself.
func whole(read func(*textfile.Lines, *mobility.Script) error) reader {
	return func(lines *textfile.Lines, all *fixes) error {
		if all.member != "" {
			return errNoTrack
		}
		return read(lines, all.script)
	}
}

const formats = "ns-2, BonnMotion, The ONE, SUMO, GPX or a table of time, id and position"

// detect chooses the reader by a file's first lines, or finds them to be a table's. Heights is whether
// BonnMotion's have been announced.
func (f *fixes) detect(head []string, heights bool) (reader, *reading.Table) {
	content := textfile.Content(head)
	if len(content) == 0 {
		return refuse(&textfile.LineError{Err: errNoNodes}), nil
	}
	first := content[0]
	switch {
	case first[0] == '<':
		return func(lines *textfile.Lines, all *fixes) error { return readXML(lines, all, head) }, nil
	case isNS2(first) && !isTraffic(first):
		return whole(readNS2), nil
	case isGeolifeTitle(first):
		return readGeolife, nil
	case beginsONE(content, heights):
		return whole(readONE), nil
	}
	t := schema.Survey(head, f.Columns[:], stamp.Form{Unit: f.TimeUnit, Format: f.TimeFormat})
	if read := sumoCSVReader(head); read != nil && !t.HasGiven() {
		return whole(read), nil
	}
	if t.HasGiven() || namesPosition(t, head) {
		return nil, t
	}
	t = t.WithoutComments(head)
	if read := f.otherReader(t, head, heights); read != nil {
		return read, nil
	}
	return nil, t
}

// namesPosition reports whether the header is that of a table of positions.
func namesPosition(t *reading.Table, head []string) bool {
	if t.Header == nil {
		return false
	}
	named := slices.DeleteFunc(positions(t), func(r reading.Reading) bool { return r.Basis != reading.Named })
	// A comment such as "# time x y" may describe BonnMotion's waypoints.
	return len(named) > 0 && (!t.Commented || named[0].Places[xColumn] == 0 || t.Suggested(idColumn, nil) != nil && !isWaypoints(head))
}

// operation is a field that shows a row to be a request, such as one of Twitter's.
var operation = textfile.Pattern(`(?i)^(gets?|set|add|cas|put|delete|read|write)$`)

// otherReader returns nil if lines whose header does not say so are a table of positions all the same.
func (f *fixes) otherReader(t *reading.Table, head []string, heights bool) reader {
	first, row := textfile.Content(head)[0], t.FirstRow()
	isBare := t.Header == nil && len(row) >= 3
	switch {
	case isBare && !heights && isContactTrace(t.Cells()):
		return refuse(kind.Refusal("movement", kind.Contacts))
	case !isNumbers(wordsOf(first)) && kind.Of(head) != "":
		return refuse(kind.Refusal("movement", kind.Of(head)))
	case isBare && slices.ContainsFunc(row, operation().MatchString):
		return refuse(kind.Refusal("movement", "a table of requests, which belongs in workload.file"))
	case isBare && isGeolifeRow(row):
		return readGeolife
	case beginsWithNumber(first) && (heights || !hasTableShape(t, head, f.script.Spread)):
		return whole(bonnMotionReader(heights))
	case strings.HasPrefix(first, "model="):
		return whole(refuseParams)
	case strings.ContainsAny(first, "$[") && (t.Width < 3 || t.Separator == " "):
		return whole(readNS2) // for its error, or its statements after a stray quote
	case t.Width >= 3:
		return nil
	}
	return refuse(t.Expected("movement in the format of " + formats))
}

// beginsWithNumber reports whether a line has words between blanks, of which the first is a number.
func beginsWithNumber(line string) bool {
	words := wordsOf(line)
	text := strings.Join(words, " ")
	return isNumber(words[0]) && !strings.ContainsAny(text, ";|") && !strings.Contains(text, ", ")
}

// hasTableShape tells rows of numbers from BonnMotion's lines, which all begin at the same time, and have no reason to repeat an x.
func hasTableShape(t *reading.Table, head []string, inFolder bool) bool {
	const widest = 32
	cells := t.Cells()
	switch {
	case t.Width == 3:
		return inFolder
	case t.Width < 3 || t.Width > widest || len(cells) < 2 && !inFolder && !isCabs(t):
		return false
	case isWaypoints(head):
		times, ids := distinct(cells, 0), distinct(cells, 1)
		return times >= 2 && ids >= 2 && 2*ids <= len(cells) && isEven(cells)
	}
	return isEven(cells[:(len(cells)+1)/2]) && (t.Width == 4 || len(cells) > 2 || isEven(cells)) // reading it names a row that is not
}

func isEven(cells [][]string) bool {
	return !slices.ContainsFunc(cells, func(row []string) bool { return len(row) != len(cells[0]) })
}

// distinct counts the different numbers in one field of some rows.
func distinct(cells [][]string, field int) int {
	seen := map[float64]bool{}
	for _, row := range cells {
		if field < len(row) {
			seen[number(row[field])] = true
		}
	}
	return len(seen)
}

func refuse(err error) reader {
	return func(*textfile.Lines, *fixes) error { return err }
}

func refuseParams(_ *textfile.Lines, script *mobility.Script) error {
	return &textfile.LineError{Err: fmt.Errorf("expected movement, not BonnMotion's parameters; name %s.movements.gz", stem(script.Path))}
}

func isNS2(line string) bool {
	line = strings.ToLower(line)
	return line[0] == ';' || strings.Contains(line, "$node") || strings.Contains(line, "$ns") || strings.Contains(line, "god_")
}

// isTraffic reports whether a line of ns-2's Tcl sets up traffic, and not movement.
func isTraffic(line string) bool {
	return strings.Contains(line, "create-connection") || strings.Contains(line, "attach-agent")
}
