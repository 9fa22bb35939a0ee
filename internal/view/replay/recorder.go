// Package replay records a run, and writes the page that plays it back. It knows no scheme, only
// reads, and keeps a bounded amount of any run.
package replay

import (
	"time"

	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// Limits are how much of each kind a page holds.
type Limits struct {
	// Samples is nodes times frames.
	Samples       int
	Transmissions int
	TableRows     int
	// Marks is for each lane of the timeline, and Explanations for that of the stale answers.
	Marks, Explanations int
}

// PageLimits hold all of the default run, and keep a page to a few megabytes.
func PageLimits() Limits {
	return Limits{Samples: 100_000, Transmissions: 100_000, TableRows: 50_000, Marks: 1000, Explanations: 400}
}

// Recorder is given every event through Observe, and the world at each NextFrame through Capture.
type Recorder struct {
	plan *scenario.Plan
	end  sim.Time

	film          film
	tables        tables
	transmissions transmissions
	timeline      timeline
	faults        faults
	watchFaults   event.Observer
	vitals        vitals
	latency       histogram
	staleness     histogram
}

// NewRecorder returns a recorder that has seen nothing.
func NewRecorder(plan *scenario.Plan, limits Limits) *Recorder {
	r := &Recorder{
		plan: plan, end: sim.Time(plan.Duration),
		film: newFilm(plan, limits.Samples), tables: newTables(limits.TableRows),
		transmissions: newTransmissions(limits.Transmissions, plan.Workload.Sources), timeline: newTimeline(limits, plan.Population.Names()),
		faults: faults{end: sim.Time(plan.Duration), walls: []wall{}, outages: []outage{}}, vitals: newVitals(plan),
	}
	r.watchFaults = engine.WatchFaults(plan.Faults, r.faults.strike)
	return r
}

// Observe is an event.Observer.
func (r *Recorder) Observe(e *event.Event) {
	r.timeline.observe(e)
	r.watchFaults(e)
	r.vitals.observe(e)
	switch e.Kind {
	case event.Send, event.Wire:
		if e.At < r.end {
			r.transmissions.add(e)
		}
	case event.Answer:
		if e.Since >= sim.Time(r.plan.Warmup) {
			r.latency.add(e.At.Sub(e.Since))
			r.staleness.add(e.Staleness)
		}
	default:
	}
}

// NextFrame returns when Capture is due. The last frame is just before the end of the duration.
func (r *Recorder) NextFrame() sim.Time {
	at := sim.Time(time.Duration(r.film.frames) * r.film.step)
	if at >= r.end.Add(r.film.step) {
		return sim.Never
	}
	return min(at, r.end-1)
}

// Capture takes a frame. It must be called between events.
func (r *Recorder) Capture(world *engine.World) {
	r.tables.capture(world, r.film.frames)
	r.film.capture(world)
	r.timeline.explainUpTo(world.Clock.Now().Add(-r.plan.Workload.Timeout)) // so that late invalidations are known
}

// names gives each text a number, by which the page's data refers to it.
type names struct {
	list    []string
	numbers map[string]int
}

func (n *names) number(name string) int {
	number, known := n.numbers[name]
	if !known {
		if n.numbers == nil {
			n.numbers = map[string]int{}
		}
		number, n.list = len(n.list), append(n.list, name)
		n.numbers[name] = number
	}
	return number
}

func millis(t sim.Time) int64 { return int64(t / 1e6) }
