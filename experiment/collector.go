package experiment

import (
	"time"

	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// collector works out one family of a Result's figures. It only reads, so it changes no run.
type collector interface {
	// kinds returns the kinds of event that observe is given.
	kinds() []event.Kind
	observe(e *event.Event)
	// fill sets its figures once the run has ended. It may read those of the collectors before it.
	fill(r *Result)
}

// inspector is a collector that also reads the world.
type inspector interface {
	// inspect is called before the run. It returns the pauses that the collector needs.
	inspect(world *engine.World) []engine.Look
}

// collectorsFor lists the collectors of a run. One that the plan does not ask for is left out, and so costs nothing.
func collectorsFor(plan *scenario.Plan) []collector {
	measured := measuredTime(plan)
	energy := &energyCollector{measured: measured, absent: absentNodes(plan)}
	all := []collector{
		&queryCollector{measured: measured, plan: plan},
		newStalenessCollector(plan),
		&updateCollector{measured: measured, due: measured.end.Add(plan.Workload.Timeout)},
		newNetworkCollector(measured),
		energy,
		&counterCollector{measured: measured, counts: map[string]int{}},
		&valueCollector{measured: measured, samples: map[string][]float64{}},
		newClusterCollector(measured, plan.HasBackbone()),
		newHindsightCollector(plan),
	}
	if plan.HasBackhaul() {
		all = append(all, newBackhaulCollector(measured, plan.Workload.Sources))
	}
	if plan.Traffic.File != "" {
		all = append(all, &flowCollector{measured: measured})
	}
	if plan.Measure.Availability {
		all = append(all, &availabilityCollector{measured: measured, cutOff: map[int]bool{}})
	}
	if plan.Measure.Every > 0 {
		all = append(all, newSeriesCollector(plan, energy))
	}
	if plan.Measure.Nodes {
		all = append(all, newNodeCollector(plan, energy))
	}
	if hasGroups(plan) {
		all = append(all, newGroupCollector(plan, energy))
	}
	if plan.Measure.Nodes || hasGroups(plan) {
		all = append(all, newLookupCollector(plan))
	}
	if plan.Measure.Belady && plan.CommonItemSize() > 0 {
		all = append(all, newBeladyCollector(plan))
	}
	if plan.Measure.Age {
		all = append(all, &ageCollector{measured: measured, commits: map[sim.Item][]sim.Time{}})
	}
	if named := messagesOfFaults(plan); named != nil {
		all = append(all, &idleFaultCollector{unsent: named})
	}
	return all
}

// window is the time from the end of the warm-up until just before that of the duration.
//
// Queries and updates count if they began in it, whenever they finish. Traffic, energy and roles
// count only within it. Otherwise one failing query, by keeping the run going for its timeout,
// would add seconds of background traffic to the scheme's cost.
type window struct{ start, end sim.Time }

func measuredTime(plan *scenario.Plan) window {
	return window{sim.Time(plan.Warmup), sim.Time(plan.Duration)}
}

func (w window) has(t sim.Time) bool { return w.start <= t && t < w.end }

// counts reports whether an event belongs to the window: one that ends a query or an update does if that began in it.
func (w window) counts(e *event.Event) bool {
	switch e.Kind {
	case event.Answer, event.Fail, event.Commit:
		return w.has(e.Since)
	default:
		return w.has(e.At)
	}
}

// overlap returns how much of the time between two instants lies in the window.
func (w window) overlap(from, to sim.Time) time.Duration {
	return max(0, min(to, w.end).Sub(max(from, w.start)))
}

// collectorSet hands the events of a run to its collectors, and puts their figures together.
type collectorSet struct {
	plan        *scenario.Plan
	fingerprint event.Fingerprint
	collectors  []collector
	byKind      [1 << 8][]collector
}

func newCollectorSet(plan *scenario.Plan) *collectorSet {
	m := &collectorSet{plan: plan, collectors: collectorsFor(plan)}
	for _, c := range m.collectors {
		for _, kind := range c.kinds() {
			m.byKind[kind] = append(m.byKind[kind], c)
		}
	}
	return m
}

func (m *collectorSet) observe(e *event.Event) {
	m.fingerprint.Observe(e)
	for _, c := range m.byKind[e.Kind] {
		c.observe(e)
	}
}

func (m *collectorSet) inspect(world *engine.World) (looks []engine.Look) {
	for _, c := range m.collectors {
		if i, is := c.(inspector); is {
			looks = append(looks, i.inspect(world)...)
		}
	}
	return looks
}

func (m *collectorSet) result(world *engine.World) *Result {
	r := &Result{
		Format: resultFormat, RunID: m.plan.ID(), Scenario: m.plan.JSON(), Warnings: m.plan.Warnings, Inputs: m.plan.Inputs,
		Fingerprint: m.fingerprint.String(), Events: world.Clock.Fired(),
	}
	for _, c := range m.collectors {
		c.fill(r)
	}
	return r
}

// ratio returns nil for a share of nothing.
func ratio[P, W int | int64 | float64](part P, whole W) *float64 {
	if whole == 0 {
		return nil
	}
	return new(float64(part) / float64(whole))
}
