package experiment

import (
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/sim"
)

// updateCollector makes a result's Updates.
type updateCollector struct {
	measured window
	// due is when the last query times out. A scheme that commits later has put off work until it is no longer measured.
	due                        sim.Time
	requested, committed, late int
	delay                      float64 // seconds in all
}

func (*updateCollector) kinds() []event.Kind { return []event.Kind{event.Update, event.Commit} }

func (c *updateCollector) observe(e *event.Event) {
	if !c.measured.counts(e) {
		return
	}
	if e.Kind == event.Update {
		c.requested++
		return
	}
	c.committed++
	if e.At > c.due {
		c.late++
	}
	c.delay += e.At.Sub(e.Since).Seconds()
}

func (c *updateCollector) fill(r *Result) {
	r.Updates = Updates{Requested: c.requested, Committed: c.committed, DelayMeanMillis: ratio(float64(1000*c.delay), c.committed)}
	r.Updates.Late, r.Updates.InTimeRatio = c.late, ratio(c.committed-c.late, c.requested)
}
