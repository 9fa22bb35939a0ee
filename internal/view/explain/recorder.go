// Package explain tells why a query got the answer that it got. It knows no scheme: it follows the
// items, versions and copies in the fields of the messages.
package explain

import (
	"reflect"
	"slices"

	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/sim"
)

const (
	// capacity bounds the records, at some 200 bytes each. Beyond it the older half is forgotten.
	capacity = 1 << 20
	// inFlight is how many of a sender's last messages an arrival is matched against.
	inFlight = 256
)

// Recorder keeps what stories are told from.
type Recorder struct {
	// Names, if set, lets stories say what a movement file calls their nodes.
	Names narrate.Names

	reader  reader
	queries map[int]*query
	items   map[sim.Item]*itemLog
	states  map[sim.NodeID][]happening
	recent  map[sim.NodeID][]*journey // by sender

	now               moment
	records, capacity int
	halfway           moment // when the records reached half of the capacity
	forgotten         moment // what began before this is gone
}

// moment is the time of an event, and its place among all events.
type moment struct {
	at    sim.Time
	order int
}

func (m moment) before(other moment) bool { return m.order < other.order }

type query struct {
	issued, ended moment
	last          event.Event // the Query while it is open, then its Answer or Fail
}

// itemLog is all that concerns one item, in order.
type itemLog struct {
	source  sim.NodeID // Nobody until the first update
	commits []commit
	notes   []note
}

type commit struct {
	moment
	version   sim.Version
	requested sim.Time
}

// happening is a change of a node's state.
type happening struct {
	moment
	text string
}

// note is a message, as far as it concerns one item.
type note struct {
	*journey
	mention
}

// journey is one message from its posting on.
type journey struct {
	posted   moment
	from, to sim.NodeID
	message  sim.Message
	arrivals []arrival
	ended    bool // it has reached its addressee, or was dropped
	loss     *loss
	next     sim.NodeID // of its last hop
	point    sim.NodeID // the access point whose wire took it to or from its one addressee, or Nobody
}

type arrival struct {
	moment
	node sim.NodeID
	// passing is set at a node that only forwarded the message.
	passing bool
}

type loss struct {
	node  sim.NodeID
	cause string
}

// NewRecorder returns a recorder that has seen nothing.
func NewRecorder() *Recorder {
	return &Recorder{
		reader: reader{map[reflect.Type]bool{}}, capacity: capacity,
		queries: map[int]*query{}, items: map[sim.Item]*itemLog{},
		states: map[sim.NodeID][]happening{}, recent: map[sim.NodeID][]*journey{},
	}
}

// Observe is an event.Observer.
func (r *Recorder) Observe(e *event.Event) {
	r.now = moment{e.At, r.now.order + 1}
	switch e.Kind {
	case event.Query:
		r.queries[e.Query] = &query{issued: r.now, last: *e}
		r.count()
	case event.Answer, event.Fail:
		if q := r.queries[e.Query]; q != nil {
			q.ended, q.last = r.now, *e
		}
	case event.Update:
		r.logOf(e.Item).source = e.Node
	case event.Commit:
		h := r.logOf(e.Item)
		h.commits = append(h.commits, commit{r.now, e.Version, e.Since})
		r.count()
	case event.State:
		r.states[e.Node] = append(r.states[e.Node], happening{r.now, e.Text})
		r.count()
	case event.Post, event.Send, event.Wire, event.Receive, event.Drop:
		if e.Message != nil && r.reader.mayMention(reflect.TypeOf(e.Message)) {
			r.follow(e)
		}
	default:
	}
}

// Stale returns the ids of the queries that got a stale answer, in order.
func (r *Recorder) Stale() []int {
	var ids []int
	for id, q := range r.queries {
		if q.last.Staleness > 0 {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

func (r *Recorder) logOf(item sim.Item) *itemLog {
	if r.items[item] == nil {
		r.items[item] = &itemLog{source: sim.Nobody}
	}
	return r.items[item]
}

func (r *Recorder) follow(e *event.Event) {
	if e.Kind == event.Post {
		r.post(e)
		return
	}
	passing := e.Kind == event.Send || e.Kind == event.Wire
	if passing && e.To == sim.Nobody {
		return
	}
	switch j := r.journeyOf(e); {
	case j == nil:
	case e.Kind == event.Wire:
		j.next, j.point = e.Peer, max(e.Node, e.Peer) // the sources have the first ids
	case e.Kind == event.Drop:
		if j.to != sim.Nobody || e.Hops == 0 { // a broadcast that has been heard lives on
			j.ended, j.loss = true, &loss{e.Node, e.Text}
		}
	case j.to == sim.Nobody && !meantFor(e.Message, e.Node):
	case passing && e.Node == e.From:
		j.next = e.Peer
	default:
		if passing {
			j.next = e.Peer
		}
		j.ended = j.ended || e.Node == j.to
		j.arrivals = append(j.arrivals, arrival{r.now, e.Node, passing})
		r.count()
	}
}

func (r *Recorder) post(e *event.Event) {
	j := &journey{posted: r.now, from: e.From, to: e.To, next: e.To, point: sim.Nobody, message: e.Message}
	for _, m := range r.reader.mentions(e.Message) {
		h := r.logOf(m.Item)
		h.notes = append(h.notes, note{j, m})
		r.count()
	}
	recent := r.recent[e.From]
	r.recent[e.From] = append(recent[max(0, len(recent)-inFlight):], j)
}

// journeyOf takes an event for that of the latest equal message that is still under way, as a retry
// is equal to the first attempt. If none is, the event is about a duplicate.
func (r *Recorder) journeyOf(e *event.Event) (ended *journey) {
	for _, j := range slices.Backward(r.recent[e.From]) {
		// A broadcast that a fault has held up arrives as if it were addressed to its listener.
		if j.to != e.To && j.to != sim.Nobody || j.ended && ended != nil || !reflect.DeepEqual(j.message, e.Message) {
			continue
		}
		if !j.ended {
			return j
		}
		ended = j
	}
	return ended
}

func (r *Recorder) count() {
	switch r.records++; r.records {
	case r.capacity / 2:
		r.halfway = r.now
	case r.capacity:
		r.forget(r.halfway)
		r.records, r.halfway = r.capacity/2, r.now
	}
}

func (r *Recorder) forget(upTo moment) {
	r.forgotten = upTo
	for id, q := range r.queries {
		if q.issued.before(upTo) {
			delete(r.queries, id)
		}
	}
	for _, h := range r.items {
		h.notes = slices.DeleteFunc(h.notes, func(n note) bool { return n.posted.before(upTo) })
		h.commits = slices.DeleteFunc(h.commits, func(c commit) bool { return c.before(upTo) })
	}
	for node, states := range r.states {
		r.states[node] = slices.DeleteFunc(states, func(s happening) bool { return s.before(upTo) })
	}
}
