package core

import (
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// maxFloods bounds the floods that a node remembers. It drops further ones, since it could not stop their echoes.
const maxFloods = 16384

// floods has those that have been here, for as long as they can come again.
type floods struct {
	seen      map[wire.FloodID]bool
	byArrival []wire.FloodID
}

// admit notes a flood, and forgets those that began before a time. It returns a cause unless the flood is new.
func (f *floods) admit(id wire.FloodID, before sim.Time) wire.Cause {
	for len(f.byArrival) > 0 && f.byArrival[0].Began < before {
		delete(f.seen, f.byArrival[0])
		f.byArrival = f.byArrival[1:]
	}
	switch {
	case id.Began < before:
		return wire.TooOld
	case f.seen[id]:
		return wire.Repeat
	case len(f.seen) >= maxFloods:
		return wire.Overload
	case f.seen == nil:
		f.seen = map[wire.FloodID]bool{}
	}
	f.seen[id] = true
	f.byArrival = append(f.byArrival, id)
	return ""
}

func (n *Node) flood(from sim.NodeID, m sim.Message, hops int) {
	encoded := n.encode(from, m)
	packet := n.packetFor(m, Broadcast, wire.Everyone)
	id := wire.FloodID{From: int(from), Began: n.clock.Now(), Serial: packet.ID}
	n.handOver(from, m)
	n.transmit(wire.Frame{Flood: &wire.Flood{ID: id, Hops: 1, Limit: min(hops, wire.MaxNodes), Message: encoded}}, packet)
}

// takeFlood repeats a flood once, and gives it to both devices.
func (n *Node) takeFlood(f wire.Flood, a arrival) wire.Cause {
	from := sim.NodeID(f.ID.From)
	switch {
	case int(from) != f.ID.From || !n.exists(from) || f.Hops < 1 || f.Limit > wire.MaxNodes || f.ID.Began > a.stamp:
		return wire.Malformed
	case nodeOf(from) == n.ID:
		return wire.Repeat
	case f.ID.Began <= n.floor:
		return wire.BeforeStart
	}
	cause := n.floods.admit(f.ID, n.now.Wall.Add(-n.longestTrip()))
	if cause != "" {
		return cause
	}
	m, err := n.codec.Decode(f.Message)
	if err != nil {
		return wire.Malformed
	}
	e := device.Envelope{Message: m, From: from, Hops: f.Hops, Signal: a.signal}
	if f.Hops < f.Limit {
		f.Hops++
		n.repeat(f, m)
	}
	n.deliver(&n.source, e)
	n.deliver(&n.cacher, e)
	return ""
}

// repeat is guarded, because it calls the message's own methods.
func (n *Node) repeat(f wire.Flood, m sim.Message) {
	n.guard(func() { n.transmit(wire.Frame{Flood: &f}, n.packetFor(m, Broadcast, wire.Everyone)) })
}
