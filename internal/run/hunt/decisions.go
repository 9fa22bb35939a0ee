package hunt

import (
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/run/extension"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// ForLiveNodes returns a hunter that draws neither overhearing nor prefetches, whose keys live nodes lack.
func (h *Hunter) ForLiveNodes() *Hunter {
	other := *h
	other.live = true
	return &other
}

// withDecisions gives some cases an admission rule, prefetches, overhearing or a registered rule for lifetimes:
// a promise must hold under all of them. It has its own dice, so that the rest of the case does not depend on them.
func (h *Hunter) withDecisions(seed int64, c Case, plan *scenario.Plan) (Case, *scenario.Plan) {
	d := &dice{sim.NewRand(uint64(seed), "hunt for decisions", 0)}
	pairs := append(h.drawAdmission(d), h.drawPrefetches(d, plan)...)
	for _, key := range h.defaults.Schemes()[0].Keys {
		overhears := strings.HasSuffix(key.Name, ".overhear") && key.Text() == "false"
		switch {
		case overhears && !h.live && d.Chance(0.5):
			pairs = append(pairs, key.Name, "true")
		case key.Extends() == string(extension.Lifetime) && len(key.Choices()) > 1 && d.Chance(0.5):
			pairs = append(pairs, key.Name, pick(d, othersOf(key)...))
		}
	}
	if len(pairs) == 0 {
		return c, plan
	}
	return h.changeIfValid(c, plan, pairs...)
}

func (h *Hunter) drawAdmission(d *dice) []string {
	key, err := h.defaults.Key(extension.Admission.Key())
	if err != nil || !d.Chance(0.25) { // a user's policy may have taken the key's name
		return nil
	}
	rule := pick(d, othersOf(key)...)
	if rule == "chance" {
		return []string{key.Name, rule, "cache.chance.p", pick(d, "", "0.5", "0.8")}
	}
	return []string{key.Name, rule}
}

// drawPrefetches makes them no more frequent than the queries, which the channel is known to carry.
func (h *Hunter) drawPrefetches(d *dice, plan *scenario.Plan) []string {
	if h.live || !d.Chance(0.2) {
		return nil
	}
	interval := plan.Workload.QueryInterval * pick[time.Duration](d, 1, 3)
	return []string{"workload.prefetch_interval", sim.Time(interval).String()}
}
