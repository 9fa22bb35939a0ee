package core

import (
	"cmp"
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// maxSessions is the number of a peer's boots whose replay windows are kept.
const maxSessions = 4

// endpoint seals frames into datagrams, and opens datagrams into frames. It holds the keys, and what tells a replay.
//
// Invariant: a frame other than a ping or a pong is passed on at most once, in all runs of this node.
type endpoint struct {
	*env
	keyring  *wire.Keyring
	session  *wire.Session // the node's own
	channels []channel     // by node
	bursts   bursts
	partAt   sim.Time // when a part of a large frame last came, on the steady clock
	lastID   uint64   // of packets
}

// channel is the traffic with one peer.
type channel struct {
	// knowsControl is set if the process that was last heard is of revision 2.
	knowsControl bool
	lastAt       sim.Time // of its last datagram, on the steady clock
	out          *flow    // nil until it is needed, as is in
	in           *inflow

	sessions []*session // the last used comes last
	// forgotten is the latest stamp of any session that is no longer kept. Up to it, replays cannot be told.
	forgotten sim.Time
}

type session struct {
	*wire.Session
	boot          wire.Boot
	window, heads wire.Window // of its datagrams, and of the frames in its flow
	latest        sim.Time    // of its stamps
}

// origin is where a frame came from, and how.
type origin struct {
	wire.Header
	session *session
	stamp   sim.Time
	hops    int // 0 if unknown
	signal  float64
}

func (e *endpoint) newPacket(to int) Packet {
	e.lastID++
	return Packet{Reach: Routed, To: to, ID: e.lastID}
}

// send is for a frame of the node's own, which no scheme has sent.
func (e *endpoint) send(to int, frame wire.Frame, bulk string) {
	e.transmit(frame, bulk, e.newPacket(to))
}

// The kinds of the node's own packets that take the place of a scheme's, or carry them.
const ackKind, fetchKind, fetchedKind = "PartsAck", "OwnerRead", "OwnerReply"

func (e *endpoint) sendControl(to int, kind string, c wire.Control, bulk string) {
	p := e.newPacket(to)
	p.Kind, p.Data = kind, bulk != ""
	e.transmit(c.Frame(), bulk, p)
}

func (e *endpoint) knowsControl(node int) bool { return e.channels[node].knowsControl }

func (e *endpoint) quietFor(node int) time.Duration { return e.now.Steady.Sub(e.channels[node].lastAt) }

// transmit sends a frame, whose bulk is the part that a retry would repeat, or "". It reports false if the link has refused it.
func (e *endpoint) transmit(frame wire.Frame, bulk string, p Packet) bool {
	if e.offline || e.stopped != nil {
		return true // as with a radio that is off, there is no notice
	}
	if owner := e.node.owner; owner != nil {
		frame.Opened, frame.Saves = owner.records.opened, owner.records.meta.Saves
	}
	encoded := wire.Marshal(frame)
	label := wire.Label{Stamp: e.node.devices.stamp(), To: p.To}
	switch large := p.Reach != Broadcast && len(encoded) > 2*wire.MaxChunk; {
	case len(encoded) > wire.MaxFrame:
		e.drop(wire.TooLarge, p.To, nil)
		return true
	case large && e.knowsControl(p.To):
		e.flowTo(p.To).add(encoded, bulk, p)
		return true
	case frame.Ping != nil || frame.Pong != nil:
		label.Stamp, label.Probe = e.now.Wall, true
	}
	first := e.session.Sealed() + 1
	datagrams := e.session.Seal(label, encoded)
	if len(datagrams) > 1 {
		e.bursts.keep(first, datagrams, p)
	}
	for part, datagram := range datagrams {
		p.Bytes = datagram
		if p.Parts == 0 || len(datagrams) > 1 { // or else a flow has numbered it
			p.Part, p.Parts = part, len(datagrams)
		}
		if taken := e.emit(p); !taken {
			return false
		}
	}
	return true
}

// emit gives the link a datagram, and reports whether it took it.
func (e *endpoint) emit(p Packet) bool {
	err := e.Link.Send(p)
	if p.To != wire.Everyone {
		e.node.peers.noteSend(p.To, err)
	}
	if err != nil {
		e.drop(wire.Unsent, p.To, err)
		return false
	}
	e.stats.Sent.add(p.Bytes)
	return true
}

func (e *endpoint) flowTo(node int) *flow {
	if e.channels[node].out == nil {
		e.channels[node].out = newFlow(e.env, node)
	}
	return e.channels[node].out
}

func (e *endpoint) inflowFrom(node int) *inflow {
	if e.channels[node].in == nil {
		e.channels[node].in = newInflow(e.env)
	}
	return e.channels[node].in
}

func (e *endpoint) notePart() { e.partAt = e.now.Steady }

// partWithin reports whether a part of a large frame has come, from any peer, within some time.
func (e *endpoint) partWithin(span time.Duration) bool {
	return e.partAt != 0 && e.now.Steady.Sub(e.partAt) < span
}

// largeUnderWay reports whether a frame to or from a peer has arrived only in part.
func (e *endpoint) largeUnderWay(node int) bool {
	c := &e.channels[node]
	return c.out != nil && len(c.out.transfers) > 0 || c.in != nil && c.in.underWay() || len(e.bursts.assembler.Missing(node, 1)) > 0
}

func (e *endpoint) receive(a Arrival) {
	e.stats.Received.add(a.Bytes)
	h, cause := e.keyring.Read(a.Bytes)
	if cause == "" {
		cause = e.takeDatagram(h, a)
	}
	if cause != "" {
		e.drop(cause, h.Sender, nil)
		e.node.peers.blame(h.Sender, cause)
	}
}

func (e *endpoint) takeDatagram(h wire.Header, a Arrival) wire.Cause {
	switch {
	case e.offline:
		return wire.Down
	case h.Sender >= len(e.channels):
		return wire.UnknownSender
	case h.Sender == e.ID && h.Boot == e.Boot:
		return wire.Repeat
	}
	s := e.sessionOf(h)
	label, chunk, cause := s.Open(h, a.Bytes)
	if cause != "" {
		return cause
	}
	e.channels[h.Sender].keep(s)
	cause = cmp.Or(s.window.Admit(h.Counter), e.judge(h, label))
	if cause != "" {
		return cause
	}
	if !label.Probe {
		s.latest = max(s.latest, label.Stamp)
	}
	e.channels[h.Sender].lastAt = e.now.Steady
	e.channels[h.Sender].knowsControl = h.KnowsControl() && !e.Revision1
	encoded, whole := e.bursts.add(h, label, chunk)
	if !whole {
		return ""
	}
	return e.takeEncoded(encoded, label.Probe, origin{Header: h, session: s, stamp: label.Stamp, hops: a.Hops, signal: cmp.Or(a.Signal, steadySignal)})
}

// receiveWhole is for a frame that a flow has brought. It is judged by when it was first sent.
func (e *endpoint) receiveWhole(encoded string, from origin) {
	cause := e.judge(from.Header, wire.Label{Stamp: from.stamp, To: e.ID})
	if cause == "" {
		cause = e.takeEncoded(encoded, false, from)
	}
	if cause != "" {
		e.drop(cause, from.Sender, nil)
	}
}

func (e *endpoint) takeEncoded(encoded string, probe bool, from origin) wire.Cause {
	frame, err := wire.Unmarshal[wire.Frame](encoded)
	switch {
	case err != nil:
		return wire.Malformed
	case probe:
		return e.node.peers.takeProbe(frame, from)
	}
	return e.node.takeFrame(frame, from)
}

// judge is rule 3.
func (e *endpoint) judge(h wire.Header, label wire.Label) wire.Cause {
	switch {
	case h.Sender == e.ID && label.Stamp <= e.floor:
		return wire.BeforeStart
	case h.Sender == e.ID:
		return wire.Twin
	case label.To != e.ID && label.To != wire.Everyone:
		return wire.Misaddressed
	case label.Probe:
		return ""
	case label.Stamp > e.now.Wall.Add(e.Epsilon):
		return wire.FromTheFuture
	case label.Stamp < e.now.Wall.Add(-e.longestTrip()):
		return wire.TooOld
	case label.Stamp <= e.floor:
		return wire.BeforeStart
	case label.Stamp <= e.channels[h.Sender].forgotten:
		return wire.Replayed
	case !e.running:
		return wire.Down
	}
	return ""
}

// sessionOf returns the session for a header, which is not kept until a datagram has proved it.
func (e *endpoint) sessionOf(h wire.Header) *session {
	for _, s := range slices.Backward(e.channels[h.Sender].sessions) {
		if s.boot == h.Boot {
			return s
		}
	}
	return &session{Session: e.keyring.Session(h.Sender, h.Boot), boot: h.Boot}
}

func (p *channel) keep(s *session) {
	p.sessions = slices.DeleteFunc(p.sessions, func(other *session) bool { return other == s })
	p.sessions = append(p.sessions, s)
	if len(p.sessions) > maxSessions {
		p.forgotten = max(p.forgotten, p.sessions[0].latest)
		p.sessions = slices.Delete(p.sessions, 0, 1)
	}
}

// forgetOldClock gives up the frames that have its stamps, and keeps what it has let in from shutting a peer out.
func (e *endpoint) forgetOldClock() {
	for id, p := range e.channels {
		if p.out != nil {
			p.out.clear()
		}
		e.channels[id].forgotten = min(p.forgotten, e.floor)
		for _, s := range p.sessions {
			s.latest = min(s.latest, e.floor)
		}
	}
}
