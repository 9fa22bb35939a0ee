// Package routing carries messages over one hop or many.
package routing

import (
	"fmt"

	"github.com/hopcache/hopcache/internal/radio"
	"github.com/hopcache/hopcache/sim"
)

// Config chooses the models, by their names in a scenario.
type Config struct{ Radio, Routing string }

// router is a routing protocol.
type router interface {
	// forward takes a routed packet one hop further, now or later, or drops it.
	forward(at sim.NodeID, packet Packet)
	// hops returns what from knows of its distance to to.
	hops(from, to sim.NodeID) (int, bool)
}

// Network is the network layer of all nodes.
type Network struct {
	medium   *radio.Medium
	link     radio.Link[Packet]
	router   router
	upper    Upper
	observer Observer
	jitter   []sim.Rand
	// shown is the packet that the layers above are looking at. Keeping it here keeps it off the heap.
	shown, observed Packet
}

// New returns the network on a medium.
func New(config Config, medium *radio.Medium, upper Upper, observer Observer) (*Network, error) {
	n := &Network{medium: medium, upper: upper, observer: observer, jitter: make([]sim.Rand, medium.Nodes())}
	for node := range n.jitter {
		n.jitter[node] = sim.NewRand(medium.Seed, "jitter", node)
	}
	switch config.Radio {
	case "ideal":
		n.link = radio.NewIdeal[Packet](medium, linkHandler{n})
	default:
		return nil, fmt.Errorf("unknown radio model %q", config.Radio)
	}
	switch config.Routing {
	case "ideal":
		n.router = newShortest(n)
	default:
		return nil, fmt.Errorf("unknown routing %q", config.Routing)
	}
	return n, nil
}

// Send routes a message to another node.
func (n *Network) Send(from, to sim.NodeID, message sim.Message) {
	packet := newPacket(from, to, message)
	packet.routed = true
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

// Reset makes a node that went off the air forget the packets that it holds.
func (n *Network) Reset(node sim.NodeID) { n.link.Reset(node) }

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
	n.link.Send(radio.Frame[Packet]{From: from, To: to, Bytes: packet.Bytes, Packet: packet})
}

func (n *Network) drop(at sim.NodeID, packet Packet, cause radio.Cause) {
	n.observed = packet
	n.observer.Dropped(at, &n.observed, cause)
}

// linkHandler is the side of the network that faces the radio.
type linkHandler struct{ *Network }

func (n linkHandler) Receive(at sim.NodeID, frame *radio.Frame[Packet], signal float64) {
	n.shown = frame.Packet
	packet := &n.shown
	packet.Hops++
	switch {
	case packet.flood != nil:
		n.receiveFlood(at, packet, signal)
	case !packet.routed || packet.Dest == at:
		n.upper.Deliver(at, packet, signal)
	case n.upper.Relay(at, packet, signal):
		n.route(at, *packet)
	}
}

func (n linkHandler) Fail(frame *radio.Frame[Packet], cause radio.Cause) {
	n.drop(frame.From, frame.Packet, cause)
	if cause == radio.LinkBroken && !frame.Packet.routed {
		n.upper.Unreachable(&frame.Packet)
	}
}
