package admission

import (
	"math"
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// The chances of ProbCache are N/(T_tw·S) · (x/c)^c, worked out for paths of equal caches.
func TestTheShareThatEachRuleAdmits(t *testing.T) {
	for _, c := range []struct {
		name    string
		rule    consistency.AdmitFunc
		arrival consistency.Arrival
		want    float64
	}{
		{"lcd one hop down", LeaveCopyDown(), consistency.Arrival{Hops: 1, HopsLeft: 2}, 1},
		{"lcd two hops down", LeaveCopyDown(), consistency.Arrival{Hops: 2, HopsLeft: 1}, 0},
		{"chance", Chance(0.3), consistency.Arrival{}, 0.3},
		{"first of three below the source", ProbCache(1), consistency.Arrival{FromSource: true, Hops: 1, HopsLeft: 3}, 3.0 / 27},
		{"second of three below the source", ProbCache(2), consistency.Arrival{FromSource: true, Hops: 2, HopsLeft: 2}, 1.5 * 8 / 27},
		{"last of three below the source", ProbCache(10), consistency.Arrival{FromSource: true, Hops: 3, HopsLeft: 1}, 0.2},
		{"first of two below a cache", ProbCache(1), consistency.Arrival{Hops: 1, HopsLeft: 2}, 3.0 / 27},
		{"only one below a cache", ProbCache(1), consistency.Arrival{Hops: 1, HopsLeft: 1}, 2.0 / 4},
		{"asker beside the source", ProbCache(10), consistency.Arrival{FromSource: true, Hops: 1}, 0.1},
	} {
		const offers = 40_000
		admitter, admitted := c.rule.Admitter(consistency.Room{Rand: new(sim.NewRand(1, "test", 0))}), 0.0
		for range offers {
			if admitter.Admit(consistency.Offer{Arrival: c.arrival}) {
				admitted++
			}
		}
		if got := admitted / offers; math.Abs(got-c.want) > 4*math.Sqrt(c.want*(1-c.want)/offers) {
			t.Errorf("%s: admitted %.4f, want %.4f", c.name, got, c.want)
		}
	}
}
