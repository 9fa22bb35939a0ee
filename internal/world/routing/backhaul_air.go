package routing

import (
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// putOnAir puts a packet on the air at its origin.
func (b *Backhaul) putOnAir(packet Packet) {
	switch {
	case packet.kind == routed:
		b.air.route(packet.Origin, packet)
	case packet.Dest == sim.Nobody && b.AccessPoints > 1:
		// All access points get it in the same instant, and would collide wherever two are heard.
		b.air.Rebroadcast(packet.Origin, packet)
	default:
		b.air.Transmit(packet.Origin, packet.Dest, packet)
	}
}

// airside is the side of the backhaul that faces the network of radios. It gives the layers above
// each packet with the source's own address.
type airside struct{ *Backhaul }

// endToEnd returns a packet as its sender addressed it. It uses room only if that is another.
func endToEnd(packet, room *Packet) *Packet {
	switch {
	case packet.direction == downlink:
		*room = *packet
		room.Origin = packet.source
	case packet.direction == uplink && packet.Dest != sim.Nobody:
		*room = *packet
		room.Dest = packet.source
	default:
		return packet
	}
	return room
}

func (a airside) Deliver(at sim.NodeID, packet *Packet, signal float64) {
	isDownBroadcast := packet.direction == downlink && packet.kind == oneHop && packet.Dest == sim.Nobody
	switch {
	case a.isPoint(at) && packet.direction == uplink:
		a.take(at, packet, signal)
		if a.isHost(at) && packet.Dest == sim.Nobody {
			a.upper.Deliver(at, packet, signal)
		}
	case a.isPoint(at) && !a.isHost(at) && packet.direction == downlink: // it has come from another access point
	case isDownBroadcast && !packet.flood.visit(at): // the node is in range of two
	default:
		a.upper.Deliver(at, endToEnd(packet, &a.shown), signal)
	}
}

// Relay lets any access point on the way take a packet for the sources.
func (a airside) Relay(at sim.NodeID, packet *Packet, signal float64) bool {
	if packet.direction == uplink && a.isPoint(at) && a.medium.Passes(at, packet.source) {
		a.take(at, packet, signal)
		return false
	}
	shown := endToEnd(packet, &a.shown)
	pass := a.upper.Relay(at, shown, signal)
	packet.Message, packet.Bytes = shown.Message, shown.Bytes
	return pass
}

// take moves a packet from the air to an access point's wire, unless a host keeps it.
func (a airside) take(point sim.NodeID, packet *Packet, signal float64) {
	shown := endToEnd(packet, &a.shown)
	if a.isHost(point) && packet.Dest != sim.Nobody && !a.upper.Relay(point, shown, signal) {
		return
	}
	taken := *shown
	if taken.Header != nil {
		taken.Bytes -= taken.Header.Size()
		taken.Header = nil
	}
	a.up[point-a.firstPoint].send(wirePacket{packet: taken, from: point, to: taken.Dest, signal: signal})
}

// Unreachable takes the wire's delay to reach a source.
func (a airside) Unreachable(packet *Packet) {
	if packet.direction != downlink {
		a.upper.Unreachable(endToEnd(packet, &a.shown))
		return
	}
	point, lost, clock := packet.Origin, *endToEnd(packet, &a.shown), a.medium.Clock
	clock.At(clock.Now().Add(a.Delay), point, func() {
		if a.carries(point, lost.Origin) {
			a.upper.Unreachable(&lost)
		}
	})
}

func (a airside) Transmitted(from, to sim.NodeID, packet *Packet) {
	a.observer.Transmitted(from, to, endToEnd(packet, &a.observed))
}

func (a airside) Dropped(at sim.NodeID, packet *Packet, cause radio.Cause) {
	a.observer.Dropped(at, endToEnd(packet, &a.observed), cause)
}
