package core

import (
	"fmt"
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

const (
	// An owner and each other node ping each other, and more often while their clocks are apart.
	pingPeriod, fastPingPeriod = 30 * time.Second, time.Second
	// newsLasts is how long a measurement or a problem stands, unless a later one replaces it.
	newsLasts = 3 * pingPeriod
)

// peers pings other nodes, and holds what is known of them: whether they are heard, their clocks, and their stores' saves.
//
// Invariants: each offset was measured since the wall clock was last set. A witness's count of saves never falls.
type peers struct {
	*env
	byID []peer
	rand sim.Rand
}

// peer has the times whose names end in At on the steady clock.
type peer struct {
	heard                  bool
	heardAt                sim.Time
	problem                error
	problemAt, nextAlertAt sim.Time

	pinger agenda.Event
	pinged Instant // of the ping that awaits its pong
	offset clockOffset

	witness   wire.Witness
	witnessed sim.Time // the latest stamp of the witnessed boot
}

// clockOffset bounds how far a peer's clock is ahead of the node's. The gap is the round trip.
type clockOffset struct {
	least, most time.Duration
	lapsesAt    sim.Time
}

func (o clockOffset) middle() time.Duration { return o.least/2 + o.most/2 }

// meet forgets what was measured by the clock as it stood before, and pings at once.
func (ps *peers) meet() {
	for id := range ps.byID {
		p := &ps.byID[id]
		p.offset, p.pinged = clockOffset{}, Instant{}
		if id != ps.ID && (ps.Members[id].Owner || ps.Members[ps.ID].Owner) {
			p.pinger.Fire = func() { ps.ping(id, !ps.measured(id)) }
			ps.after(&p.pinger, 0)
		}
	}
}

func (ps *peers) hear(id int) {
	p := &ps.byID[id]
	p.heard, p.heardAt, p.problem = true, ps.now.Steady, nil
}

func (ps *peers) measured(id int) bool { return ps.now.Steady < ps.byID[id].offset.lapsesAt }

func (ps *peers) ping(id int, first bool) {
	ps.byID[id].pinged = ps.now
	ps.node.endpoint.send(id, wire.Frame{Ping: &wire.Ping{First: first, Witness: ps.byID[id].witness}})
	ps.planPing(id)
}

func (ps *peers) planPing(id int) {
	p := &ps.byID[id]
	switch {
	case p.pinger.Fire == nil: // neither is an owner, by this node's file
	case !ps.clocksAgree(id):
		ps.after(&p.pinger, fastPingPeriod)
	default: // pings to all peers at one instant would be as many route searches on a radio
		ps.after(&p.pinger, pingPeriod/2+ps.rand.Duration(pingPeriod))
	}
}

// blame notes if a peer's datagram was dropped for a lasting fault, and pings the peer so that it learns of that too.
func (ps *peers) blame(id int, cause wire.Cause) {
	fault := errorOfCause[cause]
	if fault == nil || id >= len(ps.byID) {
		return
	}
	p := &ps.byID[id]
	p.problem, p.problemAt = fmt.Errorf("%w: a datagram from node %d was dropped, as %s", fault, id, wire.Explanations[cause]), ps.now.Steady
	if id != ps.ID && ps.now.Steady >= p.nextAlertAt {
		p.nextAlertAt = ps.now.Steady.Add(fastPingPeriod)
		ps.ping(id, true)
	}
}

func (ps *peers) takeProbe(frame wire.Frame, from origin) wire.Cause {
	cause, id := ps.witness(frame, from), from.Sender
	switch {
	case frame.Ping != nil:
		ps.node.owner.hearWitness(frame.Ping.Witness, id)
		ps.node.endpoint.send(id, wire.Frame{Pong: &wire.Pong{Echo: from.stamp, Witness: ps.byID[id].witness}})
		if frame.Ping.First {
			ps.ping(id, false)
		}
	case frame.Pong != nil:
		ps.node.owner.hearWitness(frame.Pong.Witness, id)
		ps.measure(id, frame.Pong.Echo, from.stamp)
	default:
		return wire.Malformed
	}
	return cause
}

// measure takes the pong to the latest ping. The peer read its clock at some time between the two.
func (ps *peers) measure(id int, echo, theirs sim.Time) {
	p := &ps.byID[id]
	if p.pinged == (Instant{}) || echo != p.pinged.Wall {
		return
	}
	p.offset = clockOffset{least: theirs.Sub(ps.now.Wall), most: theirs.Sub(echo), lapsesAt: ps.now.Steady.Add(newsLasts)}
	p.pinged = Instant{}
	ps.hear(id)
	ps.planPing(id)
	if err := ps.clockError(id); err != nil && ps.mayLog("clocks") {
		ps.Log.Warn().Msg(err.Error())
	}
}

// clocksAgree holds unless a peer's clock is known to be more than ε from the node's.
func (ps *peers) clocksAgree(id int) bool {
	o := &ps.byID[id].offset
	return o.least <= ps.Epsilon && o.most >= -ps.Epsilon || !ps.measured(id)
}

func (ps *peers) clockError(id int) error {
	if ps.clocksAgree(id) {
		return nil
	}
	o, side := ps.byID[id].offset, "ahead of"
	if o.middle() < 0 {
		side = "behind"
	}
	return fmt.Errorf("%w (%v): node %d is %v %s node %d", ErrClock, ps.Epsilon, id, o.middle().Abs().Round(time.Millisecond), side, ps.ID)
}

// aheadOfAll reports whether the node's clock is surely ahead of all that it has measured, and they are several.
func (ps *peers) aheadOfAll() bool {
	behind := 0
	for id := range ps.byID {
		if !ps.measured(id) {
			continue
		}
		if ps.byID[id].offset.most >= -ps.Epsilon {
			return false
		}
		behind++
	}
	return behind > 1
}

// problemWith returns what is known to keep the node from working with a peer, or nil.
func (ps *peers) problemWith(id int) error {
	p := &ps.byID[id]
	if p.problem != nil && ps.now.Steady < p.problemAt.Add(newsLasts) {
		return p.problem
	}
	return ps.clockError(id)
}

func (ps *peers) state(id int) PeerState {
	p := &ps.byID[id]
	return PeerState{
		Heard: p.heard, Silent: ps.now.Steady.Sub(p.heardAt), Problem: ps.problemWith(id),
		Measured: ps.measured(id), Offset: p.offset.middle(), RoundTrip: p.offset.most - p.offset.least,
	}
}

// witness follows the count of an owner's saves. A boot that began below it has an older store, or is itself older.
func (ps *peers) witness(frame wire.Frame, from origin) wire.Cause {
	p := &ps.byID[from.Sender]
	switch {
	case !ps.Members[from.Sender].Owner:
		return ""
	case from.Boot == p.witness.Boot:
	case frame.Opened >= p.witness.Saves:
		p.witnessed = 0
	case from.stamp <= p.witnessed:
		return wire.TooOld
	default:
		return wire.RestoredStore
	}
	p.witness = wire.Witness{Boot: from.Boot, Saves: max(p.witness.Saves, frame.Saves)}
	p.witnessed = max(p.witnessed, from.stamp)
	return ""
}
