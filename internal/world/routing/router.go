package routing

import (
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// Router runs a routing protocol for all nodes. It acts through its Network's Transmit,
// TransmitAfter, Rebroadcast and Drop, and sets its timers on the medium's clock. What it puts into
// a packet goes into a header.
type Router interface {
	// Forward takes a routed packet one hop further, now or later, or drops it.
	Forward(at sim.NodeID, packet Packet)
	// Hops returns what from knows of its distance to to.
	Hops(from, to sim.NodeID) (int, bool)
	// Receive takes one of the protocol's own packets from a neighbour. Other receivers share it,
	// and its Hops leave out the one that it has just made.
	Receive(at, from sim.NodeID, packet *Packet, signal float64)
	// Redundant reports whether a packet that a node has put off need no longer be sent.
	Redundant(at sim.NodeID, packet *Packet) bool
	// LinkBroke takes back a routed packet whose next hop did not respond.
	LinkBroke(frame *radio.Frame[Packet])
	// Resolves reports whether its next hops need ARP, on a radio that has addresses.
	Resolves() bool
	// Reset drops the packets that a node holds.
	Reset(node sim.NodeID)
	// Forget ends the routes of a node that crashed.
	Forget(node sim.NodeID)
}

// Protocol is a routing protocol with its settings.
type Protocol interface {
	// NewRouter starts it on a network. That has no link yet, so a router cannot send at once.
	NewRouter(n *Network) Router
}

// ControlWatcher is a router that also wants to know when one of its own packets finds a link broken.
type ControlWatcher interface {
	// ControlFailed shows it such a packet, which has been dropped.
	ControlFailed(frame *radio.Frame[Packet])
}

// Learner is a router that also learns from routed packets.
type Learner interface {
	// Learn shows it a routed packet that a node has decoded, as the next hop or as a bystander.
	Learn(at sim.NodeID, frame *radio.Frame[Packet])
}

// learningHandler is the linkHandler for a learner. Other routers pay nothing for overhearing.
type learningHandler struct {
	linkHandler
	learner Learner
}

func (h learningHandler) Receive(at sim.NodeID, frame *radio.Frame[Packet], signal float64) {
	h.Overhear(at, frame)
	h.linkHandler.Receive(at, frame, signal)
}

func (h learningHandler) Overhear(at sim.NodeID, frame *radio.Frame[Packet]) {
	if frame.Packet.kind == routed {
		h.learner.Learn(at, frame)
	}
}

// handler returns the side of the network that faces the radio.
func (n *Network) handler() radio.Handler[Packet] {
	l, learns := n.router.(Learner)
	if learns {
		return learningHandler{linkHandler{n}, l}
	}
	return linkHandler{n}
}
