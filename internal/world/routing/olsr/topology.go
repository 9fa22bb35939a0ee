package olsr

import (
	"slices"

	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// topologyTuple is what a node knows from another's TCs: its tuples in the topology set (§4.4), and in
// the duplicate set (§3.4).
type topologyTuple struct {
	selectors    []sim.NodeID // shared with the TC
	since, until sim.Time     // of this ANSN
	seen         routing.DuplicateSet
	ansn         uint32
}

// writeTC is §9.3.
func (o *router) writeTC(at sim.NodeID) {
	node, now := &o.nodes[at], o.clock.Now()
	node.topology.DeleteFunc(func(_ sim.NodeID, a *topologyTuple) bool {
		return a.until.Add(duplicateHold-topologyHold) <= now
	})
	selectors := o.scratch.ids[:0]
	for neighbour, link := range node.links.All() {
		if link.selector(now) {
			selectors = append(selectors, neighbour)
		}
	}
	o.scratch.ids = selectors
	if len(selectors) > 0 {
		node.advertiseUntil = now.Add(topologyHold)
	}
	if !node.advertises(now) { // until then, empty TCs take back the earlier ones
		return
	}
	tc := &node.lastTC
	tc.origin = at
	tc.id++
	if !slices.Equal(tc.selectors, selectors) { // §9.2
		tc.selectors = o.headers.selectors.KeepAll(selectors)
		tc.ansn++
	}
	node.outbox.tcs = append(node.outbox.tcs, tcCopy{o.headers.tcs.Keep(*tc), tcTimeToLive})
}

func (n *nodeState) advertises(now sim.Time) bool { return n.advertiseUntil > now }

// receiveTC takes a TC that came over a symmetric link.
func (o *router) receiveTC(at sim.NodeID, link *linkTuple, tc tcCopy) {
	if tc.origin == at { // §3.4 step 2
		return
	}
	node, now := &o.nodes[at], o.clock.Now()
	known := node.topology.At(tc.origin)
	first := known.seen.FirstSight(tc.id)
	if !first { // §3.4 steps 3.1 and 4.1
		return
	}
	changed := known.update(tc.topologyControl, now)
	if changed {
		node.table.invalidate()
	}
	if link.selector(now) && tc.timeToLive > 1 { // §3.4.1 step 4
		tc.timeToLive--
		node.outbox.tcs = append(node.outbox.tcs, tc)
		o.sendSoon(at)
	}
}

// update is §9.5, and reports whether the topology changed.
func (a *topologyTuple) update(tc *topologyControl, now sim.Time) (changed bool) {
	valid := a.until > now
	if valid && tc.ansn < a.ansn { // step 2
		return false
	}
	changed = !valid || tc.ansn > a.ansn
	if changed { // steps 3 and 4.2
		a.selectors, a.ansn, a.since = tc.selectors, tc.ansn, now
	}
	a.until = now.Add(topologyHold) // step 4.1
	return changed
}
