package core

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

const (
	// steadySignal is what a device is told of a link whose strength is unknown: that of half the radio's range.
	steadySignal = 16
	// giveUpDelay is about how long a radio tries to reach a neighbour. Without it, a scheme that
	// sends again at once would spin.
	giveUpDelay = 10 * time.Millisecond
)

// directs remembers the latest messages of SendDirect, in case the link reports one as failed.
type directs struct {
	lastID uint64
	recent [256]direct // by id, in a ring
}

type direct struct {
	id       uint64
	from, to sim.NodeID
	message  sim.Message
}

// encode stops the node if the scheme sends what it cannot: it would fail again and again.
func (n *Node) encode(from sim.NodeID, m sim.Message) string {
	encoded, expires, err := n.codec.Encode(m)
	if err != nil {
		panic(fatal{unfit(n.Scheme, err)})
	}
	if from == n.source.id {
		n.owner.noteLease(expires)
	}
	return encoded
}

// post sends a scheme's message to one device, or to all in range.
func (n *Node) post(from, to sim.NodeID, m sim.Message, reach Reach) {
	encoded := n.encode(from, m)
	frame := wire.Frame{Post: &wire.Post{From: int(from), To: int(to), Routed: reach == Routed, Message: encoded}}
	switch {
	case reach == Broadcast:
		n.handOver(from, m)
		n.transmit(frame, n.packetFor(m, Broadcast, wire.Everyone))
	case !n.exists(to):
		n.drop(wire.Unsent, nodeOf(to))
	case nodeOf(to) == n.ID:
		n.handOver(from, m)
	default:
		packet := n.packetFor(m, reach, nodeOf(to))
		sent := n.transmit(frame, packet)
		if reach == Direct {
			n.directs.recent[packet.ID%uint64(len(n.directs.recent))] = direct{packet.ID, from, to, m}
		}
		if !sent {
			n.bounce(packet.ID, giveUpDelay)
		}
	}
}

// handOver gives a message to the node's other device, which is always in range.
func (n *Node) handOver(from sim.NodeID, m sim.Message) {
	other := &n.source
	if from == n.source.id {
		other = &n.cacher
	}
	if n.exists(other.id) {
		n.deliverLater(other, 0, device.Envelope{Message: m, From: from, Hops: 1, Signal: steadySignal})
	}
}

// deliverLater is for a host's methods, which must not call a device. The message is lost if the device restarts first.
func (n *Node) deliverLater(p *part, wait time.Duration, e device.Envelope) {
	addressee := p.device
	n.clock.At(n.clock.Now().Add(wait), p.id, func() {
		if addressee != nil && addressee == p.device {
			addressee.Deliver(e)
		}
	})
}

// bounce tells the sender of a direct packet, once, that its neighbour did not take it.
func (n *Node) bounce(id uint64, wait time.Duration) {
	d := &n.directs.recent[id%uint64(len(n.directs.recent))]
	if d.id == id {
		n.deliverLater(n.partOf(d.from), wait, device.Envelope{From: d.from, Message: actors.Unreachable{To: d.to, Message: d.message}})
		*d = direct{}
	}
}

// packetFor describes a scheme's message, and counts it.
func (n *Node) packetFor(m sim.Message, reach Reach, to int) Packet {
	p := n.hostPacket(to)
	p.Reach, p.Kind, p.Data, p.Size = reach, sim.MessageName(m), sim.CarriesItem(m), m.Size()
	if !n.offline {
		n.stats.Messages[p.Kind]++
	}
	return p
}

func (n *Node) hostPacket(to int) Packet {
	n.directs.lastID++
	return Packet{Reach: Routed, To: to, ID: n.directs.lastID}
}

// transmit seals a frame, and reports whether the link took all of it.
func (n *Node) transmit(frame wire.Frame, p Packet) bool {
	if n.offline || n.stopped != nil {
		return true // as with a radio that is off, there is no notice
	}
	if n.owner != nil {
		frame.Opened, frame.Saves = n.owner.opened, n.owner.meta.Saves
	}
	encoded := wire.Marshal(frame)
	if len(encoded) > wire.MaxFrame {
		n.drop(wire.TooLarge, p.To)
		return true
	}
	label := wire.Label{Stamp: n.clock.Now(), To: p.To}
	if frame.Ping != nil || frame.Pong != nil {
		label.Stamp, label.Probe = n.now.Wall, true
	}
	datagrams := n.session.Seal(label, encoded)
	for part, datagram := range datagrams {
		p.Bytes, p.Part, p.Parts = datagram, part, len(datagrams)
		if err := n.Link.Send(p); err != nil {
			n.dropFor(wire.Unsent, p.To, err)
			return false
		}
		n.stats.Sent.add(datagram)
	}
	return true
}
