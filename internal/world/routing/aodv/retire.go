package aodv

import (
	"github.com/hopcache/hopcache/sim"
)

// IsSearch implements routing.Search.
func (RouteRequest) IsSearch() {}

// A node that does not relay searches is on no new route. It still forwards a packet that comes by an
// old one, and then ends that route too: its sender has missed the error, or was never known to use it.

// Retire implements routing.Retirer. The node keeps the routes, for the packets that are on their way.
func (a *aodv) Retire(at sim.NodeID) {
	now := a.clock.Now()
	for dest, r := range a.routes.of(at) {
		if r.hasPrecursors && r.usable(now) {
			r.hasPrecursors, a.unreachables = false, append(a.unreachables, unreachable{dest, r.sequence})
		}
	}
	if len(a.unreachables) > 0 {
		packet := a.routeError(at)
		packet.Header.(*errorHeader).retiring = true
		a.network.Transmit(at, sim.Nobody, packet)
	}
}

// Retire implements routing.Retirer.
func (a *rfcAODV) Retire(at sim.NodeID) {
	for dest, r := range a.nodes[at].routes.All() {
		r.expire(a.clock.Now())
		if r.active && r.precursors.some {
			r.end()
			a.addUnreachable(dest, r)
		}
	}
	a.sendError(at)
}
