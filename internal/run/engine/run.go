package engine

import (
	"context"
	"fmt"
	"runtime/debug"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// Launch starts every device that is present, and schedules all that the plan makes happen to them.
func (w *World) Launch() error {
	return w.Guard(func() {
		w.schedulePresence()
		w.scheduleChurn()
		w.scheduleFaults()
		w.scheduleUpdates()
		w.scheduleQueries()
		w.scheduleReplay()
		w.scheduleFlows()
		w.scheduleMisbehaviour()
		w.schedulePeeks()
		for id := range w.nodes {
			if !w.nodes[id].absent {
				w.Start(sim.NodeID(id), nil)
			}
		}
	})
}

// Guard calls act, and returns a panic of a behaviour as an *actors.PanicError.
// The world is then unusable.
func (w *World) Guard(act func()) (err error) {
	defer func() {
		if value := recover(); value != nil {
			failure := &actors.PanicError{At: w.Clock.Now(), Seed: uint64(w.plan.Seed), Reason: fmt.Sprint(value), Stack: string(debug.Stack())}
			failure.Node, failure.Handling = w.system.Handling()
			err = failure
		}
	}()
	act()
	return nil
}

// Run fires the events that are due by limit, and stops early once done, if given, returns true.
func (w *World) Run(ctx context.Context, limit sim.Time, done func() bool) (err error) {
	const batch = 1 << 12 // events between looks at the context
	// No sound run has this many batches at one instant: 256 events a node, and 260,000 more.
	maxStalled := 64 + len(w.nodes)/16
	panicked := w.Guard(func() {
		last, stalled := w.Clock.Now(), 0
		for err = ctx.Err(); err == nil; err = ctx.Err() {
			if !w.steps(batch, limit, done) {
				return
			}
			if stalled++; w.Clock.Now() > last {
				last, stalled = w.Clock.Now(), 0
			} else if stalled > maxStalled {
				err = fmt.Errorf("time stands still at %v with seed %d: a behaviour keeps setting a timer of no length, "+
					"or sending to itself", last, w.plan.Seed)
				return
			}
		}
	})
	if panicked != nil {
		return panicked
	}
	return err
}

// steps fires this many events, unless limit or done comes first. It reports whether it did.
func (w *World) steps(count int, limit sim.Time, done func() bool) bool {
	if done == nil {
		return w.Clock.Steps(count, limit)
	}
	for range count {
		if done() || !w.Clock.Step(limit) {
			return false
		}
	}
	return true
}
