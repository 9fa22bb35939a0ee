package drill

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// epoch is the Unix time at which every run begins.
const epoch = sim.Time(1_800_000_000 * time.Second)

// clock is a machine's. Its offset from the true time drifts at a steady rate, and stops at 0 or at a bound.
type clock struct {
	bound time.Duration
	// offset is as of since.
	offset time.Duration
	since  sim.Time
	rate   float64
	// steps adds up those of the offset, which the steady clock does not make.
	steps time.Duration
	// far is added to the wall clock beyond the bound.
	far time.Duration
}

func (c *clock) offsetAt(now sim.Time) time.Duration {
	return min(max(c.offset+time.Duration(c.rate*float64(now.Sub(c.since))), 0), c.bound)
}

func (c *clock) wall(now sim.Time) sim.Time   { return epoch + now.Add(c.offsetAt(now)+c.far) }
func (c *clock) steady(now sim.Time) sim.Time { return now.Add(c.offsetAt(now) - c.steps) }

func (c *clock) drift(now sim.Time, rate float64) {
	c.offset, c.since, c.rate = c.offsetAt(now), now, rate
}

func (c *clock) step(now sim.Time, offset time.Duration) {
	c.steps += offset - c.offsetAt(now)
	c.offset, c.since = offset, now
}
