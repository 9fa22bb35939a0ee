package core

import (
	"math"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

const (
	// steadySignal is what a device is told of a link whose strength is unknown: that of half the radio's range.
	steadySignal = 16
	// giveUpDelay is about how long a radio tries to reach a neighbour. Without it, a scheme that sends again at once would spin.
	giveUpDelay = 10 * time.Millisecond
	// maxFloods bounds the floods that a node remembers. It drops further ones, since it could not stop their echoes.
	maxFloods = 16384
)

// messenger is the devices' [device.Host]. It turns their messages into frames, and frames into messages.
//
// Invariant: floods and floodOrder have the same ids: of those that have been here, and can come again.
type messenger struct {
	*env
	codec      *wire.Codec
	floods     map[wire.FloodID]bool
	floodOrder []wire.FloodID // by arrival
	// directs has the latest messages of SendDirect in a ring, by id, in case the link reports one as failed.
	directs       [256]direct
	askedPosition bool
	// granted has the stamp of the source's last copy for each node, or to wire.Everyone.
	granted map[int]sim.Time
}

type direct struct {
	id       uint64
	from, to sim.NodeID
	message  sim.Message
}

func (h *messenger) Send(from, to sim.NodeID, m sim.Message)       { h.post(from, to, m, Routed) }
func (h *messenger) SendDirect(from, to sim.NodeID, m sim.Message) { h.post(from, to, m, Direct) }
func (h *messenger) Broadcast(from sim.NodeID, m sim.Message)      { h.post(from, sim.Nobody, m, Broadcast) }
func (h *messenger) Nodes() int                                    { return wire.MaxNodes + len(h.Members) }
func (h *messenger) Online(sim.NodeID) bool                        { return !h.offline }
func (*messenger) Fading() bool                                    { return false }
func (*messenger) Became(sim.NodeID, string)                       {}
func (*messenger) Observe(sim.NodeID, string, float64)             {}

func (h *messenger) Hops(from, to sim.NodeID) (int, bool) {
	switch {
	case from == to:
		return 0, true
	case !h.exists(to):
		return 0, false
	case nodeOf(to) == h.ID:
		return 1, true
	}
	return h.Link.Hops(nodeOf(to))
}

// Energy is without end for a source, as in a simulated run.
func (h *messenger) Energy(id sim.NodeID) float64 {
	if id == sourceOf(h.ID) {
		return math.Inf(1)
	}
	return h.Config.Energy()
}

func (h *messenger) Position(sim.NodeID) sim.Point {
	position, _ := h.motion()
	return position
}

func (h *messenger) Velocity(sim.NodeID) sim.Point {
	_, velocity := h.motion()
	return velocity
}

func (h *messenger) motion() (position, velocity sim.Point) {
	if h.Motion != nil {
		return h.Motion()
	}
	if !h.askedPosition {
		h.askedPosition = true
		h.Log.Warn().Msg("the scheme asks for a position or a velocity, which a live node does not know; both are 0")
	}
	return position, velocity
}

func (h *messenger) Count(_ sim.NodeID, name string) {
	const most = 256
	if len(h.stats.Counters) < most || h.stats.Counters[name] > 0 {
		h.stats.Counters[name]++
	}
}

// exists reports whether the cluster has a device.
func (h *messenger) exists(id sim.NodeID) bool {
	node := nodeOf(id)
	if id < 0 || node >= len(h.Members) {
		return false
	}
	return id == sourceOf(node) && h.Members[node].Owner || id == cacherOf(node) && h.Members[node].Caches
}

// encode stops the node if the scheme sends what it cannot: it would fail again and again.
func (h *messenger) encode(from, to sim.NodeID, m sim.Message) wire.Encoded {
	encoded, err := h.codec.Encode(m)
	if err != nil {
		panic(fatal{unfit(h.Scheme, err)})
	}
	if from == sourceOf(h.ID) {
		h.node.owner.noteLease(encoded.Expires)
	}
	if from == sourceOf(h.ID) && encoded.Serves {
		h.granted[nodeOf(to)] = h.node.devices.stamp()
	}
	return encoded
}

// lastGrant returns the stamp of the source's last copy that a node may have got.
func (h *messenger) lastGrant(node int) sim.Time {
	return max(h.granted[node], h.granted[wire.Everyone])
}

// packetFor describes a message, and counts it.
func (h *messenger) packetFor(m sim.Message, reach Reach, to int) Packet {
	p := h.node.endpoint.newPacket(to)
	p.Reach, p.Kind, p.Data, p.Size = reach, sim.MessageName(m), sim.CarriesItem(m), m.Size()
	if !h.offline {
		h.stats.Messages[p.Kind]++
	}
	return p
}

// post sends a message to one device, or to all in range.
func (h *messenger) post(from, to sim.NodeID, m sim.Message, reach Reach) {
	encoded := h.encode(from, to, m)
	frame := wire.Frame{Post: &wire.Post{From: int(from), To: int(to), Routed: reach == Routed, Message: encoded.Bytes}}
	switch {
	case reach == Broadcast:
		h.loopBack(from, m)
		h.node.endpoint.transmit(frame, "", h.packetFor(m, Broadcast, wire.Everyone))
	case !h.exists(to):
		h.drop(wire.NoDevice, nodeOf(to), nil)
	case nodeOf(to) == h.ID:
		h.loopBack(from, m)
	default:
		packet := h.packetFor(m, reach, nodeOf(to))
		if reach == Direct {
			h.directs[packet.ID%uint64(len(h.directs))] = direct{packet.ID, from, to, m}
		}
		sent := h.node.endpoint.transmit(frame, encoded.Largest, packet)
		if !sent {
			h.bounce(packet.ID, giveUpDelay)
		}
	}
}

// loopBack gives a message to the node's other device, which is always in range.
func (h *messenger) loopBack(from sim.NodeID, m sim.Message) {
	other := sourceOf(h.ID)
	if from == other {
		other = cacherOf(h.ID)
	}
	if h.exists(other) {
		h.node.devices.deliverLater(other, 0, device.Envelope{Message: m, From: from, Hops: 1, Signal: steadySignal})
	}
}

// bounce tells the sender of a direct packet, once, that its neighbour did not take it.
func (h *messenger) bounce(id uint64, wait time.Duration) {
	d := &h.directs[id%uint64(len(h.directs))]
	if d.id == id {
		h.node.devices.deliverLater(d.from, wait, device.Envelope{From: d.from, Message: actors.Unreachable{To: d.to, Message: d.message}})
		*d = direct{}
	}
}

func (h *messenger) takePost(post wire.Post, from origin) wire.Cause {
	m, err := h.codec.Decode(post.Message)
	if err != nil || post.From != int(sourceOf(from.Sender)) && post.From != int(cacherOf(from.Sender)) {
		return wire.Malformed
	}
	if post.Routed && from.hops == 0 {
		from.hops, _ = h.Link.Hops(from.Sender)
	}
	cause, devices := wire.Down, &h.node.devices
	for _, p := range []*process{&devices.source, &devices.cacher} {
		if p.device != nil && (post.To == int(p.id) || post.To == int(sim.Nobody)) {
			devices.deliver(p, device.Envelope{Message: m, From: sim.NodeID(post.From), Hops: max(from.hops, 1), Signal: from.signal})
			cause = ""
		}
	}
	return cause
}

func (h *messenger) Flood(from sim.NodeID, m sim.Message, hops int) {
	encoded := h.encode(from, sim.Nobody, m).Bytes
	packet := h.packetFor(m, Broadcast, wire.Everyone)
	id := wire.FloodID{From: int(from), Began: h.node.devices.stamp(), Serial: packet.ID}
	h.loopBack(from, m)
	h.node.endpoint.transmit(wire.Frame{Flood: &wire.Flood{ID: id, Hops: 1, Limit: min(hops, wire.MaxNodes), Message: encoded}}, "", packet)
}

// takeFlood repeats a flood once, and gives it to both devices.
func (h *messenger) takeFlood(f wire.Flood, from origin) wire.Cause {
	first, devices := sim.NodeID(f.ID.From), &h.node.devices
	if int(first) != f.ID.From || !h.exists(first) || f.Hops < 1 || f.Limit > wire.MaxNodes || f.ID.Began > from.stamp {
		return wire.Malformed
	}
	if cause := h.admitFlood(f.ID); cause != "" {
		return cause
	}
	m, err := h.codec.Decode(f.Message)
	if err != nil {
		return wire.Malformed
	}
	e := device.Envelope{Message: m, From: first, Hops: f.Hops, Signal: from.signal}
	if f.Hops < f.Limit {
		f.Hops++
		devices.guard(func() { h.node.endpoint.transmit(wire.Frame{Flood: &f}, "", h.packetFor(m, Broadcast, wire.Everyone)) })
	}
	devices.deliver(&devices.source, e)
	devices.deliver(&devices.cacher, e)
	return ""
}

// admitFlood notes a flood. It returns a cause unless that is new.
func (h *messenger) admitFlood(id wire.FloodID) wire.Cause {
	oldest := h.now.Wall.Add(-h.longestTrip())
	for len(h.floodOrder) > 0 && h.floodOrder[0].Began < oldest {
		delete(h.floods, h.floodOrder[0])
		h.floodOrder = h.floodOrder[1:]
	}
	switch {
	case nodeOf(sim.NodeID(id.From)) == h.ID:
		return wire.Repeat
	case id.Began <= h.floor:
		return wire.BeforeStart
	case id.Began < oldest:
		return wire.TooOld
	case h.floods[id]:
		return wire.Repeat
	case len(h.floods) >= maxFloods:
		return wire.Overload
	}
	h.floods[id] = true
	h.floodOrder = append(h.floodOrder, id)
	return ""
}

func (h *messenger) forgetFloods() { h.floods, h.floodOrder = map[wire.FloodID]bool{}, nil }
