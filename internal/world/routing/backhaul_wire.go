package routing

import (
	"slices"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// The causes of drops on a wire.
const (
	// WireDown is a packet that found the far end of its wire down, or cut off.
	WireDown radio.Cause = "wire_down"
	// WireFull is a packet that found no room in its wire's queue.
	WireFull radio.Cause = "wire_full"
)

// wireQueue is the packets that can wait for one wire, as on an Ethernet interface of Linux.
const wireQueue = 1000

// wire is one direction between an access point and the sources. It sends one packet at a time, in order.
type wire struct {
	backhaul *Backhaul
	point    sim.NodeID
	packets  []wirePacket // that wait or are under way
	arrival  agenda.Event
}

// wirePacket is a packet on a wire, addressed from end to end.
type wirePacket struct {
	packet   Packet
	from, to sim.NodeID // the ends of the wire; to is Nobody for all sources
	signal   float64    // with which the access point received it
	sent     sim.Time   // when its last bit leaves
}

func (w *wire) connect(b *Backhaul, point sim.NodeID, arrive func(wirePacket)) {
	w.backhaul, w.point = b, point
	w.arrival.Fire = func() {
		first := w.packets[0]
		w.packets[0] = wirePacket{}
		w.packets = w.packets[1:]
		w.scheduleArrival()
		arrive(first)
	}
}

func (w *wire) send(p wirePacket) {
	b, count := w.backhaul, len(w.packets)
	start := b.medium.Clock.Now()
	if count >= wireQueue && w.packets[count-wireQueue].sent > start {
		b.drop(p.from, p.packet, WireFull)
		return
	}
	if count > 0 {
		start = max(start, w.packets[count-1].sent)
	}
	p.sent = start.Add(max(sim.Seconds(float64(8*p.packet.Bytes)/b.Bitrate), 1))
	w.packets = append(w.packets, p)
	if count == 0 {
		w.scheduleArrival()
	}
	b.observed = p.packet
	b.observer.Wired(p.from, p.to, &b.observed)
}

// scheduleArrival sets the event for the next arrival.
func (w *wire) scheduleArrival() {
	clock := w.backhaul.medium.Clock
	if len(w.packets) == 0 {
		clock.Cancel(&w.arrival)
		return
	}
	clock.Schedule(&w.arrival, w.packets[0].sent.Add(w.backhaul.Delay), w.point)
}

// withdraw drops what a node has not finished sending.
func (w *wire) withdraw(node sim.NodeID) {
	now := w.backhaul.medium.Clock.Now()
	unsent := func(p wirePacket) bool { return p.from == node && p.sent > now }
	for _, p := range w.packets {
		if unsent(p) {
			w.backhaul.drop(node, p.packet, radio.OffAir)
		}
	}
	w.packets = slices.DeleteFunc(w.packets, unsent)
	w.scheduleArrival()
}

func (b *Backhaul) sendDown(point sim.NodeID, packet Packet) {
	b.down[point-b.firstPoint].send(wirePacket{packet: packet, from: packet.Origin, to: point})
}

// sendUp puts an access point's own packet on its wire.
func (b *Backhaul) sendUp(packet Packet) {
	packet.Hops = 1
	b.up[packet.Origin-b.firstPoint].send(wirePacket{packet: packet, from: packet.Origin, to: packet.Dest, signal: b.wireSignal()})
}

// wireSignal is that of a packet that has crossed no air. It is as from a metre away.
func (b *Backhaul) wireSignal() float64 { return b.medium.Signal(1) }

// carries reports whether what arrives over a wire now is received.
func (b *Backhaul) carries(from, to sim.NodeID) bool {
	return b.medium.Connected(to) && b.medium.Passes(from, to)
}

// reachPoint takes a source's packet from the wire to the air.
func (b *Backhaul) reachPoint(p wirePacket) {
	packet, point := p.packet, p.to
	if !b.carries(p.from, point) {
		if packet.Dest != sim.Nobody { // to miss a broadcast is no drop
			b.drop(point, packet, WireDown)
		}
		return
	}
	if b.isHost(point) && !b.showHost(point, &packet) {
		return
	}
	if packet.kind == flooded {
		packet.flood.visit(point)
	}
	packet.Origin, packet.source, packet.direction = point, p.from, downlink
	b.putOnAir(packet)
}

// showHost gives an access point what has come down its wire, and reports whether that goes on the air.
func (b *Backhaul) showHost(point sim.NodeID, packet *Packet) (goesOn bool) {
	if packet.Dest != point && packet.Dest != sim.Nobody {
		return b.upper.Relay(point, packet, b.wireSignal())
	}
	if packet.Dest == point || packet.flood.visit(point) {
		b.shown = *packet
		b.shown.Hops = 1
		b.upper.Deliver(point, &b.shown, b.wireSignal())
	}
	return packet.Dest == sim.Nobody
}

// reachSources hands a packet to the source that it is for, or to each that has not yet had it.
func (b *Backhaul) reachSources(p wirePacket) {
	if p.to != sim.Nobody && !b.carries(p.from, p.to) {
		b.drop(p.to, p.packet, WireDown)
		return
	}
	b.shown = p.packet
	if p.to != sim.Nobody {
		b.upper.Deliver(p.to, &b.shown, p.signal)
		return
	}
	for source := range sim.NodeID(b.Sources) {
		if source != p.from && b.carries(p.from, source) && p.packet.flood.visit(source) {
			b.upper.Deliver(source, &b.shown, p.signal)
		}
	}
}

// passAcross takes a packet from one source to another, or to all. They stand side by side, so that
// is one hop that takes no time.
func (b *Backhaul) passAcross(packet Packet) {
	packet.Hops = 1
	across := wirePacket{packet: packet, from: packet.Origin, to: packet.Dest, signal: b.wireSignal()}
	b.medium.Clock.At(b.medium.Clock.Now(), across.from, func() { b.reachSources(across) })
}
