package engine

import (
	"fmt"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/sim"
)

// queries holds the queries from the oldest open one on. All have the same timeout, so they
// expire in order, and one event serves them all.
type queries struct {
	window   []query
	first    int // the id of window[0]
	open     int
	deadline agenda.Event
}

type query struct {
	issued sim.Time
	node   sim.NodeID
	item   sim.Item
	closed bool
}

// Query makes a node's user ask for an item, and returns the query's id. A node that is down fails
// it: the load must not depend on which nodes a scheme has worn out.
func (w *World) Query(node sim.NodeID, item sim.Item) int {
	qs, now := &w.queries, w.Clock.Now()
	switch w.nodes[node].conduct {
	case selfish:
		w.awaited[node][item] = now.Add(w.setup.Timeout)
		w.tell(node, consistency.Query{ID: uncounted, Item: item, Issued: now})
		return uncounted
	case flooding: // it asks by a schedule of its own
		return uncounted
	case honest:
	}
	id := qs.first + len(qs.window)
	qs.window = append(qs.window, query{issued: now, node: node, item: item})
	qs.open++
	if !qs.deadline.Pending() {
		w.Clock.Schedule(&qs.deadline, now.Add(w.setup.Timeout), sim.Nobody)
	}
	w.emit(event.Event{Kind: event.Query, Node: node, Query: id, Item: item})
	w.tell(node, consistency.Query{ID: id, Item: item, Issued: now})
	return id
}

// Settled reports whether every query has been answered or has failed.
func (w *World) Settled() bool { return w.queries.open == 0 }

// answer runs within a behaviour, so its panics are laid at that node's door.
func (w *World) answer(node sim.NodeID, asked consistency.Query, version sim.Version, from consistency.Origin) {
	qs := &w.queries
	i := asked.ID - qs.first
	if i < 0 {
		delete(w.awaited[node], asked.Item)
		return
	}
	if i >= len(qs.window) || qs.window[i].node != node || qs.window[i].item != asked.Item || qs.window[i].issued != asked.Issued {
		panic(fmt.Sprintf("it answered query %d for item %d, which its user did not issue", asked.ID, asked.Item))
	}
	if from != consistency.FromLocal && from != consistency.FromPeer && from != consistency.FromSource {
		panic(fmt.Sprintf("an answer has the unknown origin %q", from))
	}
	q := &qs.window[i]
	if q.closed {
		return
	}
	staleness, err := w.commits.Staleness(q.item, version, q.issued)
	if err != nil {
		panic(err)
	}
	q.closed = true
	qs.open--
	w.emit(event.Event{
		Kind: event.Answer, Node: node, Query: asked.ID, Item: q.item, Version: version,
		Origin: from, Since: q.issued, Staleness: staleness,
	})
}

func (w *World) expireQueries() {
	for qs := &w.queries; len(qs.window) > 0; qs.window, qs.first = qs.window[1:], qs.first+1 {
		q := qs.window[0]
		if q.closed {
			continue
		}
		if due := q.issued.Add(w.setup.Timeout); due > w.Clock.Now() {
			w.Clock.Schedule(&qs.deadline, due, sim.Nobody)
			return
		}
		qs.open--
		w.emit(event.Event{Kind: event.Fail, Node: q.node, Query: qs.first, Item: q.item, Since: q.issued})
	}
}
