package experiment

import (
	"slices"

	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/observe"
)

// Meter works out figures from events that the simulator did not make, such as those of a testbed,
// by the definitions of a simulated run.
type Meter struct{ collectors []collector }

// Meter returns one that counts within the scenario's warm-up and duration, and holds answers to its promise.
// The description must be one that can run.
func (d *Description) Meter() *Meter {
	measured := measuredTime(d.plan)
	return &Meter{[]collector{&queryCollector{measured: measured, plan: d.plan}, newStalenessCollector(d.plan), newNetworkCollector(measured)}}
}

// Observe takes one event. Those of the kinds Query, Answer, Fail, Send and Drop count, in any order.
func (m *Meter) Observe(public observe.Event) {
	e, known := event.FromPublic(public)
	for _, c := range m.collectors {
		if known && slices.Contains(c.kinds(), e.Kind) {
			c.observe(&e)
		}
	}
}

// Result has only Queries, Latency, Staleness and Network. Call it once, after the last event.
func (m *Meter) Result() *Result {
	r := &Result{Format: resultFormat}
	for _, c := range m.collectors {
		c.fill(r)
	}
	return r
}
