package hunt

import (
	"maps"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// change returns a case with other values. It reports false if those and the pinned keys make no valid scenario.
func (h *Hunter) change(c Case, pairs ...string) (Case, *scenario.Plan, bool) {
	changed := c.with(pairs...)
	maps.Copy(changed.settings, h.pinned)
	plan, err := changed.Plan()
	return changed, plan, err == nil
}

// changeIfValid is change for a draw that may be left out: without a valid scenario, the case stays as it is.
func (h *Hunter) changeIfValid(c Case, plan *scenario.Plan, pairs ...string) (Case, *scenario.Plan) {
	changed, changedPlan, valid := h.change(c, pairs...)
	if !valid {
		return c, plan
	}
	return changed, changedPlan
}

// withPromise cuts one of the scheme's times down to δ in most cases, if it promises something only
// then. The δ that are drawn are shorter than a usual lifetime, so that promise would seldom be judged.
func (h *Hunter) withPromise(seed int64, c Case, plan *scenario.Plan) (Case, *scenario.Plan) {
	d := &dice{sim.NewRand(uint64(seed), "hunt for a promise", 0)}
	if promiseOf(plan) != consistency.PromiseNone || !d.Chance(0.9) {
		return c, plan
	}
	delta := plan.Requirement().Delta
	for _, key := range h.defaults.Schemes()[0].Keys {
		if length, err := time.ParseDuration(key.Text()); err != nil || length <= delta {
			continue
		}
		changed, changedPlan, valid := h.change(c, key.Name, sim.Time(delta).String())
		if valid && promiseOf(changedPlan) != consistency.PromiseNone {
			return changed, changedPlan
		}
	}
	return c, plan
}

func promiseOf(plan *scenario.Plan) consistency.Promise {
	return plan.Protocol.Promise(plan.Requirement())
}

// withinCapacity keeps the queries on a shared channel to those of the largest network that is drawn,
// when a user pins more nodes. Queries that fail in an overloaded channel say nothing of a recovery.
func (h *Hunter) withinCapacity(c Case, plan *scenario.Plan) (Case, *scenario.Plan) {
	const leastGap = 40 * time.Millisecond // 10 nodes that each ask every 400 ms
	least := leastGap * time.Duration(plan.Nodes)
	if interval := plan.Workload.QueryInterval; plan.Radio.Model == "ideal" || interval == 0 || interval >= least {
		return c, plan
	}
	return h.changeIfValid(c, plan, "workload.query_interval", sim.Time(least).String())
}
