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
	// patience is how long a call waits before the node checks on the peer that it waits for.
	patience = time.Second
	// A ping that is not answered is repeated after pingRetry, and later more seldom. After silentAfter of them, its peer counts as silent.
	pingRetry, silentAfter = 500 * time.Millisecond, 6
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
	heard   bool // ever
	heardAt sim.Time
	// unanswered counts the pings since it was last heard, and unansweredAt is the time of the first.
	unanswered   int
	unansweredAt sim.Time
	// silent is set once those are too many, or at its goodbye, which also sets left.
	silent, left bool
	goodbye      sim.Time // the stamp of the last
	sendError    error    // of the last datagram for it

	problem                error
	problemAt, nextAlertAt sim.Time
	// largeFailsUntil is a while after a large frame was given up, unless another has arrived since.
	largeFailsUntil sim.Time

	pinger agenda.Event
	// firstPing and lastPing are of those that no pong has followed.
	firstPing, lastPing Instant
	offset              clockOffset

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
		p.offset, p.firstPing = clockOffset{}, Instant{}
		if id != ps.ID && (ps.Members[id].Owner || ps.Members[ps.ID].Owner) {
			p.pinger.Fire = func() { ps.pingAgain(id) }
			ps.after(&p.pinger, 0)
		}
	}
}

func (ps *peers) hear(id int) {
	p := &ps.byID[id]
	if p.silent && p.heard && !p.left {
		ps.Log.Warn().Int("peer", id).Msgf("node %d answers again, after %v", id, ps.now.Steady.Sub(p.heardAt).Round(time.Second))
	}
	p.heard, p.heardAt, p.problem = true, ps.now.Steady, nil
	p.unanswered, p.silent, p.left = 0, false, false
}

func (ps *peers) measured(id int) bool       { return ps.now.Steady < ps.byID[id].offset.lapsesAt }
func (ps *peers) isSilent(id int) bool       { return ps.byID[id].silent }
func (ps *peers) noteSend(id int, err error) { ps.byID[id].sendError = err }

func (ps *peers) roundTrip(id int) time.Duration {
	return max(ps.byID[id].offset.most-ps.byID[id].offset.least, 0)
}

// noteLarge notes whether a large frame, to or from a peer, has arrived or was given up.
func (ps *peers) noteLarge(id int, arrived bool) {
	p := &ps.byID[id]
	p.largeFailsUntil = 0
	// A peer that has gone quiet altogether is a matter for the pings.
	if !arrived && ps.node.endpoint.quietFor(id) < ps.longestTrip()/2 {
		p.largeFailsUntil = ps.now.Steady.Add(pingPeriod)
	} else if !arrived {
		ps.checkOn(id)
	}
}

func (ps *peers) ping(id int, first bool) {
	p := &ps.byID[id]
	p.lastPing = ps.now
	if p.firstPing == (Instant{}) {
		p.firstPing = ps.now
	}
	if p.unanswered == 0 {
		p.unansweredAt = ps.now.Steady
	}
	p.unanswered++
	ps.node.endpoint.send(id, wire.Frame{Ping: &wire.Ping{First: first, Witness: p.witness}}, "")
	ps.planPing(id)
}

// checkOn pings a peer that a call waits for, unless it has lately been heard or pinged.
func (ps *peers) checkOn(id int) {
	p := &ps.byID[id]
	if p.pinger.Fire != nil && ps.now.Steady.Sub(p.heardAt) >= patience && ps.now.Steady.Sub(p.lastPing.Steady) >= pingRetry {
		ps.ping(id, false)
	}
}

// pingAgain is the failure detector.
func (ps *peers) pingAgain(id int) {
	p := &ps.byID[id]
	if p.unanswered >= silentAfter && !p.silent {
		p.silent = true
		if p.heard || ps.Members[id].Owner { // a reader may never have been started
			ps.Log.Warn().Int("peer", id).Msg(ps.problemWith(id).Error())
		}
		ps.node.getter.giveUpOn(id)
	}
	ps.ping(id, !ps.measured(id))
}

func (ps *peers) planPing(id int) {
	p := &ps.byID[id]
	switch {
	case p.pinger.Fire == nil: // neither is an owner, by this node's file
	case p.unanswered > 0 && !p.silent:
		ps.after(&p.pinger, pingRetry)
	case !ps.clocksAgree(id):
		ps.after(&p.pinger, fastPingPeriod)
	case p.silent && !p.left:
		ps.after(&p.pinger, min(max(ps.now.Steady.Sub(p.unansweredAt)/8, fastPingPeriod), pingPeriod/2))
	default: // pings to all peers at one instant would be as many route searches on a radio
		ps.after(&p.pinger, pingPeriod/2+ps.rand.Duration(pingPeriod))
	}
}

// sayGoodbye is repeated, since nobody will be here to hear an ack. If all are lost, the stop counts as a crash.
func (ps *peers) sayGoodbye() {
	const times = 4
	goodbye := wire.Control{Goodbye: &wire.Goodbye{Released: ps.node.devices.releasesAll()}}.Frame()
	for range times {
		for id := range ps.byID {
			if ps.byID[id].pinger.Fire != nil && ps.node.endpoint.knowsControl(id) {
				ps.node.endpoint.send(id, goodbye, "")
			}
		}
	}
}

func (ps *peers) takeGoodbye(goodbye wire.Goodbye, from origin) {
	p := &ps.byID[from.Sender]
	p.silent, p.left = true, true
	ps.node.getter.giveUpOn(from.Sender)
	if goodbye.Released && from.stamp != p.goodbye {
		p.goodbye = from.stamp
		ps.node.owner.release(from.Sender, from.stamp)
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
		ps.node.endpoint.send(id, wire.Frame{Pong: &wire.Pong{Echo: from.stamp, Witness: ps.byID[id].witness}}, "")
		if frame.Ping.First {
			ps.ping(id, false)
		} else if ps.isSilent(id) {
			ps.checkOn(id)
		}
	case frame.Pong != nil:
		ps.node.owner.hearWitness(frame.Pong.Witness, id)
		ps.measure(id, frame.Pong.Echo, from.stamp)
	default:
		return wire.Malformed
	}
	return cause
}

// measure takes the first pong to any of the latest pings. The peer read its clock at some time between the two.
func (ps *peers) measure(id int, echo, theirs sim.Time) {
	p := &ps.byID[id]
	if p.firstPing == (Instant{}) || echo < p.firstPing.Wall || echo > p.lastPing.Wall {
		return
	}
	p.offset = clockOffset{least: theirs.Sub(ps.now.Wall), most: theirs.Sub(echo), lapsesAt: ps.now.Steady.Add(newsLasts)}
	p.firstPing = Instant{}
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
