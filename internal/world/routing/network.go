// Package routing carries messages over one hop or many.
package routing

import (
	"time"

	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// Config chooses the models, by their names in a scenario.
type Config struct {
	Radio, Routing string
	// FirstRing is the hops of AODV's first search for a destination. 0 is DefaultFirstRing.
	FirstRing int
	// Variant is AODV's: LocalAODV, RFCAODV, or else ns-2's.
	Variant string
	// RouteLifetime is how long an AODV route lives after its last use. 0 is the variant's own.
	RouteLifetime time.Duration
}

// The variants of AODV beside ns-2's.
const (
	// LocalAODV keeps its searches small.
	LocalAODV = "local"
	// RFCAODV follows RFC 3561.
	RFCAODV = "rfc"
)

// Network is the network layer of all nodes.
type Network struct {
	medium   *radio.Medium
	link     radio.Link[Packet]
	router   router
	upper    Upper
	observer Observer
	arp      *arp   // nil unless next hops must be resolved
	paths    *Paths // nil until Reaches needs it
	jitter   []sim.Rand
	resets   []uint32 // by node; a postponed packet is lost if this changed while it waited
	spare    []*postponed
	// shown is the packet that the layers above are looking at. Keeping it here keeps it off the heap.
	shown, observed Packet
}

// New returns the network on a medium.
func New(config Config, medium *radio.Medium, upper Upper, observer Observer) (*Network, error) {
	n := &Network{
		medium: medium, upper: upper, observer: observer,
		jitter: make([]sim.Rand, medium.Nodes()), resets: make([]uint32, medium.Nodes()),
	}
	for node := range n.jitter {
		n.jitter[node] = sim.NewRand(medium.Seed, "jitter", node)
	}
	var err error
	n.router, err = newRouter(n, config)
	if err != nil {
		return nil, err
	}
	n.link, err = radio.New(config.Radio, medium, n.handler())
	if err != nil {
		return nil, err
	}
	if n.link.Traits().NeedsARP && n.router.resolves() {
		n.arp = newARP(n)
	}
	return n, nil
}

// Send routes a message to another node.
func (n *Network) Send(from, to sim.NodeID, message sim.Message) {
	packet := newPacket(from, to, message)
	packet.kind = routed
	n.route(from, packet)
}

// SendDirect sends a message over one hop, without asking the router.
func (n *Network) SendDirect(from, to sim.NodeID, message sim.Message) {
	n.transmit(from, to, newPacket(from, to, message))
}

// Broadcast sends a message once, to whoever is in range.
func (n *Network) Broadcast(from sim.NodeID, message sim.Message) {
	n.transmit(from, sim.Nobody, newPacket(from, sim.Nobody, message))
}

// Hops returns the distance to another node, if from's routing knows it.
func (n *Network) Hops(from, to sim.NodeID) (int, bool) {
	if from == to {
		return 0, true
	}
	return n.router.hops(from, to)
}

// Reaches reports whether a path leads from one node to another now, in the true topology.
func (n *Network) Reaches(from, to sim.NodeID) bool {
	if n.paths == nil {
		n.paths = NewPaths(n.medium)
	}
	_, _, found := n.paths.Find(from, to)
	return found
}

// Reset makes a node that went off the air forget the packets that it holds.
func (n *Network) Reset(node sim.NodeID) {
	n.resets[node]++
	n.link.Reset(node)
	n.router.reset(node)
	if n.arp != nil {
		n.arp.reset(node)
	}
}

// Forget is Reset for a node that crashed, which loses its routes and its neighbours' addresses too.
func (n *Network) Forget(node sim.NodeID) {
	n.Reset(node)
	n.router.forget(node)
	if n.arp != nil {
		n.arp.forget(node)
	}
}

func (n *Network) route(at sim.NodeID, packet Packet) {
	switch {
	case !n.medium.OnAir(at):
		n.drop(at, packet, radio.OffAir)
	case packet.Hops >= maxHops:
		n.drop(at, packet, HopLimit)
	default:
		n.router.forward(at, packet)
	}
}

func (n *Network) transmit(from, to sim.NodeID, packet Packet) {
	if !n.medium.OnAir(from) {
		n.drop(from, packet, radio.OffAir)
		return
	}
	n.observed = packet
	n.observer.Transmitted(from, to, &n.observed)
	frame := radio.Frame[Packet]{From: from, To: to, Bytes: packet.Bytes, Packet: packet, Urgent: packet.IsRouting()}
	// The sender of a direct packet has heard its neighbour, and so knows the address.
	if n.arp != nil && to != sim.Nobody && packet.kind != oneHop && !n.arp.knows(from, to) {
		n.arp.hold(&frame)
	} else {
		n.link.Send(frame)
	}
}

func (n *Network) drop(at sim.NodeID, packet Packet, cause radio.Cause) {
	n.observed = packet
	n.observer.Dropped(at, &n.observed, cause)
}

// dropFrame drops a frame's packet, unless it lives on at the next hop.
func (n *Network) dropFrame(frame *radio.Frame[Packet], cause radio.Cause) {
	if !frame.Arrived && frame.Packet.kind != resolution {
		n.drop(frame.From, frame.Packet, cause)
	}
}

// linkHandler is the side of the network that faces the radio.
type linkHandler struct{ *Network }

func (n linkHandler) Receive(at sim.NodeID, frame *radio.Frame[Packet], signal float64) {
	switch frame.Packet.kind {
	case routing:
		n.router.receive(at, frame.From, &frame.Packet, signal)
	case resolution:
		n.arp.receive(at, frame)
	case flooded:
		n.receiveFlood(at, n.show(frame), signal)
	case oneHop:
		n.upper.Deliver(at, n.show(frame), signal)
	case routed:
		if packet := n.show(frame); packet.Dest == at {
			n.upper.Deliver(at, packet, signal)
		} else if n.upper.Relay(at, packet, signal) {
			n.route(at, *packet)
		}
	}
}

// Sift leaves out the nodes that have heard a route request before.
func (n linkHandler) Sift(decoders []sim.NodeID, frame *radio.Frame[Packet]) []sim.NodeID {
	asking, isRequest := frame.Packet.header.(*request)
	if !isRequest || asking.hearers == nil {
		return decoders
	}
	return asking.hearers.others(decoders, n.medium.Clock.Now())
}

// show returns the receiver's own copy of a frame's packet.
func (n linkHandler) show(frame *radio.Frame[Packet]) *Packet {
	n.shown = frame.Packet
	n.shown.Hops++
	return &n.shown
}

func (n linkHandler) Fail(frame *radio.Frame[Packet], cause radio.Cause) {
	if cause == radio.LinkBroken && frame.Packet.kind == routed {
		n.router.linkBroke(frame)
		return
	}
	n.dropFrame(frame, cause)
	if cause == radio.LinkBroken && frame.Packet.kind == oneHop {
		n.upper.Unreachable(&frame.Packet)
	}
	watcher, watches := n.router.(controlWatcher)
	if cause == radio.LinkBroken && frame.Packet.kind == routing && watches {
		watcher.controlFailed(frame)
	}
}
