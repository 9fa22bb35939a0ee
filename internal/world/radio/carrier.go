package radio

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// carrier is the channel as one node senses it, and the backoff that counts its idle slots.
//
// It is all kept as instants, which a frame updates when it begins. So neither a listener nor a
// slot costs an event: the backoff's end is computed, and a timer that fires too early is set again.
//
// Invariants: slots count down only from a DIFS after busyUntil, so they are brought up to date whenever
// an idle channel turns busy. busyUntil is never before sendingUntil.
type carrier struct {
	// The channel is busy with a frame, a reservation (NAV) or an EIFS.
	busySince, busyUntil sim.Time
	sendingUntil         sim.Time
	slots                int // of backoff, left at busyUntil; or noBackoff
	heard                reception
	_                    int64 // makes it one line of the processor's cache
}

// reception is what has taken a receiver under ns-2's radio: one frame, or several that overlap.
type reception struct {
	since, until sim.Time
	from         sim.NodeID
	decodable    bool // the frame is strong enough, and unharmed so far
}

const noBackoff = -1

// idle reports whether the node finds the channel free. A frame that begins in this very instant
// has not reached it yet, which is how two nodes come to collide in one slot.
func (c *carrier) idle(now sim.Time) bool { return c.busyUntil <= now || c.busySince == now }

// senseBusy makes the channel busy from now on, which freezes the backoff.
func (c *carrier) senseBusy(now, until sim.Time, s *spacing) {
	if c.busyUntil <= now {
		c.busySince = now
		if c.slots != noBackoff {
			c.freeze(now, s)
		}
	}
	c.extendBusy(until)
}

func (c *carrier) freeze(now sim.Time, s *spacing) {
	if counted := now.Sub(c.busyUntil) - s.difs; counted >= time.Duration(c.slots)*s.slot {
		c.slots = noBackoff
	} else if counted > 0 {
		c.slots -= int(counted / s.slot)
	}
}

// extendBusy keeps a channel that is busy up to now busy for longer.
func (c *carrier) extendBusy(until sim.Time) { c.busyUntil = max(c.busyUntil, until) }

// backOff begins a backoff of this many slots.
func (c *carrier) backOff(now sim.Time, slots int) {
	c.extendBusy(now)
	c.slots = slots
}

// backoffEnd returns when the backoff runs out if the channel stays idle. It is in the past if
// there is none.
func (c *carrier) backoffEnd(s *spacing) sim.Time {
	if c.slots == noBackoff {
		return 0
	}
	return c.busyUntil + sim.Time(s.difs+time.Duration(c.slots)*s.slot)
}

// free reports whether no frame has the receiver.
func (c *carrier) free(now sim.Time) bool { return c.heard.until <= now && !c.heard.decodable }

// decodes reports whether the receiver follows a sender's frame, and can decode it so far.
func (c *carrier) decodes(from sim.NodeID) bool { return c.heard.decodable && c.heard.from == from }
