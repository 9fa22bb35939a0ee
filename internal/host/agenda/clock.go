// Package agenda is the virtual clock of a run, with its queue of events.
package agenda

import (
	"fmt"

	"github.com/hopcache/hopcache/sim"
)

// Event is something that a Clock can make happen. Its owner keeps it and schedules it again and
// again, so that a run in steady state allocates nothing. It must not be copied while pending.
type Event struct {
	// Fire runs when the event is due.
	Fire func()

	turn
	next *Event // in a list of the wheel
	slot int    // place in the heap, from 1, or inWheel; 0 while idle
}

const inWheel = -1

// turn is an event's place in the order of all.
type turn struct {
	at    sim.Time
	order uint64 // origin, then the origin's counter
}

func (a turn) before(b turn) bool { return a.at < b.at || a.at == b.at && a.order < b.order }

// Pending reports whether e is scheduled.
func (e *Event) Pending() bool { return e.slot != 0 }

// Due returns the instant for which e was last scheduled.
func (e *Event) Due() sim.Time { return e.at }

// Clock is virtual time with its queue of events. The zero value stands at time 0.
//
// Events of one instant fire in order of the node that scheduled them, then in the order in which
// that node did. What one node does therefore never reorders the events of two others.
type Clock struct {
	now      sim.Time
	origin   sim.NodeID
	fired    uint64
	counters []uint64 // events scheduled, by origin + 1
	// The radio's events are nearly all due within milliseconds, and go on the wheel. The heap has the rest.
	later heap
	soon  wheel
}

// counterBits is the part of a turn's order that holds the origin's counter.
const counterBits = 40

// Now returns the present instant.
func (c *Clock) Now() sim.Time { return c.now }

// Origin returns the node on whose behalf the present event was scheduled. It lets the events of
// all nodes share one function, which then stays in the processor's cache.
func (c *Clock) Origin() sim.NodeID { return c.origin }

// Fired returns the number of events so far.
func (c *Clock) Fired() uint64 { return c.fired }

// Schedule makes e fire at the given instant, on behalf of origin. A pending event is moved.
func (c *Clock) Schedule(e *Event, at sim.Time, origin sim.NodeID) {
	if at < c.now || e.Pending() || uint(origin+1) >= uint(len(c.counters)) {
		c.prepare(e, at, origin)
	}
	e.turn = turn{at, c.nextOrder(origin)}
	if c.soon.covers(at, c.now) && c.soon.vacant(at) {
		c.soon.open(e)
	} else {
		c.enqueue(e)
	}
}

// prepare and enqueue are the rarer steps of Schedule, whose usual way then calls nothing.
func (c *Clock) prepare(e *Event, at sim.Time, origin sim.NodeID) {
	if at < c.now {
		panic(fmt.Sprintf("agenda: event scheduled for %v, which is before %v", at, c.now))
	}
	c.Cancel(e)
	c.admit(origin)
}

func (c *Clock) enqueue(e *Event) {
	if !c.soon.covers(e.at, c.now) || !c.soon.join(e) {
		c.later.push(entry{e.turn, e})
	}
}

// admit gives an origin a counter.
func (c *Clock) admit(origin sim.NodeID) {
	for int(origin)+1 >= len(c.counters) {
		c.counters = append(c.counters, 0)
	}
}

func (c *Clock) nextOrder(origin sim.NodeID) uint64 {
	i := uint(origin + 1)
	c.counters[i]++
	return uint64(i)<<counterBits | c.counters[i]
}

// At runs fire once at the given instant. It allocates; frequent events should use Schedule.
func (c *Clock) At(at sim.Time, origin sim.NodeID, fire func()) {
	c.Schedule(&Event{Fire: fire}, at, origin)
}

// Cancel takes e off the queue, if it is pending.
func (c *Clock) Cancel(e *Event) {
	if e.Pending() {
		c.remove(e)
	}
}

func (c *Clock) remove(e *Event) {
	if e.slot == inWheel {
		c.soon.remove(e)
	} else {
		c.later.remove(e.slot - 1)
	}
	e.slot = 0
}

// Step fires the next event that is due by limit and returns true. If there is none, it moves the
// clock on to limit and returns false.
func (c *Clock) Step(limit sim.Time) bool {
	return c.Steps(1, limit)
}

// Steps is Step for this many events. It returns false as soon as Step would.
func (c *Clock) Steps(count int, limit sim.Time) bool {
	for range count {
		var next *Event
		if !c.soon.empty() {
			next = c.soon.lists[c.soon.firstList(c.now)]
		}
		if len(c.later) > 0 && (next == nil || c.later[0].before(next.turn)) {
			next = c.later[0].event
		}
		if next == nil || next.at > limit {
			c.now = max(c.now, limit)
			return false
		}
		if next.slot == inWheel {
			c.soon.removeFirst(next)
		} else {
			c.later.remove(0)
		}
		next.slot = 0
		c.now, c.origin = next.at, sim.NodeID(next.order>>counterBits)-1
		c.fired++
		next.Fire()
	}
	return true
}
