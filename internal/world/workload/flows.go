package workload

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/kind"
	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// Flow is a stream of equal packets: one at Start, and one every Interval until just before Stop.
type Flow struct {
	From, To              sim.NodeID
	Start, Stop, Interval time.Duration
	Bytes                 int
	// Jitter makes each gap uniform between half and one and a half times Interval, as ns-2's random_ does.
	Jitter bool
	// MaxPackets ends the flow early, unless it is 0.
	MaxPackets int
}

// Gap returns the time from one packet to the next.
func (f Flow) Gap(rand *sim.Rand) time.Duration {
	if !f.Jitter {
		return f.Interval
	}
	return max(f.Interval/2+rand.Duration(f.Interval), 1)
}

// Traffic is the content of a file of flows.
type Traffic struct {
	// Format is what the file was taken for.
	Format string
	Flows  []Flow
	// Warnings name what is valid, but probably not meant.
	Warnings []string
}

// Datagram is one packet of a flow. No behaviour sees it.
type Datagram struct {
	Sent  sim.Time
	Bytes int
}

// Size implements sim.Message.
func (d Datagram) Size() int { return d.Bytes }

var flowColumns = []table.Column{
	{Name: "from", Names: table.Classes("from source src")},
	{Name: "to", Names: table.Classes("to destination dst")},
	{Name: "start", Names: table.Classes("start"), Measured: true},
	{Name: "stop", Names: table.Classes("stop end"), Measured: true},
	{Name: "interval", Names: table.Classes("interval"), Measured: true},
	{Name: "bytes", Names: table.Classes("bytes size"), Measured: true},
}

const maxFlows = 1_000_000

// maxDatagramBytes is the most that a UDP datagram carries.
const maxDatagramBytes = 65507

var errTooManyFlows = fmt.Errorf("the file has more flows than the limit of %d", maxFlows)

// ReadFlows parses a table of flows, or a file from ns-2's cbrgen.
func ReadFlows(file *textfile.File, population mobility.Population) (*Traffic, error) {
	r := flowReader{population: population}
	if err := file.Scan(r.read); err != nil {
		return nil, err
	}
	r.Warnings = append(r.Warnings, r.tally.Warnings("traffic.file")...)
	traffic := r.Traffic
	return &traffic, nil
}

// flowReader keeps what the file calls the ends of each flow, until all show what kind of id they are.
type flowReader struct {
	Traffic
	population mobility.Population
	ends       []string // two for each flow
	lines      []int
	tally      textfile.Tally
}

func (r *flowReader) read(lines *textfile.Lines) error {
	head := lines.Head()
	if beginsCbrgen(textfile.Content(head)) {
		r.Format = "ns-2 traffic (cbrgen)"
		if err := r.readCbrgen(lines); err != nil {
			return err
		}
		r.preferFileIDs()
		return r.connect()
	}
	r.Format = "a table"
	sheet := table.Survey(head, flowColumns)
	places, err := sheet.First(flowColumns)
	switch isComplete := !slices.Contains(places[:len(flowColumns)], 0); {
	case !isComplete && kind.Of(head) != "":
		return kind.Refusal("flows", kind.Of(head))
	case !isComplete:
		return sheet.Expected("the header from,to,start,stop,interval,bytes")
	case err != nil:
		return err
	}
	if err := sheet.Read(lines, places, r.row); err != nil {
		return err
	}
	return r.connect()
}

// preferFileIDs makes $node_(7) the movement file's node 7, as in ns-2, if that file has any of the ids.
func (r *flowReader) preferFileIDs() {
	_, strangers := mobility.FindAll(r.ends, r.population.InFile)
	if !r.population.HasOwnIDs() || len(strangers) == len(r.ends) {
		return
	}
	for i := range r.ends {
		r.ends[i] = mobility.FilePrefix + r.ends[i]
	}
}

func (r *flowReader) row(row *table.Row) error {
	var failure error
	note := func(column int, err error) {
		if err != nil && failure == nil {
			failure = fmt.Errorf("%s: %w", flowColumns[column].Name, err)
		}
	}
	node := func(column int) string {
		if _, named := r.population.InFile(row.Text(column)); named {
			return row.Text(column)
		}
		text, err := row.Count(column)
		note(column, err)
		return text
	}
	duration := func(column int) time.Duration {
		text, errText := row.Number(column)
		value, err := keys.Duration(row.WithUnit(column, text))
		note(column, cmp.Or(errText, err))
		return value
	}
	size := func(column int) int {
		text, errText := row.Count(column)
		value, err := parseDatagramSize(row.WithUnit(column, text))
		note(column, cmp.Or(errText, err))
		return value
	}
	from, to := node(0), node(1)
	flow := Flow{Start: duration(2), Stop: duration(3), Interval: duration(4), Bytes: size(5)}
	if failure != nil {
		return failure
	}
	return r.add(flow, from, to, row.Line())
}

func parseDatagramSize(text string) (int, error) {
	size, err := keys.Size(text)
	if err != nil || size < 1 || size > maxDatagramBytes {
		return 0, fmt.Errorf("expected a whole number from 1 to %d, not %s", maxDatagramBytes, textfile.Quote(text))
	}
	return size, nil
}

func (r *flowReader) add(flow Flow, from, to string, line int) error {
	switch {
	case len(r.Flows) == maxFlows:
		return errTooManyFlows
	case flow.Stop <= flow.Start:
		return fmt.Errorf("stop (%v) must be after start (%v)", flow.Stop, flow.Start)
	case flow.Interval == 0:
		return errors.New("interval must be above 0")
	}
	r.Flows, r.lines = append(r.Flows, flow), append(r.lines, line)
	r.ends = append(r.ends, strings.Clone(from), strings.Clone(to))
	return nil
}

// connect gives the flows their nodes.
func (r *flowReader) connect() error {
	nodes, doubt, err := r.population.Find(r.ends)
	if stranger, ok := errors.AsType[*mobility.UnknownError](err); ok {
		end := slices.Index(r.ends, stranger.Name)
		return &textfile.LineError{Line: r.lines[end/2], Err: fmt.Errorf("%s: %w", flowColumns[end%2].Name, err)}
	}
	if doubt != "" {
		r.Warnings = append(r.Warnings, "traffic.file: "+doubt)
	}
	for i := range r.Flows {
		flow := &r.Flows[i]
		flow.From, flow.To = nodes[2*i], nodes[2*i+1]
		if flow.From == flow.To {
			return &textfile.LineError{Line: r.lines[i], Err: fmt.Errorf("from and to are both node %d", flow.From)}
		}
	}
	return nil
}
