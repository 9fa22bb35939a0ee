package hunt

import (
	"maps"
	"slices"
	"testing"

	"github.com/hopcache/hopcache/consistency/ttl"
)

func TestDecisionsAreDrawnButOnlyAdmissionForLiveNodes(t *testing.T) {
	drawnBy := func(h *Hunter) []string {
		seen := map[string]bool{}
		for seed := range int64(80) {
			c := must(h.Draw(seed))
			seen[c.settings["cache.admission"]] = true
			for _, key := range []string{"ttl.overhear", "workload.prefetch_interval"} {
				if c.settings[key] != "" {
					seen[key] = true
				}
			}
		}
		return slices.Sorted(maps.Keys(seen))
	}
	h, rules := newHunter(t, ttl.New()), []string{"", "chance", "lcd", "probcache"}
	if got := drawnBy(h); !slices.Equal(got, append(rules, "ttl.overhear", "workload.prefetch_interval")) {
		t.Errorf("drew %q", got)
	}
	if got := drawnBy(h.ForLiveNodes()); !slices.Equal(got, rules) {
		t.Errorf("drew %q for live nodes", got)
	}
}
