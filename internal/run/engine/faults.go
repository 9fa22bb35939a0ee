package engine

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

func (w *World) scheduleChurn() {
	for id := range sim.NodeID(len(w.nodes)) {
		row := w.plan.Node(id)
		if churn := row.Settings.Churn; row.Part == scenario.Caching && churn.Up > 0 {
			w.churn(id, churn.Up, churn.Down)
		}
	}
}

// churn turns a node's radio off and on, after exponential times, starting from the steady state.
func (w *World) churn(id sim.NodeID, up, down time.Duration) {
	rand, on := w.stream("churn", int(id)), true
	var flip agenda.Event
	wait := func() {
		mean := down
		if on {
			mean = up
		}
		w.Clock.Schedule(&flip, w.Clock.Now().Add(rand.Exponential(mean)), sim.Nobody)
	}
	flip.Fire = func() {
		on = !on
		wait()
		w.setRadio(id, on)
	}
	if rand.Chance(float64(down) / float64(up+down)) {
		w.Clock.Schedule(&flip, 0, sim.Nobody)
	} else {
		wait()
	}
}

func (w *World) scheduleFaults() {
	injector := &injector{world: w}
	for _, fault := range w.plan.Faults {
		if fault.Kind.OfMessages() {
			w.Intercept = injector.intercept
		}
		strike := func(at sim.Time, nodes []sim.NodeID) {
			w.Clock.At(at, sim.Nobody, func() {
				if end := w.inflict(&fault, nodes, injector); fault.For > 0 {
					w.Clock.At(w.Clock.Now().Add(fault.For), sim.Nobody, end)
				}
			})
		}
		if fault.When == "" {
			strike(sim.Time(fault.At), fault.Nodes)
		} else {
			w.observers = append(slices.Clip(w.observers), ambush(&fault, strike))
		}
	}
}

// ambush waits for the message that sets a fault off. The fault strikes in an event of its own, so
// the node finishes what it is doing, but the frames that it sends are cut short.
func ambush(fault *scenario.Fault, strike func(sim.Time, []sim.NodeID)) event.Observer {
	kind, from, until := event.Post, sim.Time(fault.At), sim.Never
	if fault.When == scenario.Receives {
		kind = event.Receive
	}
	if fault.Within > 0 {
		until = from.Add(fault.Within)
	}
	return func(e *event.Event) {
		if e.Kind == kind && from <= e.At && e.At < until && concerns(fault.Nodes, fault.Message, e.Node, e.Message) {
			until = 0
			strike(e.At.Add(fault.Lag), []sim.NodeID{e.Node})
		}
	}
}

// concerns reports whether a node is one of the sorted nodes, and a message has the name, if there is one.
func concerns(nodes []sim.NodeID, name string, node sim.NodeID, message sim.Message) bool {
	_, among := slices.BinarySearch(nodes, node)
	return among && (name == "" || strings.EqualFold(name, nameOf(message)))
}

// sealed is a live node's datagram, which a fault names by the message within.
type sealed interface{ StandsFor() string }

func nameOf(message sim.Message) string {
	datagram, isSealed := message.(sealed)
	if isSealed {
		return datagram.StandsFor()
	}
	return sim.MessageName(message)
}

func (w *World) inflict(fault *scenario.Fault, nodes []sim.NodeID, injector *injector) (end func()) {
	each := func(act func(sim.NodeID)) {
		for _, id := range nodes {
			act(id)
		}
	}
	switch fault.Kind {
	case scenario.Partition:
		return w.Partition(nodes)
	case scenario.Deafen:
		return w.enclose(nodes, radio.Inward, event.Deafened)
	case scenario.Mute:
		return w.enclose(nodes, radio.Outward, event.Muted)
	case scenario.Disconnect:
		each(w.Disconnect)
		return func() { each(w.Reconnect) }
	case scenario.Crash:
		each(w.Crash)
		return func() { each(w.Restart) }
	case scenario.Reboot:
		each(w.reboot)
		return func() { each(w.Restart) }
	case scenario.Drain:
		each(func(id sim.NodeID) { w.drain(id, cmp.Or(fault.Share, 1)) })
		return nil // it has no end
	default:
		return injector.begin(fault, nodes)
	}
}

// drain counts as energy that the node has used.
func (w *World) drain(id sim.NodeID, share float64) {
	if share == 1 {
		share = 2 // so that rounding leaves nothing
	}
	w.Medium.Spend(id, float64(share*w.Medium.Battery(id).Residual()))
}
