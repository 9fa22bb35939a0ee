package experiment

import (
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/audit"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// stalenessCollector makes a result's Staleness.
type stalenessCollector struct {
	measured window
	promise  consistency.Promise
	audited  audit.Summary
	stalest  *int // a query
}

func newStalenessCollector(plan *scenario.Plan) *stalenessCollector {
	required := plan.Requirement()
	return &stalenessCollector{measured: measuredTime(plan), promise: plan.Protocol.Promise(required), audited: audit.Summary{Requirement: required}}
}

func (*stalenessCollector) kinds() []event.Kind { return []event.Kind{event.Answer} }

func (c *stalenessCollector) observe(e *event.Event) {
	if !c.measured.counts(e) {
		return
	}
	if e.Staleness > c.audited.Max {
		c.stalest = new(e.Query)
	}
	c.audited.Add(e.Staleness)
}

func (c *stalenessCollector) fill(r *Result) {
	t := &c.audited
	r.Staleness = Staleness{
		Promise: c.promise, Violations: t.Violations(c.promise), StaleAnswers: t.Stale, StalestQuery: c.stalest,
		StaleRatio: ratio(t.Stale, t.Answers), WithinDeltaRatio: ratio(t.Answers-t.BeyondDelta, t.Answers),
	}
	if t.Answers > 0 {
		r.Staleness.MaxSeconds = new(sim.Time(t.Max).Seconds())
	}
}
