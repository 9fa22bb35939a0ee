package hunt

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// recovery judges whether a scheme works again once the faults are over.
type recovery struct {
	plan  *scenario.Plan
	world *engine.World
	// calm is when the last fault is over, and deadline when the scheme must have recovered.
	calm, deadline sim.Time
	// judgeable is set if nothing changes after calm, and queries go on beyond the deadline.
	judgeable bool

	waiting  []event.Event // the updates from before calm that have not committed
	failed   []event.Event // the queries from the deadline on
	answered map[demand]bool
	clusters clusters
}

type demand struct {
	node sim.NodeID
	item sim.Item
}

func newRecovery(plan *scenario.Plan, allowed time.Duration) *recovery {
	r := &recovery{plan: plan, answered: map[demand]bool{}, clusters: newClusters(plan.AllNodes())}
	r.calm = sim.Time(min(storm, plan.Duration))
	for i := range plan.Faults {
		r.calm = max(r.calm, plan.Faults[i].Over())
	}
	r.deadline = r.calm.Add(allowed)
	r.judgeable = isAtRest(plan) && plan.Radio.Loss == 0 && !fades(plan) &&
		plan.Misbehaviour.Selfish+plan.Misbehaviour.Flooding == 0 && len(plan.Flows) == 0 && r.deadline < sim.Time(plan.Duration)
	return r
}

func (r *recovery) observe(e *event.Event) {
	switch {
	case e.Kind == event.Update && e.At < r.calm:
		r.waiting = append(r.waiting, *e)
	case e.Kind == event.Commit && e.At <= r.deadline:
		r.waiting = slices.DeleteFunc(r.waiting, func(update event.Event) bool { return update.Item == e.Item })
	case e.Kind == event.Fail && e.Since >= r.deadline:
		r.failed = append(r.failed, *e)
	case e.Kind == event.Answer && e.Since >= r.deadline:
		r.answered[demand{e.Node, e.Item}] = true
	case e.Kind == event.Role:
		r.clusters.observe(e)
	}
}

func (r *recovery) committed() bool { return len(r.waiting) == 0 }

func (r *recovery) judge() *Breach {
	if !r.committed() && r.deadline != sim.Never {
		update := r.waiting[0]
		return &Breach{Property: UpdatesCommit, Detail: fmt.Sprintf("the update of item %d from %s had not committed by %s, %s",
			update.Item, narrate.Seconds(update.At), narrate.Seconds(r.deadline), r.sinceCalm(r.deadline))}
	}
	if !r.judgeable {
		return nil
	}
	return cmp.Or(r.judgeClusters(), r.judgeBackbone(), r.judgeQueries())
}

func (r *recovery) sinceCalm(at sim.Time) string {
	return narrate.Seconds(at-r.calm) + " after the faults"
}

// judgeQueries excuses no failure on the ideal radio. On one with collisions it asks that no node
// keeps failing for an item.
func (r *recovery) judgeQueries() *Breach {
	const repeated = 3
	failures := map[demand]int{}
	for _, e := range r.failed {
		if !r.world.Reachable(e.Node, e.Item) {
			continue
		}
		d := demand{e.Node, e.Item}
		if failures[d]++; r.plan.Radio.Model == "ideal" || failures[d] == repeated && !r.answered[d] {
			return &Breach{Property: QueriesSucceed, Query: &e.Query, Detail: fmt.Sprintf(
				"query %d failed %s, although node %d has a path to the source of item %d", e.Query, r.sinceCalm(e.Since), e.Node, e.Item)}
		}
	}
	return nil
}
