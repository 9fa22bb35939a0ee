package hunt

import (
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// withNetwork gives a fifth of the cases the SINR radio, OLSR or the AODV of the RFC. It has its own
// dice, so that the rest of the case does not depend on them.
func (h *Hunter) withNetwork(seed int64, c Case, plan *scenario.Plan) (Case, *scenario.Plan) {
	d := &dice{sim.NewRand(uint64(seed), "hunt for a network", 0)}
	if !d.Chance(0.2) {
		return c, plan
	}
	return h.changeIfValid(c, plan, d.network()...)
}

func (d *dice) network() []string {
	olsr := []string{"routing", "olsr"}
	rfc := []string{"routing", "aodv", "aodv.variant", "rfc", "aodv.route_lifetime", pick(d, "", "", "3s")}
	if d.Chance(0.5) {
		return append(pick(d, olsr, rfc), "radio.model", pick(d, "ideal", "ideal", "dcf"))
	}
	return append(pick(d, olsr, rfc, []string{"routing", "aodv"}),
		"radio.model", "sinr", "radio.standard", pick(d, "", "802.11a", "802.11p"),
		"radio.nakagami", pick(d, "", "", "1", "3"), "radio.shadowing", pick(d, "", "", "4"))
}

// fades reports whether any frame may be lost by chance, so that the network never comes to rest.
func fades(plan *scenario.Plan) bool {
	sinr := plan.Medium().SINR
	return sinr != nil && sinr.Nakagami > 0
}
