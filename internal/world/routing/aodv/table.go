package aodv

import (
	"iter"
	"time"

	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/ordered"
)

const (
	sweepInterval = 5 * time.Second
	// roomyNodes is the largest network whose tables keep their room, and so soon allocate no more.
	roomyNodes = 500
)

// routeTable holds the routes of all nodes. They lie together by destination, because all who hear
// a packet look up the same one, and so find it in the processor's cache.
type routeTable struct {
	towards []ordered.Map[sim.NodeID, place] // by destination, then by the node that has the route
	dests   [][]sim.NodeID                   // by node
	entries pool[route]
}

func newRouteTable(nodes int) routeTable {
	return routeTable{towards: make([]ordered.Map[sim.NodeID, place], nodes), dests: make([][]sim.NodeID, nodes)}
}

// find returns a node's entry for dest, or nil.
func (t *routeTable) find(at, dest sim.NodeID) *route {
	if p := t.towards[dest].Find(at); p != nil {
		return t.entries.at(*p)
	}
	return nil
}

// of yields a node's entries.
func (t *routeTable) of(at sim.NodeID) iter.Seq2[sim.NodeID, *route] {
	return func(yield func(sim.NodeID, *route) bool) {
		for _, dest := range t.dests[at] {
			if !yield(dest, t.find(at, dest)) {
				return
			}
		}
	}
}

// route returns a node's entry for dest, which it first adds if it is missing.
func (a *aodv) route(at, dest sim.NodeID) *route {
	if r := a.routes.find(at, dest); r != nil {
		return r
	}
	if a.sweeps && !a.sweepTimer.Pending() {
		a.clock.Schedule(&a.sweepTimer, a.clock.Now().Add(sweepInterval), sim.Nobody)
	}
	a.routes.dests[at] = append(a.routes.dests[at], dest)
	p := a.routes.entries.take()
	*a.routes.towards[dest].At(at) = p
	return a.routes.entries.at(p)
}

// sweep deletes the routes that ended long ago, which keeps tables small in a large network.
func (a *aodv) sweep() {
	now, t, remain := a.clock.Now(), &a.routes, false
	for at := range t.dests {
		t.dests[at] = t.dests[at][:0]
	}
	for dest := range sim.NodeID(len(t.towards)) {
		t.sweepTowards(dest, now)
		if len(a.nodes) > roomyNodes {
			t.towards[dest].Trim()
		}
		for at := range t.towards[dest].All() {
			t.dests[at] = append(t.dests[at], dest)
		}
	}
	for at := range sim.NodeID(len(a.nodes)) {
		searches := &a.nodes[at].searches
		searches.DeleteFunc(func(dest sim.NodeID, s *search) bool {
			return s.deadline.Add(deletePeriod) < now && t.find(at, dest) == nil
		})
		remain = remain || len(t.dests[at])+searches.Len() > 0
	}
	if remain {
		a.clock.Schedule(&a.sweepTimer, now.Add(sweepInterval), sim.Nobody)
	}
}

// sweepTowards takes the routes to one destination.
//
// A node that deleted its sequence number while a neighbour still routes through it could learn
// that very route back. RFC 3561 makes this unlikely by waiting; the sweep rules it out by looking.
func (t *routeTable) sweepTowards(dest sim.NodeID, now sim.Time) {
	for _, p := range t.towards[dest].All() {
		r := t.entries.at(*p)
		if !r.usable(now) {
			continue
		}
		if onward := t.find(r.next, dest); onward != nil {
			onward.needed = true
		}
	}
	t.towards[dest].DeleteFunc(func(_ sim.NodeID, p *place) bool {
		r := t.entries.at(*p)
		gone := !r.needed && !r.repairing && r.expires.Add(deletePeriod) < now
		r.needed = false
		if gone {
			t.entries.release(*p)
		}
		return gone
	})
}
