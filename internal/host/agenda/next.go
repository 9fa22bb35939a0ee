package agenda

import "github.com/hopcache/hopcache/sim"

// Next returns when the next event is due, or sim.Never. A host on the wall clock sleeps until then.
func (c *Clock) Next() sim.Time {
	due := sim.Never
	if next := c.soon.first(c.now); next != nil {
		due = next.at
	}
	if len(c.later) > 0 {
		due = min(due, c.later[0].at)
	}
	return due
}
