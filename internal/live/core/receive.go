package core

import (
	"cmp"

	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// arrival is how a frame came.
type arrival struct {
	wire.Header
	stamp  sim.Time
	hops   int // 0 if unknown
	signal float64
}

// Receive takes anything that the network brings.
func (n *Node) Receive(now Instant, a Arrival) {
	n.advance(now)
	switch {
	case n.stopped != nil:
	case a.Failed != 0:
		n.bounce(a.Failed, 0)
	default:
		n.stats.Received.add(a.Bytes)
		h, cause := n.keyring.Read(a.Bytes)
		if cause == "" {
			cause = n.takeDatagram(h, a)
		}
		if cause != "" {
			n.drop(cause, h.Sender)
			n.alert(h.Sender, cause)
		}
	}
	n.settle()
}

// takeDatagram returns the cause for which a datagram is dropped, or "". So do the other methods that take something.
func (n *Node) takeDatagram(h wire.Header, a Arrival) wire.Cause {
	switch {
	case n.offline:
		return wire.Down
	case h.Sender >= len(n.peers):
		return wire.UnknownSender
	case h.Sender == n.ID && h.Boot == n.Boot:
		return wire.Repeat
	}
	p := &n.peers[h.Sender]
	s := p.sessionOf(h, n.keyring)
	label, chunk, cause := s.Open(h, a.Bytes)
	if cause != "" {
		return cause
	}
	p.keep(s)
	cause = cmp.Or(s.window.Admit(h.Counter), n.judgeLabel(h, label))
	if cause != "" {
		return cause
	}
	if !label.Probe {
		s.latest = max(s.latest, label.Stamp)
	}
	encoded, whole := n.assembler.Add(h, label, chunk)
	n.stats.Dropped[wire.Incomplete] += uint64(n.assembler.Trim(n.now.Wall.Add(-n.longestTrip())))
	if !whole {
		return ""
	}
	frame, err := wire.Unmarshal[wire.Frame](encoded)
	if err != nil {
		return wire.Malformed
	}
	from := arrival{Header: h, stamp: label.Stamp, hops: a.Hops, signal: cmp.Or(a.Signal, steadySignal)}
	if label.Probe {
		return n.takeProbe(frame, from)
	}
	return n.takeFrame(frame, from)
}

// judgeLabel is rule 3.
func (n *Node) judgeLabel(h wire.Header, label wire.Label) wire.Cause {
	switch {
	case h.Sender == n.ID && label.Stamp <= n.floor:
		return wire.BeforeStart
	case h.Sender == n.ID:
		return wire.Twin
	case label.To != n.ID && label.To != wire.Everyone:
		return wire.Misaddressed
	case label.Probe:
		return ""
	case label.Stamp > n.now.Wall.Add(n.Epsilon):
		return wire.FromTheFuture
	case label.Stamp < n.now.Wall.Add(-n.longestTrip()):
		return wire.TooOld
	case label.Stamp <= n.floor:
		return wire.BeforeStart
	case label.Stamp <= n.peers[h.Sender].forgotten:
		return wire.Replayed
	case !n.running:
		return wire.Down
	}
	return ""
}

func (n *Node) takeFrame(frame wire.Frame, a arrival) wire.Cause {
	if cause := n.witness(frame, a); cause != "" {
		return cause
	}
	n.peers[a.Sender].hear(n.now)
	n.stepPast(a.stamp)
	switch {
	case n.stopped != nil:
		return wire.Down
	case frame.Post != nil:
		return n.takePost(*frame.Post, a)
	case frame.Flood != nil:
		return n.takeFlood(*frame.Flood, a)
	case frame.Write != nil && n.owner != nil:
		return n.owner.takeRequest(*frame.Write, a)
	case frame.Write != nil:
		return wire.Misaddressed
	case frame.Result != nil:
		return n.takeResult(*frame.Result, a)
	}
	return wire.Malformed
}

func (n *Node) takePost(post wire.Post, a arrival) wire.Cause {
	if post.From != int(sourceOf(a.Sender)) && post.From != int(cacherOf(a.Sender)) {
		return wire.Malformed
	}
	m, err := n.codec.Decode(post.Message)
	if err != nil {
		return wire.Malformed
	}
	e := device.Envelope{Message: m, From: sim.NodeID(post.From), Hops: max(a.hops, 1), Signal: a.signal}
	if post.Routed && a.hops == 0 {
		hops, _ := n.Link.Hops(a.Sender)
		e.Hops = max(hops, 1)
	}
	cause := wire.Down
	for _, p := range []*part{&n.source, &n.cacher} {
		if p.device != nil && (post.To == int(p.id) || post.To == int(sim.Nobody)) {
			n.deliver(p, e)
			cause = ""
		}
	}
	return cause
}
