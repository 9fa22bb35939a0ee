package aodv

import (
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/ordered"
)

// aodv is ad hoc on-demand distance vector routing in the manner of ns-2. It learns of broken links
// from the radio, and sends no hellos. It holds each node's routes, searches and waiting packets.
//
// Invariants: routes form no loop (see route). A node with waiting packets has its bufferTimer set.
// unreachables is empty between calls.
type aodv struct {
	parameters
	variant      variant
	network      *routing.Network
	clock        *agenda.Clock
	nodes        []aodvNode
	routes       routeTable
	sweepTimer   agenda.Event
	headers      aodvHeaders
	unreachables []unreachable // for the route error being written
}

type aodvNode struct {
	sequence    sequence
	requests    uint32
	searches    ordered.Map[sim.NodeID, search]
	buffer      routing.Buffer
	bufferTimer agenda.Event
}

// newAODV returns the protocol without a variant, which the caller adds.
func newAODV(n *routing.Network, rules parameters) *aodv {
	a := &aodv{
		parameters: rules, network: n, clock: n.Medium.Clock,
		nodes: make([]aodvNode, n.Medium.Nodes()), routes: newRouteTable(n.Medium.Nodes()),
	}
	a.sweepTimer.Fire = a.sweep
	for node := range a.nodes {
		a.nodes[node].bufferTimer.Fire = func() { a.checkBuffer(sim.NodeID(node)) }
	}
	return a
}

// usable returns a node's route to dest if it can be used now, or nil.
func (a *aodv) usable(at, dest sim.NodeID) *route {
	if r := a.routes.find(at, dest); r != nil && r.usable(a.clock.Now()) {
		return r
	}
	return nil
}

func (a *aodv) Hops(from, to sim.NodeID) (int, bool) {
	if r := a.usable(from, to); r != nil {
		return int(r.hops), true
	}
	return 0, false
}

func (a *aodv) Forward(at sim.NodeID, packet routing.Packet) {
	if packet.Hops >= a.hopLimit {
		a.network.Drop(at, packet, routing.HopLimit)
		return
	}
	r := a.route(at, packet.Dest)
	switch {
	case r.usable(a.clock.Now()):
		a.network.Transmit(at, a.use(r), packet)
		if packet.Origin != at && a.network.IsRetired(at) {
			r.hasPrecursors = true
			a.Retire(at)
		}
	case packet.Origin == at:
		a.hold(at, packet)
		a.search(at, packet.Dest)
	case r.repairing:
		a.hold(at, packet)
	default:
		a.network.Drop(at, packet, routing.NoRoute)
		a.unreachables = append(a.unreachables, unreachable{packet.Dest, r.sequence})
		a.network.Transmit(at, sim.Nobody, a.routeError(at))
	}
}

// use returns a route's next hop, and renews its life.
func (a *aodv) use(r *route) sim.NodeID {
	r.keepUntil(a.after(a.lifetime))
	return r.next
}

// after returns when a route ends that is given this lifetime now.
func (a *aodv) after(lifetime time.Duration) sim.Time {
	return a.variant.expiry(a.clock.Now().Add(lifetime))
}

func (a *aodv) Receive(at, from sim.NodeID, packet *routing.Packet, signal float64) {
	switch content := packet.Header.(type) {
	case *request:
		if a.isRecent(content.asked) && packet.Origin != at {
			a.receiveRequest(at, from, packet, content, signal)
		}
	case *reply:
		if a.isRecent(content.asked) && content.target != at {
			a.receiveReply(at, from, packet, content)
		}
	case *errorHeader:
		a.receiveError(at, from, content)
	}
}

// isRecent is false for a packet that set out so long ago that its sender may have deleted the route
// that it offers.
func (a *aodv) isRecent(sent sim.Time) bool {
	return !a.sweeps || a.clock.Now().Sub(sent) < deletePeriod
}

func (*aodv) Redundant(sim.NodeID, *routing.Packet) bool { return false }
func (*aodv) Resolves() bool                             { return true }

func (a *aodv) Reset(at sim.NodeID) {
	a.nodes[at].buffer.DropAll(a.network, at, radio.OffAir)
	for _, r := range a.routes.of(at) {
		r.repairing = false
	}
}

// Forget ends a node's routes but keeps their sequence numbers, as if they were on disk. Without
// them the node would have to keep silent until its neighbours' routes through it had run out.
func (a *aodv) Forget(at sim.NodeID) {
	node := &a.nodes[at]
	for _, r := range a.routes.of(at) {
		r.end(a.clock.Now())
		r.hops, r.endedHops, r.reach, r.hasPrecursors = 0, 0, 0, false
	}
	node.searches = ordered.Map[sim.NodeID, search]{}
}
