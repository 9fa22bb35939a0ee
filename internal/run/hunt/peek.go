package hunt

import "github.com/hopcache/hopcache/internal/run/scenario"

// withPeeking lets a case query the copies that could break its promise. It is a key of the case, so
// that a saved failure replays. Live nodes lack that key.
func (h *Hunter) withPeeking(c Case, plan *scenario.Plan) Case {
	const key = "workload.peek"
	_, pinned := h.pinned[key]
	_, bounded := plan.StalenessBound()
	if h.live || pinned || !bounded {
		return c
	}
	return c.with(key, "true")
}
