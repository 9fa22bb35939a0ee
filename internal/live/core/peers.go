package core

import (
	"fmt"
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

const (
	// An owner and each other node ping each other, and more often while their clocks are apart.
	pingPeriod, worriedPingPeriod = 30 * time.Second, time.Second
	// newsLasts is how long a measurement or a problem stands, unless a later one replaces it.
	newsLasts = 3 * pingPeriod
	// maxSessions is the number of a peer's boots whose windows are kept.
	maxSessions = 4
)

// peer is what a node knows of another.
type peer struct {
	sessions []*session // the last used comes last
	// forgotten is the latest stamp of any session that is no longer kept. Up to it, replays cannot be told.
	forgotten sim.Time

	heard   bool
	heardAt sim.Time // on the steady clock, as the other times that end in At

	problem     error
	problemAt   sim.Time
	nextAlertAt sim.Time

	pinger   agenda.Event
	pinged   Instant // of the ping that awaits its pong
	measured measurement

	witness wire.Witness
	// witnessed is the latest stamp of the witnessed boot.
	witnessed sim.Time
}

type session struct {
	*wire.Session
	boot   wire.Boot
	window wire.Window
	latest sim.Time
}

// measurement bounds how far a peer's clock is ahead of the node's. The gap is the round trip.
type measurement struct {
	least, most time.Duration
	lapsesAt    sim.Time
}

// sessionOf returns the session for a header, which is not kept until a datagram has proved it.
func (p *peer) sessionOf(h wire.Header, keyring *wire.Keyring) *session {
	for _, s := range slices.Backward(p.sessions) {
		if s.boot == h.Boot {
			return s
		}
	}
	return &session{Session: keyring.Session(h.Sender, h.Boot), boot: h.Boot}
}

func (p *peer) keep(s *session) {
	p.sessions = slices.DeleteFunc(p.sessions, func(other *session) bool { return other == s })
	p.sessions = append(p.sessions, s)
	if len(p.sessions) > maxSessions {
		p.forgotten = max(p.forgotten, p.sessions[0].latest)
		p.sessions = slices.Delete(p.sessions, 0, 1)
	}
}

func (p *peer) hear(now Instant) { p.heard, p.heardAt, p.problem = true, now.Steady, nil }

// meetPeers forgets what was measured by the clock as it stood before, and pings at once.
func (n *Node) meetPeers() {
	for id := range n.peers {
		p := &n.peers[id]
		p.measured, p.pinged, p.forgotten = measurement{}, Instant{}, min(p.forgotten, n.floor)
		for _, s := range p.sessions {
			s.latest = min(s.latest, n.floor)
		}
		if id != n.ID && (n.Members[id].Owner || n.Members[n.ID].Owner) {
			p.pinger.Fire = func() { n.ping(id, !n.measures(id)) }
			n.after(&p.pinger, 0)
		}
	}
}

func (n *Node) measures(id int) bool { return n.now.Steady < n.peers[id].measured.lapsesAt }

func (n *Node) ping(id int, first bool) {
	p := &n.peers[id]
	p.pinged = n.now
	n.transmit(wire.Frame{Ping: &wire.Ping{First: first, Witness: p.witness}}, n.hostPacket(id))
	n.planPing(id)
}

// alert pings a peer whose datagram was dropped for a lasting fault, so that it learns of that too.
func (n *Node) alert(id int, cause wire.Cause) {
	if errorOf(cause) == nil || id >= len(n.peers) || id == n.ID || n.now.Steady < n.peers[id].nextAlertAt {
		return
	}
	n.peers[id].nextAlertAt = n.now.Steady.Add(worriedPingPeriod)
	n.ping(id, true)
}

func (n *Node) planPing(id int) {
	p := &n.peers[id]
	switch {
	case p.pinger.Fire == nil: // neither is an owner, by this node's file
	case n.clocksApart(id) != nil:
		n.after(&p.pinger, worriedPingPeriod)
	default:
		// Pings to all peers at one instant would be as many route searches on a radio.
		n.after(&p.pinger, pingPeriod/2+n.rand.Duration(pingPeriod))
	}
}

func (n *Node) takeProbe(frame wire.Frame, a arrival) wire.Cause {
	cause := n.witness(frame, a)
	switch {
	case frame.Ping != nil:
		n.hearWitness(frame.Ping.Witness, a.Sender)
		n.transmit(wire.Frame{Pong: &wire.Pong{Echo: a.stamp, Witness: n.peers[a.Sender].witness}}, n.hostPacket(a.Sender))
		if frame.Ping.First {
			n.ping(a.Sender, false)
		}
	case frame.Pong != nil:
		n.hearWitness(frame.Pong.Witness, a.Sender)
		n.measure(a.Sender, frame.Pong.Echo, a.stamp)
	default:
		return wire.Malformed
	}
	return cause
}

// measure takes the pong to the latest ping. The peer read its clock at some time between the two.
func (n *Node) measure(id int, echo, theirs sim.Time) {
	p := &n.peers[id]
	if p.pinged == (Instant{}) || echo != p.pinged.Wall {
		return
	}
	p.measured = measurement{least: theirs.Sub(n.now.Wall), most: theirs.Sub(echo), lapsesAt: n.now.Steady.Add(newsLasts)}
	p.pinged = Instant{}
	p.hear(n.now)
	n.planPing(id)
	err := n.clocksApart(id)
	if err != nil && n.mayLog("clocks") {
		n.Log.Warn().Msg(err.Error())
	}
}

// clocksApart returns an error if a peer's clock is known to be more than ε from the node's.
func (n *Node) clocksApart(id int) error {
	m := &n.peers[id].measured
	if !n.measures(id) || m.least <= n.Epsilon && m.most >= -n.Epsilon {
		return nil
	}
	offset, side := m.least/2+m.most/2, "ahead of"
	if offset < 0 {
		side = "behind"
	}
	return fmt.Errorf("%w (%v): node %d is %v %s node %d", ErrClock, n.Epsilon, id, offset.Abs().Round(time.Millisecond), side, n.ID)
}

// aheadOfAll reports whether the node's clock is surely ahead of all that it has measured, and they are several.
func (n *Node) aheadOfAll() bool {
	behind := 0
	for id := range n.peers {
		if !n.measures(id) {
			continue
		}
		if n.peers[id].measured.most >= -n.Epsilon {
			return false
		}
		behind++
	}
	return behind > 1
}

// problemWith returns what is known to keep the node from working with a peer, or nil.
func (n *Node) problemWith(id int) error {
	p := &n.peers[id]
	if p.problem != nil && n.now.Steady < p.problemAt.Add(newsLasts) {
		return p.problem
	}
	return n.clocksApart(id)
}

// witness follows the count of an owner's saves. A boot that began below it has an older store, or is itself older.
func (n *Node) witness(frame wire.Frame, a arrival) wire.Cause {
	p := &n.peers[a.Sender]
	switch {
	case !n.Members[a.Sender].Owner:
		return ""
	case a.Boot == p.witness.Boot:
	case frame.Opened >= p.witness.Saves:
		p.witnessed = 0
	case a.stamp <= p.witnessed:
		return wire.TooOld
	default:
		return wire.RestoredStore
	}
	p.witness = wire.Witness{Boot: a.Boot, Saves: max(p.witness.Saves, frame.Saves)}
	p.witnessed = max(p.witnessed, a.stamp)
	return ""
}

// hearWitness stops an owner whose earlier boot had saved more than this one found.
func (n *Node) hearWitness(w wire.Witness, from int) {
	if n.owner != nil && w.Boot != n.Boot && w.Saves > n.owner.opened {
		n.owner.condemn()
		n.fail(fmt.Errorf("%w: it had %d changes, but node %d has heard of %d; %s", ErrStoreRestored, n.owner.opened, from, w.Saves, StartOver))
	}
}
