package engine

import (
	"github.com/hopcache/hopcache/internal/scenario"
	"github.com/hopcache/hopcache/sim"
)

// scheduleChurn turns each caching node's radio off and on, after exponential times, starting from
// the steady state.
func (w *World) scheduleChurn() {
	churn := w.plan.Churn
	if churn.Up == 0 {
		return
	}
	for i := w.setup.Sources; i < len(w.nodes); i++ {
		id, rand, on := sim.NodeID(i), w.stream("churn", i), true
		var flip sim.Event
		wait := func() {
			mean := churn.Down
			if on {
				mean = churn.Up
			}
			w.Clock.Schedule(&flip, w.Clock.Now().Add(rand.Exponential(mean)), sim.Nobody)
		}
		flip.Fire = func() {
			on = !on
			wait()
			w.setRadio(id, on)
		}
		if rand.Chance(float64(churn.Down) / float64(churn.Up+churn.Down)) {
			w.Clock.Schedule(&flip, 0, sim.Nobody)
		} else {
			wait()
		}
	}
}

func (w *World) scheduleFaults() {
	for _, fault := range w.plan.Faults {
		w.Clock.At(sim.Time(fault.At), sim.Nobody, func() {
			if end := w.inflict(fault); fault.For > 0 {
				w.Clock.At(w.Clock.Now().Add(fault.For), sim.Nobody, end)
			}
		})
	}
}

func (w *World) inflict(fault scenario.Fault) (end func()) {
	each := func(act func(sim.NodeID)) {
		for _, id := range fault.Nodes {
			act(id)
		}
	}
	switch fault.Kind {
	case scenario.Disconnect:
		each(w.Disconnect)
		return func() { each(w.Reconnect) }
	case scenario.Crash:
		each(w.Crash)
		return func() { each(w.Restart) }
	default:
		return w.Partition(fault.Nodes)
	}
}
