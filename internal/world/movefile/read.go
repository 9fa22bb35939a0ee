// Package movefile reads the movement files that users bring.
package movefile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

var errNoNodes = errors.New("no node is placed or moved; expected movement in the format of " + formats)

// Options are a user's word on how to read a table. The zero value leaves it to the evidence.
type Options struct {
	Columns Columns
	// TimeUnit is what 1 means in the time column.
	TimeUnit   time.Duration
	TimeFormat stamp.Format
}

// Read parses a movement file, or the tracks in a folder or of a pattern. The content tells the format.
func Read(file *textfile.File, o Options) (*mobility.Script, error) {
	members, err := file.Members()
	if err != nil {
		return nil, err
	}
	script := &mobility.Script{Path: file.Path, Spread: members != nil}
	all := &fixes{Options: o, script: script}
	if members == nil {
		err = file.Scan(all.readLone)
	} else {
		err = all.readFolder(members)
	}
	if err != nil {
		return nil, err
	}
	if len(script.Nodes) == 0 {
		return nil, fmt.Errorf("%s: %w", file.Path, errors.Join(errNoNodes, all.whyEmpty()))
	}
	if script.Taken == "" && (o.Columns != Columns{} || o.TimeUnit != 0 || o.TimeFormat != "" && o.TimeFormat != stamp.Auto) {
		warn(script, "it is %s and no table, so mobility.columns, time_unit and time_format have no effect", script.Format)
	}
	if script.Spread {
		script.Format += " from " + textfile.Count(len(members), "file")
	}
	return script, nil
}

// whyEmpty has the counts of the rows that were left out, or is nil.
func (f *fixes) whyEmpty() error {
	if f.script.Warnings == nil {
		return nil
	}
	return errors.New(strings.Join(f.script.Warnings, "\n"))
}

func (f *fixes) readLone(lines *textfile.Lines) error {
	head := lines.Head()
	heights, err := announcesHeights(head, f.script)
	if err != nil {
		return err
	}
	read, t := f.detect(head, heights)
	if t == nil {
		if err := read(lines, f); err != nil {
			return err
		}
		return f.finishTracks()
	}
	err = f.readTable(lines, t)
	if err == nil && t.Header == nil && !t.HasGiven() && isWaypoints(head) {
		warn(f.script, "the rows could also be BonnMotion's waypoints, but are read as a table, as their ids recur; a header would say so")
	}
	return err
}

// rows yields the words of each line that has any before a comment.
func rows(lines *textfile.Lines) func(yield func([]string) bool) {
	return func(yield func([]string) bool) {
		for lines.Next() {
			if words := wordsOf(lines.Text()); len(words) > 0 && !yield(words) {
				return
			}
		}
	}
}

// Latest is the last time that a file may have, in seconds. It leaves room for those since 1970, and for a run after them.
const Latest = 4e9

// Earliest is the first. It leaves room for the year 1900, which programs fill in where a time has no date.
const Earliest = -2.3e9

const (
	// largest keeps squared distances and grid cells far from overflow.
	largest = 1e12

	maxNodes     = 1_000_000
	maxPositions = 50_000_000
	longestID    = 1000 // bytes
)

func parseNumber(word, what string, least, most float64) (float64, error) {
	value, err := strconv.ParseFloat(word, 64)
	switch {
	case err != nil && strings.Contains(word, ","):
		return 0, fmt.Errorf("expected %s, not %s (write a decimal point, and blanks between numbers)", what, textfile.Quote(word))
	case err != nil || !(value >= least && value <= most):
		return 0, fmt.Errorf("expected %s from %g to %g, not %s", what, least, most, textfile.Quote(word))
	}
	return value, nil
}

func parseCoordinate(word string) (float64, error) {
	return parseNumber(word, "a coordinate", -largest, largest)
}

func parseTime(word string) (sim.Time, error) {
	seconds, err := parseNumber(word, "a time in seconds", 0, Latest)
	return sim.Time(sim.Seconds(seconds)), err
}

func checkNodes(count int) error {
	if count > maxNodes {
		return fmt.Errorf("the file has more nodes than the limit of %d", maxNodes)
	}
	return nil
}

// census bounds the memory that a file takes.
type census struct{ positions int }

func (c *census) countPositions(more int) error {
	if c.positions += more; c.positions > maxPositions {
		return fmt.Errorf("the file has more positions than the limit of %d; sample less often, or cut it", maxPositions)
	}
	return nil
}

// flaws keeps the first few warnings of one kind, and counts the rest.
type flaws struct {
	of    string // what each is about, in the plural
	first []string
	more  int
}

func (f *flaws) add(warning string) {
	const listed = 10
	if len(f.first) < listed {
		f.first = append(f.first, warning)
	} else {
		f.more++
	}
}

func (f *flaws) warnings() []string {
	if f.more > 0 {
		return append(f.first, fmt.Sprintf("the same holds for %d more %s", f.more, f.of))
	}
	return f.first
}
