package agenda

import "github.com/hopcache/hopcache/sim"

// Next returns when the next event is due, or sim.Never. A host on the wall clock sleeps until then.
func (c *Clock) Next() sim.Time {
	due := sim.Never
	if !c.soon.empty() {
		due = c.soon.lists[c.soon.firstList(c.now)].at
	}
	if len(c.later) > 0 {
		due = min(due, c.later[0].at)
	}
	return due
}
