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
	olsrHelloInterval = 2 * time.Second
	tcInterval        = 5 * time.Second
	neighbourHold     = 3 * olsrHelloInterval
	topologyHold      = 3 * tcInterval
	duplicateHold     = 30 * time.Second
	olsrJitter        = olsrHelloInterval / 4
)

// olsr is optimized link state routing, for nodes of one interface and the default willingness.
// Entries run out without an event: whoever reads one looks at its time.
type olsr struct {
	network *routing.Network
	clock   *agenda.Clock
	nodes   []olsrNode
	headers olsrHeaders
	room    olsrRoom
	// All nodes write their messages at the same instants, as in ns-3, and only the sending is jittered.
	hellos, tcs agenda.Event
}

type olsrNode struct {
	links    ordered.Map[sim.NodeID, olsrLink]
	topology ordered.Map[sim.NodeID, advertiser]
	table    olsrTable

	lastTC topologyControl
	// advertiseUntil is when the last TC that named a selector runs out.
	advertiseUntil sim.Time

	outbox bundle
	sender agenda.Event
}

// olsrRoom is what one node at a time needs for its work, so that it allocates nothing.
type olsrRoom struct {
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
	o := &olsr{network: n, clock: n.Medium.Clock, nodes: make([]olsrNode, nodes)}
	o.room.ways, o.room.ages = make([]int32, nodes), make([]sim.Time, nodes)
	send := func() { o.sendOutbox(o.clock.Origin()) }
	for node := range o.nodes {
		o.nodes[node].sender.Fire = send
	}
	o.repeat(&o.hellos, olsrHelloInterval, o.writeHello)
	o.repeat(&o.tcs, tcInterval, o.writeTC)
	return o
}

// repeat makes each node that is on the air act now, and after every interval.
func (o *olsr) repeat(timer *agenda.Event, interval time.Duration, act func(sim.NodeID)) {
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

func (o *olsr) Forward(at sim.NodeID, packet routing.Packet) {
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

func (o *olsr) Hops(from, to sim.NodeID) (int, bool) {
	r := o.route(from, to)
	return int(r.hops), r.hops > 0
}

// Receive is §3.4.
func (o *olsr) Receive(at, from sim.NodeID, packet *routing.Packet, _ float64) {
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
func (o *olsr) LinkBroke(frame *radio.Frame[routing.Packet]) {
	o.network.DropFrame(frame, radio.LinkBroken)
}

func (*olsr) Redundant(sim.NodeID, *routing.Packet) bool { return false }

// Resolves is false, as a node has heard each of its next hops.
func (*olsr) Resolves() bool { return false }

func (o *olsr) Reset(at sim.NodeID) {
	node := &o.nodes[at]
	node.outbox.clear()
	o.clock.Cancel(&node.sender)
}

// Forget keeps the node's sequence numbers, as if they were on disk. Otherwise the others would take
// its next TCs for old ones.
func (o *olsr) Forget(at sim.NodeID) {
	node := &o.nodes[at]
	node.links = ordered.Map[sim.NodeID, olsrLink]{}
	node.topology = ordered.Map[sim.NodeID, advertiser]{}
	node.table, node.advertiseUntil = olsrTable{}, 0
}
