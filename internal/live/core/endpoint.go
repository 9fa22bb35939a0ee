package core

import (
	"cmp"
	"slices"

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
	keyring   *wire.Keyring
	session   *wire.Session // the node's own
	senders   []sender      // by node
	assembler wire.Assembler
	lastID    uint64 // of packets
}

// sender has the sessions of one peer.
type sender struct {
	sessions []*session // the last used comes last
	// forgotten is the latest stamp of any session that is no longer kept. Up to it, replays cannot be told.
	forgotten sim.Time
}

type session struct {
	*wire.Session
	boot   wire.Boot
	window wire.Window
	latest sim.Time // of its stamps
}

// origin is where a frame came from, and how.
type origin struct {
	wire.Header
	stamp  sim.Time
	hops   int // 0 if unknown
	signal float64
}

func (e *endpoint) newPacket(to int) Packet {
	e.lastID++
	return Packet{Reach: Routed, To: to, ID: e.lastID}
}

// send is for a frame of the node's own, which no scheme has sent.
func (e *endpoint) send(to int, frame wire.Frame) { e.transmit(frame, e.newPacket(to)) }

// transmit seals a frame, and reports whether the link took all of it.
func (e *endpoint) transmit(frame wire.Frame, p Packet) bool {
	if e.offline || e.stopped != nil {
		return true // as with a radio that is off, there is no notice
	}
	if owner := e.node.owner; owner != nil {
		frame.Opened, frame.Saves = owner.records.opened, owner.records.meta.Saves
	}
	encoded := wire.Marshal(frame)
	if len(encoded) > wire.MaxFrame {
		e.drop(wire.TooLarge, p.To, nil)
		return true
	}
	label := wire.Label{Stamp: e.node.devices.stamp(), To: p.To}
	if frame.Ping != nil || frame.Pong != nil {
		label.Stamp, label.Probe = e.now.Wall, true
	}
	datagrams := e.session.Seal(label, encoded)
	for part, datagram := range datagrams {
		p.Bytes, p.Part, p.Parts = datagram, part, len(datagrams)
		if err := e.Link.Send(p); err != nil {
			e.drop(wire.Unsent, p.To, err)
			return false
		}
		e.stats.Sent.add(datagram)
	}
	return true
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
	case h.Sender >= len(e.senders):
		return wire.UnknownSender
	case h.Sender == e.ID && h.Boot == e.Boot:
		return wire.Repeat
	}
	s := e.sessionOf(h)
	label, chunk, cause := s.Open(h, a.Bytes)
	if cause != "" {
		return cause
	}
	e.senders[h.Sender].keep(s)
	cause = cmp.Or(s.window.Admit(h.Counter), e.judge(h, label))
	if cause != "" {
		return cause
	}
	if !label.Probe {
		s.latest = max(s.latest, label.Stamp)
	}
	encoded, whole := e.assembler.Add(h, label, chunk)
	e.stats.Dropped[wire.Incomplete] += uint64(e.assembler.Trim(e.now.Wall.Add(-e.longestTrip())))
	if !whole {
		return ""
	}
	frame, err := wire.Unmarshal[wire.Frame](encoded)
	from := origin{Header: h, stamp: label.Stamp, hops: a.Hops, signal: cmp.Or(a.Signal, steadySignal)}
	if err != nil {
		return wire.Malformed
	} else if label.Probe {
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
	case label.Stamp <= e.senders[h.Sender].forgotten:
		return wire.Replayed
	case !e.running:
		return wire.Down
	}
	return ""
}

// sessionOf returns the session for a header, which is not kept until a datagram has proved it.
func (e *endpoint) sessionOf(h wire.Header) *session {
	for _, s := range slices.Backward(e.senders[h.Sender].sessions) {
		if s.boot == h.Boot {
			return s
		}
	}
	return &session{Session: e.keyring.Session(h.Sender, h.Boot), boot: h.Boot}
}

func (p *sender) keep(s *session) {
	p.sessions = slices.DeleteFunc(p.sessions, func(other *session) bool { return other == s })
	p.sessions = append(p.sessions, s)
	if len(p.sessions) > maxSessions {
		p.forgotten = max(p.forgotten, p.sessions[0].latest)
		p.sessions = slices.Delete(p.sessions, 0, 1)
	}
}

// lowerStampsToFloor keeps what a wrong clock has let in from shutting a peer out once the clock is set.
func (e *endpoint) lowerStampsToFloor() {
	for id, p := range e.senders {
		e.senders[id].forgotten = min(p.forgotten, e.floor)
		for _, s := range p.sessions {
			s.latest = min(s.latest, e.floor)
		}
	}
}
