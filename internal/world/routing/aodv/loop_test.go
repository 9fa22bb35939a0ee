package aodv

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/hopcache/hopcache/internal/world/routing"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

func TestRoutesNeverFormALoop(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := DrawChaos(t, rapid.SampledFrom([]routing.Config{idealRFC, dcfRFC, idealAODV, dcfAODV, idealLocal, dcfLocal}).Draw(t, "config"))
		for w.Medium.Clock.Step(sim.Never) {
			for dest := range sim.NodeID(3) {
				if at := loopTowards(w.Rig, dest); at != sim.Nobody {
					t.Fatalf("at %v the route from %d to %d runs in a loop", w.Medium.Clock.Now(), at, dest)
				}
			}
		}
	})
}

// loopTowards returns a node from which the routes to dest never end, or Nobody.
func loopTowards(r *Rig, dest sim.NodeID) sim.NodeID {
	nodes := r.Medium.Nodes()
	for from := range sim.NodeID(nodes) {
		steps := 0
		for at := from; at != sim.Nobody; at = nextHop(r, at, dest) {
			if steps++; steps > nodes {
				return from
			}
		}
	}
	return sim.Nobody
}

// nextHop returns where a variant of AODV would send a packet now, or Nobody.
func nextHop(r *Rig, at, dest sim.NodeID) sim.NodeID {
	if rfc, ok := r.Router.(*rfcAODV); ok {
		if route := rfc.active(at, dest); route != nil {
			return route.next
		}
	} else if route := stateOf(r).usable(at, dest); route != nil {
		return route.next
	}
	return sim.Nobody
}
