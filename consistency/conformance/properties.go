package conformance

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/hopcache/hopcache/internal/run/audit"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// suite is the scenario that each property varies, and its plan.
type suite struct {
	base trial
	plan *scenario.Plan
}

func (s suite) end() sim.Time { return sim.Time(s.plan.Duration) }

func (s suite) deterministic() error {
	t := s.base.with(s.everything()...)
	var first, second event.Fingerprint
	err := cmp.Or(t.run(first.Observe), t.run(second.Observe))
	if err == nil && first != second {
		err = errors.New("two runs differ; look for a walk over a map, a global variable, or a change to the scheme's own fields")
	}
	return t.failure(Deterministic, err)
}

func (s suite) keepsPromise() error {
	for _, condition := range [][]string{loss, movement, churn, inflict(s.partitions()), inflict(s.crashes()), s.everything()} {
		t := s.base.with(condition...)
		if err := s.audit(t); err != nil {
			return t.failure(KeepsPromise, err)
		}
	}
	return nil
}

func (s suite) audit(t trial) error {
	audited, worst := audit.Summary{Requirement: s.plan.Requirement()}, event.Event{}
	err := t.run(func(e *event.Event) {
		if e.Kind == event.Answer {
			if audited.Add(e.Staleness); e.Staleness > worst.Staleness {
				worst = *e
			}
		}
	})
	promise := s.plan.Protocol.Promise(audited.Requirement)
	if violations := audited.Violations(promise); err == nil && violations > 0 {
		return fmt.Errorf("%d of %d answers break the promise %s; the worst, to query %d of node %d at %v, is %v stale",
			violations, audited.Answers, promise, worst.Query, worst.Node, worst.At, worst.Staleness)
	}
	return err
}

// aftermath is what a run achieves once its faults have healed.
type aftermath struct {
	answered    int // of the queries in the last sixth
	uncommitted int // of the updates in the first half
}

func (s suite) aftermathOf(t trial) (a aftermath, err error) {
	healed, settled := s.end()/2, s.end()-s.end()/6
	err = t.run(func(e *event.Event) {
		switch {
		case e.Kind == event.Answer && e.Since >= settled:
			a.answered++
		case e.Kind == event.Update && e.At < healed:
			a.uncommitted++
		case e.Kind == event.Commit && e.Since < healed && e.At < s.end():
			a.uncommitted--
		}
	})
	return a, err
}

// recovers compares with a scheme that has no state to repair, because a random placement need
// not be connected.
func (s suite) recovers() error {
	t := s.base.with(inflict(s.partitions(), s.crashes())...)
	got, err := s.aftermathOf(t)
	if err != nil {
		return t.failure(Recovers, err)
	}
	possible, err := s.aftermathOf(t.with("scheme=none"))
	switch {
	case err != nil:
	case 10*got.answered < 9*possible.answered:
		err = fmt.Errorf("long after the faults it answers %d queries, where the scheme none answers %d", got.answered, possible.answered)
	case got.uncommitted > 0:
		err = fmt.Errorf("%d updates from before the faults healed were never committed", got.uncommitted)
	}
	return t.failure(Recovers, err)
}

// withinCacheSize goes by what nodes can answer, so it finds items wherever they are kept.
func (s suite) withinCacheSize() error {
	const room = 2 // items
	load := s.plan.Workload
	t := s.base.with(fmt.Sprint("cache.size=", room*int(load.ItemSize.Max)), "workload.query_interval=500ms", "workload.update_interval=0",
		fmt.Sprint("duration=", s.share(25)))
	answered, counting := make([]int, s.plan.Nodes), false
	err := t.play(func(e *event.Event) {
		if counting && e.Kind == event.Answer {
			answered[e.Node]++
		}
	}, func(w *engine.World) engine.Course {
		return engine.Course{Overtime: func() (sim.Time, func() bool) {
			counting = true
			s.askForEverythingOffAir(w)
			return sim.Never, w.Settled
		}}
	})
	for node, items := range answered {
		if err == nil && items > room {
			err = fmt.Errorf("taken off the air at the end, node %d answers for %d items, but its cache has room for %d", node, items, room)
		}
	}
	return t.failure(WithinCacheSize, err)
}

func (s suite) askForEverythingOffAir(w *engine.World) {
	for id := s.plan.Workload.Sources; id < s.plan.Nodes; id++ {
		w.Disconnect(sim.NodeID(id))
		for item := range sim.Item(s.plan.Workload.Items) {
			w.Query(sim.NodeID(id), item)
		}
	}
}
