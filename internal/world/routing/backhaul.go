package routing

import (
	"cmp"
	"time"

	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// Layer is what a run sends through: a Network, or a Backhaul on one.
type Layer interface {
	Send(from, to sim.NodeID, message sim.Message)
	SendDirect(from, to sim.NodeID, message sim.Message)
	Broadcast(from sim.NodeID, message sim.Message, timing sim.Timing)
	Flood(from sim.NodeID, message sim.Message, hops int)
	Hops(from, to sim.NodeID) (int, bool)
	Reaches(node, source sim.NodeID) bool
	SetFloodRelay(node sim.NodeID, on bool)
	SetSearchRelay(node sim.NodeID, on bool)
	Reset(node sim.NodeID)
	Forget(node sim.NodeID)
}

// Wiring describes a backhaul. The sources are the medium's first nodes, and the access points have consecutive ids.
type Wiring struct {
	Sources, AccessPoints int
	// FirstHost is the first access point if they are hosts too, which send and receive messages of their
	// own. If it is 0, they are the medium's last nodes, and only forward.
	FirstHost sim.NodeID
	Delay     time.Duration // one way
	Bitrate   float64       // of each access point's wire, in each direction
}

// WireObserver is an Observer that watches the wires too.
type WireObserver interface {
	Observer
	// Wired is called when a packet is handed to a wire. Its end at the sources is Nobody for a
	// node's broadcast or flood, which crosses once for all of them.
	Wired(from, to sim.NodeID, packet *Packet)
}

// Backhaul is a Network whose sources are off the air, behind access points.
//
// An access point is the sources' antenna, so the wire counts as no hop. In the air a packet has the
// access point's address in place of the source's. Routers thus see packets between radios alone,
// and need to know nothing of the wire.
//
// An access point that is a host is also shown each unicast that it moves between the air and its wire, as
// one to relay. For its own messages the wire is one hop: it is a neighbour of the sources.
type Backhaul struct {
	Wiring
	air      *Network
	medium   *radio.Medium
	upper    Upper
	observer WireObserver

	firstPoint sim.NodeID
	up, down   []wire // by access point
	paths      *Paths
	nearest    []sim.NodeID
	// shown and observed are as in Network.
	shown, observed Packet
}

// direction says which end of a packet in the air stands for a source.
type direction uint8

const (
	uplink   direction = iota + 1 // Dest does, or any access point that hears it
	downlink                      // Origin does
)

// NewBackhaul takes the sources off the air, and returns the network that reaches them by wire.
func NewBackhaul(config Config, wiring Wiring, medium *radio.Medium, upper Upper, observer WireObserver) (*Backhaul, error) {
	b := &Backhaul{
		Wiring: wiring, medium: medium, upper: upper, observer: observer, paths: newPathsAround(medium, config.Selfish),
		firstPoint: cmp.Or(wiring.FirstHost, sim.NodeID(medium.Nodes()-wiring.AccessPoints)),
		up:         make([]wire, wiring.AccessPoints), down: make([]wire, wiring.AccessPoints),
	}
	for source := range sim.NodeID(wiring.Sources) {
		medium.Wire(source)
	}
	for i := range b.up {
		point := b.firstPoint + sim.NodeID(i)
		b.up[i].connect(b, point, b.reachSources)
		b.down[i].connect(b, point, b.reachPoint)
	}
	var err error
	b.air, err = New(config, medium, airside{b}, airside{b})
	return b, err
}

func (b *Backhaul) isSource(id sim.NodeID) bool { return id >= 0 && int(id) < b.Sources }
func (b *Backhaul) isPoint(id sim.NodeID) bool {
	return id >= b.firstPoint && int(id-b.firstPoint) < b.AccessPoints
}
func (b *Backhaul) isHost(id sim.NodeID) bool { return b.FirstHost != 0 && b.isPoint(id) }

// Send routes a message. One for a source, or from one, goes through the node's nearest access point.
func (b *Backhaul) Send(from, to sim.NodeID, message sim.Message) {
	if !b.isSource(from) && !b.isSource(to) {
		b.air.Send(from, to, message)
		return
	}
	packet := newPacket(from, to, message)
	packet.kind = routed
	b.unicast(packet)
}

// SendDirect sends a message over one hop. A source is a neighbour of whoever is in range of an access point.
func (b *Backhaul) SendDirect(from, to sim.NodeID, message sim.Message) {
	if !b.isSource(from) && !b.isSource(to) {
		b.air.SendDirect(from, to, message)
		return
	}
	b.unicast(newPacket(from, to, message))
}

func (b *Backhaul) unicast(packet Packet) {
	from, to := packet.Origin, packet.Dest
	switch {
	case !b.medium.Connected(from):
		b.drop(from, packet, radio.OffAir)
	case b.isSource(from) && b.isSource(to):
		b.passAcross(packet)
	case b.isSource(from):
		b.sendDown(b.pointFor(trip{node: to, source: from, direction: downlink}, packet.kind), packet)
	default:
		point := b.pointFor(trip{node: from, source: to, direction: uplink}, packet.kind)
		if point == from {
			b.sendUp(packet)
			return
		}
		packet.Dest, packet.source, packet.direction = point, to, uplink
		b.putOnAir(packet)
	}
}

// Broadcast sends a message once. A source's leaves through every access point.
func (b *Backhaul) Broadcast(from sim.NodeID, message sim.Message, timing sim.Timing) {
	packet := newPacket(from, sim.Nobody, message)
	packet.flood, packet.Timing = &flood{}, timing
	b.multicast(packet)
}

// Flood sends a message to every node within this many hops. A source's leaves through every access
// point. A node's ends at the sources, and does not come back out of the other access points.
func (b *Backhaul) Flood(from sim.NodeID, message sim.Message, hops int) {
	b.multicast(b.air.newFlood(from, message, hops))
}

func (b *Backhaul) multicast(packet Packet) {
	from := packet.Origin
	switch {
	case !b.isSource(from):
		if b.isHost(from) && b.medium.Connected(from) {
			b.sendUp(packet)
		}
		packet.direction = uplink
		b.air.Transmit(from, sim.Nobody, packet)
	case !b.medium.Connected(from):
		b.drop(from, packet, radio.OffAir)
	default:
		for i := range b.down {
			b.sendDown(b.down[i].point, packet)
		}
		if b.Sources > 1 {
			b.passAcross(packet)
		}
	}
}

// Hops returns the distance to another node, if the routing knows it. Between a node and a source it
// is that to the access point which a message would take.
func (b *Backhaul) Hops(from, to sim.NodeID) (int, bool) {
	var w trip
	switch {
	case from == to || !b.isSource(from) && !b.isSource(to):
		return b.air.Hops(from, to)
	case b.isSource(from) && b.isSource(to):
		return 1, true
	case b.isSource(from):
		w = trip{node: to, source: from, direction: downlink}
	default:
		w = trip{node: from, source: to, direction: uplink}
	}
	point := b.pointFor(w, routed)
	if !b.medium.Connected(from) || !b.serves(point, w) {
		return 0, false
	}
	return b.knownHops(point, w)
}

// Reset makes a node that went off the air, or off its wire, forget the packets that it holds.
func (b *Backhaul) Reset(node sim.NodeID) {
	b.air.Reset(node)
	b.withdraw(node)
}

// Forget is Reset for a node that crashed.
func (b *Backhaul) Forget(node sim.NodeID) {
	b.air.Forget(node)
	b.withdraw(node)
}

func (b *Backhaul) withdraw(node sim.NodeID) {
	switch {
	case b.isPoint(node):
		b.up[node-b.firstPoint].withdraw(node)
	case b.isSource(node):
		for i := range b.down {
			b.down[i].withdraw(node)
		}
	}
}

func (b *Backhaul) drop(at sim.NodeID, packet Packet, cause radio.Cause) {
	b.observed = packet
	b.observer.Dropped(at, &b.observed, cause)
}
