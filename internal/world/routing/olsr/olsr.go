// Package olsr is optimized link state routing.
package olsr

import (
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/ordered"
)

// The constants of RFC 3626, §18. All sections in the files of OLSR are that RFC's.
const (
	helloInterval = 2 * time.Second
	tcInterval    = 5 * time.Second
	neighbourHold = 3 * helloInterval
	topologyHold  = 3 * tcInterval
	duplicateHold = 30 * time.Second
	maxJitter     = helloInterval / 4
)

// router is optimized link state routing, for nodes of one interface and the default willingness.
// Entries run out without an event: whoever reads one looks at its time.
//
// Invariants: whatever changes a node's symmetric links, 2-hop set or topology invalidates its table.
// A node whose outbox is not empty has its sendTimer set.
type router struct {
	network *routing.Network
	clock   *agenda.Clock
	nodes   []nodeState
	headers headers
	scratch scratch
	// All nodes write their messages at the same instants, as in ns-3, and only the sending is jittered.
	hellos, tcs agenda.Event
}

type nodeState struct {
	links    ordered.Map[sim.NodeID, linkTuple]
	topology ordered.Map[sim.NodeID, topologyTuple]
	table    table

	lastTC topologyControl
	// advertiseUntil is when the last TC that named a selector runs out.
	advertiseUntil sim.Time

	outbox    bundle
	sendTimer agenda.Event
}

// scratch is what one node at a time needs for its work, so that it allocates nothing.
type scratch struct {
	listed  []listedLink
	ids     []sim.NodeID
	twoHops []twoHop
	spare   [][]twoHop // of links that were deleted
	// By node. ways is all zero between uses.
	ways []int32
	ages []sim.Time
}

// Config is OLSR as a routing.Protocol.
type Config struct{}

// NewRouter implements routing.Protocol.
func (Config) NewRouter(n *routing.Network) routing.Router {
	nodes := n.Medium.Nodes()
	o := &router{network: n, clock: n.Medium.Clock, nodes: make([]nodeState, nodes)}
	o.scratch.ways, o.scratch.ages = make([]int32, nodes), make([]sim.Time, nodes)
	send := func() { o.sendOutbox(o.clock.Origin()) }
	for node := range o.nodes {
		o.nodes[node].sendTimer.Fire = send
	}
	o.repeat(&o.hellos, helloInterval, o.writeHello)
	o.repeat(&o.tcs, tcInterval, o.writeTC)
	return o
}

// repeat makes each node that is on the air act now, and after every interval.
func (o *router) repeat(timer *agenda.Event, interval time.Duration, act func(sim.NodeID)) {
	timer.Fire = func() {
		for at := range sim.NodeID(len(o.nodes)) {
			if o.network.Medium.OnAir(at) {
				act(at)
			}
		}
		o.clock.Schedule(timer, o.clock.Now().Add(interval), sim.Nobody)
	}
	o.clock.Schedule(timer, o.clock.Now(), sim.Nobody)
}

func (o *router) Forward(at sim.NodeID, packet routing.Packet) {
	r := o.route(at, packet.Dest)
	switch {
	case packet.Hops >= routing.TimeToLive:
		o.network.Drop(at, packet, routing.HopLimit)
	case r.hops == 0:
		o.network.Drop(at, packet, routing.NoRoute)
	default:
		o.network.Transmit(at, r.next, packet)
	}
}

func (o *router) Hops(from, to sim.NodeID) (int, bool) {
	r := o.route(from, to)
	return int(r.hops), r.hops > 0
}

// Receive is §3.4.
func (o *router) Receive(at, from sim.NodeID, packet *routing.Packet, _ float64) {
	messages := packet.Header.(*bundle)
	if messages.hello != nil {
		o.receiveHello(at, from, messages.hello)
	}
	link := o.nodes[at].links.Find(from)
	if link == nil || !link.symmetric(o.clock.Now()) { // §3.4.1 step 1, and §9.5 step 1
		return
	}
	for _, tc := range messages.tcs {
		o.receiveTC(at, link, tc)
	}
}

// LinkBroke leaves the link in use until it runs out. §13's word from the link layer is optional.
func (o *router) LinkBroke(frame *radio.Frame[routing.Packet]) {
	o.network.DropFrame(frame, radio.LinkBroken)
}

func (*router) Redundant(sim.NodeID, *routing.Packet) bool { return false }

// Resolves is false, as a node has heard each of its next hops.
func (*router) Resolves() bool { return false }

func (o *router) Reset(at sim.NodeID) {
	node := &o.nodes[at]
	node.outbox.clear()
	o.clock.Cancel(&node.sendTimer)
}

// Forget keeps the node's sequence numbers, as if they were on disk. Otherwise the others would take
// its next TCs for old ones.
func (o *router) Forget(at sim.NodeID) {
	node := &o.nodes[at]
	node.links = ordered.Map[sim.NodeID, linkTuple]{}
	node.topology = ordered.Map[sim.NodeID, topologyTuple]{}
	node.table, node.advertiseUntil = table{}, 0
}
