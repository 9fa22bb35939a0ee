package workload

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/input/kind"
	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/table"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

const (
	maxRequests = 100_000_000
	maxNames    = 10_000_000 // of keys, and of clients
	maxItemSize = 1_000_000_000
	longestSpan = 1e9 // seconds

	// Repeat counts may make freeRepeats requests, and repeatsPerRow more for each row. So a few
	// bytes cannot fill the memory.
	freeRepeats   = 1_000_000
	repeatsPerRow = 100
)

// Options say how to read a request file, and for which network.
type Options struct {
	Columns    Columns
	Operations Operations
	// TimeUnit is what 1 means in the time column. If it is 0, the header says, or it is a second.
	TimeUnit   time.Duration
	TimeFormat stamp.Format
	// Speedup is how many times faster than its own times the file is replayed. 0 stands for 1.
	Speedup float64
	// Start is the file's time at the run's time 0. If it is not set, that is the earliest.
	Start stamp.Start
	// QueryInterval is the time between one node's requests, for a file that has no times.
	QueryInterval time.Duration
	Population    mobility.Population
	Sources       int
	// Silent, unless nil, reports whether a node that is no source makes no reads either.
	Silent func(sim.NodeID) bool
}

// askers returns the nodes that make reads, in order.
func (o *Options) askers() (nodes []sim.NodeID) {
	for id := sim.NodeID(o.Sources); int(id) < o.Population.Nodes; id++ {
		if o.Silent == nil || !o.Silent(id) {
			nodes = append(nodes, id)
		}
	}
	return nodes
}

// Read parses a file of reads and writes: a table, a server's log, or a list of keys.
func Read(file *textfile.File, o Options) (*Replay, error) {
	r := newReader(o)
	err := file.Scan(r.read)
	if err != nil && strings.Contains(file.Path, ".oracleGeneral") {
		return nil, fmt.Errorf("%w; libCacheSim's oracleGeneral traces are binary, so take their text form", err)
	}
	if err != nil {
		return nil, err
	}
	r.Warnings = append(r.Warnings, r.tally.Warnings("workload.file")...)
	r.reviewSpellings(r.keys, "key")
	r.reviewSpellings(r.clients, "client")
	if err := r.finish(); err != nil {
		return nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	replay := r.Replay // without the tables of names
	return &replay, nil
}

// reader keeps the number of a client in each read's Node, and times from the first row on, until finish.
type reader struct {
	Options
	Replay
	clock         stamp.Clock
	keys, clients names
	hasClients    bool
	rows          int
	tally         textfile.Tally
}

func newReader(o Options) *reader {
	clock := stamp.Clock{Form: stamp.Form{Unit: o.TimeUnit, Format: o.TimeFormat}, UnitKey: "workload.time_unit"}
	return &reader{Options: o, clock: clock, keys: names{}, clients: names{}}
}

// read tells the format by the first lines.
func (r *reader) read(lines *textfile.Lines) error {
	head := lines.Head()
	content := textfile.Content(head)
	for _, log := range logFormats {
		if log.begins(content) && r.Columns.agreesWith(log.places) {
			return r.reviewed(r.readLog(lines, log))
		}
	}
	t := schema.Survey(head, r.Columns[:], r.clock.Form)
	if isNumber(r.Columns[keyColumn]) && (isNumber(r.Columns[timeColumn]) || r.Columns[timeColumn] == none) {
		t = t.WithoutComments(head)
	}
	t.Ragged = t.Header == nil && isNumber(r.Columns[keyColumn])
	isPlain := t.Suggested(keyColumn, nil) != nil && t.Suggested(timeColumn, nil) != nil && r.Columns[timeColumn] != none
	switch name := kind.Of(head); {
	case isPlain:
	case name == kind.Log:
		return t.Expected(`a log with lines such as 192.0.2.1 - - [31/Jan/2024:12:00:00 +0000] "GET /a HTTP/1.1" 200 512`)
	case name != "":
		return kind.Refusal("requests", name)
	case isKeyList(content, t) && r.Columns.agreesWith(table.Places{keyColumn: 1}):
		return r.reviewed(r.readKeys(lines))
	}
	return r.readTable(lines, t)
}

// reviewed warns of what is unlikely in a file that has only one reading, unless reading it failed.
func (r *reader) reviewed(err error) error {
	verdict, _ := r.judge()
	for _, doubt := range verdict.Doubts {
		r.warn("workload.file: %s", doubt)
	}
	return err
}

// record is what one row asks for.
type record struct {
	at          stamp.Stamp
	client, key string
	write       bool
	size, count int
}

func (r *reader) add(row record) error {
	if len(r.Requests) == 0 {
		r.Origin = row.at
	}
	r.rows++
	at, near := row.at.Since(r.Origin, longestSpan)
	switch {
	case !near:
		return fmt.Errorf("time: %v is more than %g s from the first row; if the unit is wrong, set workload.time_unit", row.at, longestSpan)
	case row.size > maxItemSize:
		return fmt.Errorf("size: must be at most 1GB, not %d bytes; with size=none in workload.columns, workload.item_size counts", row.size)
	case row.count > maxRequests-len(r.Requests):
		return fmt.Errorf("the file has more requests than the limit of %d", maxRequests)
	case len(r.Requests)+row.count > freeRepeats+repeatsPerRow*r.rows:
		return fmt.Errorf("count: the repeats make more requests than the limit of %d, and %d for each row; "+
			"count=none in workload.columns leaves the column out", freeRepeats, repeatsPerRow)
	}
	item, err := r.keys.number(row.key, "keys")
	if err != nil {
		return err
	}
	if item == len(r.Sizes) {
		r.Sizes = append(r.Sizes, 0)
	}
	r.Sizes[item] = max(r.Sizes[item], row.size)
	client := int(sim.Nobody)
	if !row.write {
		client, err = r.clients.number(row.client, "clients")
	}
	for range row.count {
		r.Requests = append(r.Requests, Request{at, sim.NodeID(client), sim.Item(item)})
	}
	return err
}

func (r *reader) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// finish turns the rows into the requests of a run.
func (r *reader) finish() error {
	if len(r.Requests) == 0 {
		return errors.New(strings.Join(append([]string{"expected requests, but there are none"}, r.Warnings...), "; "))
	}
	if r.Population.Nodes <= r.Sources && len(r.clients) > 0 {
		return fmt.Errorf("it has reads, but no node can make them: nodes is %d, and workload.sources %d", r.Population.Nodes, r.Sources)
	}
	if len(r.askers()) == 0 && len(r.clients) > 0 {
		return errors.New("it has reads, but no node can make them: every group has a workload.query_interval of 0")
	}
	if !r.Timed {
		if err := r.pace(); err != nil {
			return err
		}
	}
	if err := r.window(); err != nil {
		return err
	}
	r.renumber()
	r.place()
	return nil
}

// pace spaces requests that have no times evenly, so that reads come at the scenario's query rate.
// A write comes together with the read after it.
func (r *reader) pace() error {
	if r.QueryInterval == 0 {
		return errors.New("it has no times, so workload.query_interval sets its pace, and must be above 0")
	}
	gap := r.QueryInterval.Seconds() / float64(max(len(r.askers()), 1))
	earlier := 0.0 // reads
	for i := range r.Requests {
		r.Requests[i].At = sim.Time(sim.Seconds(min(earlier*gap, longestSpan)))
		if !r.Requests[i].IsWrite() {
			earlier++
		}
	}
	return nil
}

// window sorts the requests by time, and keeps those from the run's time 0 on.
func (r *reader) window() error {
	byTime := func(a, b Request) int { return cmp.Compare(a.At, b.At) }
	if !slices.IsSortedFunc(r.Requests, byTime) {
		slices.SortStableFunc(r.Requests, byTime)
	}
	first, last := r.Requests[0].At, r.Requests[len(r.Requests)-1].At
	zero := first
	if r.Start.IsSet {
		var near bool
		zero, near = r.Start.OnDayOf(r.Origin.Add(first)).Since(r.Origin, longestSpan)
		if !near || zero > last {
			return fmt.Errorf("workload.start is %v, but the requests are from %v to %v", r.Start.Stamp, r.Origin.Add(first), r.Origin.Add(last))
		}
	}
	early := len(r.Before(zero))
	if early > 0 {
		r.warn("workload.start leaves out the first %d of the %d requests in workload.file", early, len(r.Requests))
	}
	r.Requests, r.Origin = r.Requests[early:], r.Origin.Add(zero)
	for i := range r.Requests {
		r.Requests[i].At -= zero
	}
	r.Span = last - zero
	return r.speedUp()
}

func (r *reader) speedUp() error {
	if r.Speedup == 0 || r.Speedup == 1 {
		return nil
	}
	if r.Span.Seconds()/r.Speedup > longestSpan {
		return fmt.Errorf("workload.speedup stretches the requests over more than %g s", longestSpan)
	}
	for i := range r.Requests {
		r.Requests[i].At = sim.Time(math.Round(float64(r.Requests[i].At) / r.Speedup))
	}
	return nil
}

// renumber numbers the items in the order of time, and counts the writes.
func (r *reader) renumber() {
	items, sizes := newRanking(len(r.Sizes)), make([]int, len(r.Sizes))
	for i := range r.Requests {
		request := &r.Requests[i]
		item := items.of(int(request.Item))
		sizes[item] = r.Sizes[request.Item]
		request.Item = sim.Item(item)
		if request.IsWrite() {
			r.Writes++
		}
	}
	r.Sizes = sizes[:items.count]
}

// names numbers strings as they first appear.
type names map[string]int

func (n names) number(name, what string) (int, error) {
	const longest = 256 // bytes; a digest stands for the rest, so that long names cannot fill the memory
	if len(name) > longest {
		name = fmt.Sprintf("%s%x", name[:longest], sha256.Sum256([]byte(name)))
	}
	number, known := n[name]
	if known {
		return number, nil
	}
	if len(n) == maxNames {
		return 0, fmt.Errorf("the file has more %s than the limit of %d", what, maxNames)
	}
	number = len(n)
	n[strings.Clone(name)] = number // a part of a line would keep all of it in memory
	return number, nil
}

// ranking numbers the numbers below a bound as it is first asked about them.
type ranking struct {
	ranks []int // from 1; 0 for none yet
	count int
}

func newRanking(bound int) *ranking { return &ranking{ranks: make([]int, bound)} }

func (r *ranking) of(number int) int {
	if r.ranks[number] == 0 {
		r.count++
		r.ranks[number] = r.count
	}
	return r.ranks[number] - 1
}
