package routing

import (
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

const (
	// IPHeader is the bytes that every packet gains.
	IPHeader = 20
	// UDPHeader is those that the packets of a standard routing gain too.
	UDPHeader = 8
	// TimeToLive is the hops that IP usually allows a packet.
	TimeToLive = 64
	// MaxHops ends a packet that a changing topology sends in circles.
	MaxHops = 255
)

// Packet is a message on its way through the network.
type Packet struct {
	Origin, Dest sim.NodeID // Dest is Nobody for a broadcast or a flood
	Message      sim.Message
	Hops         int // travelled so far
	Bytes        int // with the network's header

	Timing    sim.Timing // of a broadcast, under power save
	twice     bool       // each hop is followed by a copy for the sleepers
	kind      kind
	direction direction
	source    sim.NodeID // for which an access point stands at one end, if the packet has a direction
	flood     *flood     // of a flooded packet, and of a broadcast that has a direction
	Header    Header     // the router's, or nil; see SetHeader
}

type kind uint8

const (
	oneHop kind = iota // direct or broadcast
	routed
	flooded
	routing
	resolution // belongs to the link layer, so no Observer sees it
)

// IsRouting reports whether the routing protocol sent the packet for its own ends. Its Message then
// only names its kind, such as RouteRequest.
func (p *Packet) IsRouting() bool { return p.kind == routing }

func newPacket(from, to sim.NodeID, message sim.Message) Packet {
	return Packet{Origin: from, Dest: to, Message: message, Bytes: message.Size() + IPHeader}
}

// Replace puts another message into the packet.
func (p *Packet) Replace(message sim.Message) {
	p.Bytes += message.Size() - p.Message.Size()
	p.Message = message
}

// The causes of drops that arise in the network layer.
const (
	// NoRoute is a packet for which no way to its destination was found.
	NoRoute radio.Cause = "no_route"
	// HopLimit is a packet that has travelled too far.
	HopLimit radio.Cause = "hop_limit"
	// BufferFull is a packet that waited for a route until a newer one needed its place.
	BufferFull radio.Cause = "buffer_full"
	// Unresolved is a packet that waited for its next hop's address until a newer one took its
	// place, or for too long.
	Unresolved radio.Cause = "unresolved"
)

// Upper is the layer above the network. It is never called from within one of its own sends.
// A packet is valid only during the call.
type Upper interface {
	// Deliver hands a packet to a node that it is meant for, with the last hop's signal.
	Deliver(at sim.NodeID, packet *Packet, signal float64)
	// Relay shows a node a packet that it is about to forward. It may Replace the message. False ends the packet there.
	Relay(at sim.NodeID, packet *Packet, signal float64) bool
	// Unreachable tells the sender of a direct packet that its neighbour did not respond. The
	// packet may have arrived all the same, and only its acknowledgements been lost.
	Unreachable(packet *Packet)
}

// Observer watches the network, and must not change it. A packet is valid only during the call.
type Observer interface {
	// Transmitted is called once for each hop, when the packet is handed to the radio.
	Transmitted(from, to sim.NodeID, packet *Packet)
	// Dropped is called when a packet ends short of its destination. A receiver that misses a
	// broadcast is no drop.
	Dropped(at sim.NodeID, packet *Packet, cause radio.Cause)
}
