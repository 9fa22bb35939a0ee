// Package traffic reads the background flows that share the network with a scheme.
package traffic

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/keys"
	"github.com/hopcache/hopcache/internal/textfile"
	"github.com/hopcache/hopcache/sim"
)

// Flow is a stream of equal packets: one at Start, and one every Interval until just before Stop.
type Flow struct {
	From, To              sim.NodeID
	Start, Stop, Interval time.Duration
	Bytes                 int
}

// Datagram is one packet of a flow. No behaviour sees it.
type Datagram struct {
	Sent  sim.Time
	Bytes int
}

// Size implements sim.Message.
func (d Datagram) Size() int { return d.Bytes }

var columns = [...]string{"from", "to", "start", "stop", "interval", "bytes"}

// maxBytes is the most that a UDP datagram carries.
const maxBytes = 65507

var errNoHeader = errors.New("expected the header " + strings.Join(columns[:], ","))

// Read parses a CSV file of flows among this many nodes.
func Read(file *textfile.File, nodes int) ([]Flow, error) {
	r := reader{nodes: nodes}
	if err := file.EachLine(r.line); err != nil {
		return nil, err
	}
	if r.separator == 0 {
		return nil, fmt.Errorf("%s: %w, but the file is empty", file.Path, errNoHeader)
	}
	return r.flows, nil
}

type reader struct {
	nodes     int
	separator rune              // 0 until the header has been read
	width     int               // fields in the header
	places    [len(columns)]int // of the columns among them
	flows     []Flow
}

func (r *reader) line(_ int, line string) error {
	switch text := strings.Trim(line, " \t,;\"\x1a"); {
	case text == "" || text[0] == '#' || r.separator == 0 && strings.HasPrefix(text, "sep="):
		return nil
	case r.separator == 0:
		return r.header(line)
	}
	fields, err := split(line, r.separator)
	if err != nil {
		return err
	}
	if len(fields) > r.width || len(fields) <= slices.Max(r.places[:]) {
		return fmt.Errorf("expected %d fields as in the header, not %d, in %s", r.width, len(fields), textfile.Quote(line))
	}
	flow, err := r.flow(fields)
	r.flows = append(r.flows, flow)
	return err
}

// header finds the separator, and the columns, which may come in any order and among others.
func (r *reader) header(line string) error {
	for _, separator := range ",;\t|" {
		names, _ := split(strings.ToLower(line), separator) // nothing, if this is not the separator
		for i, column := range columns {
			r.places[i] = slices.Index(names, column)
			if place := r.places[i]; place >= 0 && slices.Contains(names[place+1:], column) {
				return fmt.Errorf("the header has the column %s twice", column)
			}
		}
		if !slices.Contains(r.places[:], -1) {
			r.separator, r.width = separator, len(names)
			return nil
		}
	}
	return fmt.Errorf("%w, not %s", errNoHeader, textfile.Quote(line))
}

// split returns a line's fields, without the empty ones at its end.
func split(line string, separator rune) ([]string, error) {
	records := csv.NewReader(strings.NewReader(line))
	records.Comma, records.TrimLeadingSpace = separator, separator != '\t'
	fields, err := records.Read()
	if err != nil {
		return nil, fmt.Errorf("the quotes do not pair up in %s", textfile.Quote(line))
	}
	for i := range fields {
		fields[i] = strings.TrimSpace(fields[i])
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields, nil
}

func (r *reader) flow(fields []string) (Flow, error) {
	var failure error
	whole := func(column int, what string, least, most int) int {
		text := fields[r.places[column]]
		// A whole number may be written as 512.0, but 1.000 could be a thousand.
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || value != math.Trunc(value) || value < float64(least) || value > float64(most) ||
			strings.HasSuffix(text, ".000") {
			failure = cmp.Or(failure, fmt.Errorf("%s: expected %s from %d to %d, not %s",
				columns[column], what, least, most, textfile.Quote(text)))
			return 0
		}
		return int(value)
	}
	node := func(column int) sim.NodeID { return sim.NodeID(whole(column, "a node's id", 0, r.nodes-1)) }
	duration := func(column int) time.Duration {
		value, err := keys.Duration(fields[r.places[column]])
		if err != nil {
			failure = cmp.Or(failure, fmt.Errorf("%s: %w", columns[column], err))
		}
		return value
	}
	flow := Flow{node(0), node(1), duration(2), duration(3), duration(4), whole(5, "a whole number", 1, maxBytes)}
	switch {
	case failure != nil:
		return flow, failure
	case flow.From == flow.To:
		return flow, fmt.Errorf("from and to are both node %d", flow.From)
	case flow.Stop <= flow.Start:
		return flow, fmt.Errorf("stop (%v) must be after start (%v)", flow.Stop, flow.Start)
	case flow.Interval == 0:
		return flow, errors.New("interval must be above 0")
	}
	return flow, nil
}
