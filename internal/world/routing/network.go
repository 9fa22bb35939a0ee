// Package routing carries messages over one hop or many.
package routing

import (
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// Config chooses the models.
type Config struct {
	Radio    string // its name in a scenario
	Protocol Protocol
	Selfish  Span
}

// Network is the network layer of all nodes. It holds the radio, the router and the packets that are put off.
//
// Invariants: a routed or direct packet ends exactly once, in Upper.Deliver, in a Relay that keeps it, or in
// Observer.Dropped. A node that is off the air sends nothing.
type Network struct {
	Medium   *radio.Medium
	link     radio.Link[Packet]
	router   Router
	upper    Upper
	observer Observer
	arp      *arp   // nil unless next hops must be resolved
	paths    *Paths // nil until Reaches needs it
	selfish  Span
	jitter   []sim.Rand
	resets   []uint32 // by node; a postponed packet is lost if this changed while it waited
	spare    []*postponed

	floodRelays, searchRelays choices
	// shown is the packet that the layers above are looking at. Keeping it here keeps it off the heap.
	shown, observed Packet
}

// New returns the network on a medium.
func New(config Config, medium *radio.Medium, upper Upper, observer Observer) (*Network, error) {
	n := &Network{
		Medium: medium, upper: upper, observer: observer, selfish: config.Selfish,
		jitter: make([]sim.Rand, medium.Nodes()), resets: make([]uint32, medium.Nodes()),
	}
	for node := range n.jitter {
		n.jitter[node] = sim.NewRand(medium.Seed, "jitter", node)
	}
	n.router = config.Protocol.NewRouter(n)
	var err error
	n.link, err = radio.New(config.Radio, medium, n.handler())
	if err != nil {
		return nil, err
	}
	if n.link.Traits().NeedsARP && n.router.Resolves() {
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
	n.Transmit(from, to, newPacket(from, to, message))
}

// Broadcast sends a message once, to whoever is in range.
func (n *Network) Broadcast(from sim.NodeID, message sim.Message, timing sim.Timing) {
	packet := newPacket(from, sim.Nobody, message)
	packet.Timing = timing
	n.Transmit(from, sim.Nobody, packet)
}

// Hops returns the distance to another node, if from's routing knows it.
func (n *Network) Hops(from, to sim.NodeID) (int, bool) {
	if from == to {
		return 0, true
	}
	return n.router.Hops(from, to)
}

// Reaches reports whether a path leads from one node to another now, in the true topology and past
// no selfish node.
func (n *Network) Reaches(from, to sim.NodeID) bool {
	if n.paths == nil {
		n.paths = newPathsAround(n.Medium, n.selfish)
	}
	_, _, found := n.paths.Find(from, to)
	return found
}

// Reset makes a node that went off the air forget the packets that it holds.
func (n *Network) Reset(node sim.NodeID) {
	n.resets[node]++
	n.link.Reset(node)
	n.router.Reset(node)
	if n.arp != nil {
		n.arp.reset(node)
	}
}

// Forget is Reset for a node that crashed, which loses its routes and its neighbours' addresses too.
func (n *Network) Forget(node sim.NodeID) {
	n.Reset(node)
	n.router.Forget(node)
	n.forgetChoices(node)
	if n.arp != nil {
		n.arp.forget(node)
	}
}

func (n *Network) route(at sim.NodeID, packet Packet) {
	switch {
	case !n.Medium.OnAir(at):
		n.Drop(at, packet, radio.OffAir)
	case packet.Hops >= MaxHops:
		n.Drop(at, packet, HopLimit)
	default:
		n.router.Forward(at, packet)
	}
}

// Transmit hands a packet to the radio, for a neighbour or, with Nobody, for all of them.
func (n *Network) Transmit(from, to sim.NodeID, packet Packet) {
	if !n.Medium.OnAir(from) {
		n.Drop(from, packet, radio.OffAir)
		return
	}
	n.observed = packet
	n.observer.Transmitted(from, to, &n.observed)
	frame := radio.Frame[Packet]{From: from, To: to, Bytes: packet.Bytes, Packet: packet, Urgent: packet.IsRouting(), Timing: packet.Timing}
	if n.Medium.PowerSave != nil {
		_, frame.Spread = packet.Message.(Search)
	}
	// The sender of a direct packet has heard its neighbour, and so knows the address.
	if n.arp != nil && to != sim.Nobody && packet.kind != oneHop && !n.arp.knows(from, to) {
		n.arp.hold(&frame)
	} else {
		n.link.Send(frame)
	}
	if packet.twice {
		n.copyForSleepers(frame)
	}
}

// Drop ends a packet short of its destination.
func (n *Network) Drop(at sim.NodeID, packet Packet, cause radio.Cause) {
	n.observed = packet
	n.observer.Dropped(at, &n.observed, cause)
}

// DropFrame drops a frame's packet, unless it lives on at the next hop.
func (n *Network) DropFrame(frame *radio.Frame[Packet], cause radio.Cause) {
	if !frame.Arrived && frame.Packet.kind != resolution {
		n.Drop(frame.From, frame.Packet, cause)
	}
}

// Withdraw drops what a node has queued for a neighbour, direct packets aside.
func (n *Network) Withdraw(at, neighbour sim.NodeID) {
	n.link.Withdraw(at, neighbour, func(packet *Packet) bool {
		return packet.kind == routed || packet.kind == routing
	})
}

// Traits describes the radio.
func (n *Network) Traits() radio.Traits { return n.link.Traits() }

// linkHandler is the side of the network that faces the radio.
type linkHandler struct{ *Network }

func (n linkHandler) Receive(at sim.NodeID, frame *radio.Frame[Packet], signal float64) {
	switch frame.Packet.kind {
	case routing:
		n.router.Receive(at, frame.From, &frame.Packet, signal)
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

// Sift leaves out the nodes that would ignore a packet.
func (n linkHandler) Sift(decoders []sim.NodeID, frame *radio.Frame[Packet]) []sim.NodeID {
	sifter, sifts := frame.Packet.Header.(Sifter)
	if !sifts {
		return decoders
	}
	return sifter.Sift(decoders, n.Medium.Clock.Now())
}

// show returns the receiver's own copy of a frame's packet.
func (n linkHandler) show(frame *radio.Frame[Packet]) *Packet {
	n.shown = frame.Packet
	n.shown.Hops++
	return &n.shown
}

func (n linkHandler) Fail(frame *radio.Frame[Packet], cause radio.Cause) {
	if cause == radio.LinkBroken && frame.Packet.kind == routed {
		n.router.LinkBroke(frame)
		return
	}
	n.DropFrame(frame, cause)
	if cause == radio.LinkBroken && frame.Packet.kind == oneHop {
		n.upper.Unreachable(&frame.Packet)
	}
	watcher, watches := n.router.(ControlWatcher)
	if cause == radio.LinkBroken && frame.Packet.kind == routing && watches {
		watcher.ControlFailed(frame)
	}
}
