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

// router is optimized link state routing, for nodes of one interface.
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
	inStep  bool // the variant NS3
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
	// The variant NS3 does without these. linkTimer is due no later than a link in lastTC runs out.
	helloTimer, tcTimer, linkTimer agenda.Event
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

// NS3 is the variant with the timing of ns-3.
const NS3 = "ns3"

// Config is OLSR as a routing.Protocol.
type Config struct {
	// Variant is NS3, or else the RFC's.
	Variant string
}

// NewRouter implements routing.Protocol.
func (c Config) NewRouter(n *routing.Network) routing.Router {
	nodes := n.Medium.Nodes()
	o := &router{network: n, clock: n.Medium.Clock, nodes: make([]nodeState, nodes), inStep: c.Variant == NS3}
	o.scratch.ways, o.scratch.ages = make([]int32, nodes), make([]sim.Time, nodes)
	send := func() { o.sendOutbox(o.clock.Origin()) }
	for node := range o.nodes {
		o.nodes[node].sendTimer.Fire = send
	}
	if o.inStep {
		o.repeatInStep(helloInterval, o.writeHello)
		o.repeatInStep(tcInterval, o.writeTC)
	} else {
		o.startTimers()
	}
	return o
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
