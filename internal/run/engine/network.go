package engine

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/internal/world/routing/aodv"
	"github.com/hopcache/hopcache/internal/world/routing/olsr"
	"github.com/hopcache/hopcache/sim"
)

// newNetwork returns the network on the world's medium, with the plan's backhaul if it has one.
func (w *World) newNetwork() (routing.Layer, error) {
	models := routing.Config{Radio: w.plan.Radio.Model, Protocol: w.protocol(), Selfish: w.selfishNodes()}
	if w.plan.HasBackhaul() {
		wiring := w.plan.Wiring()
		w.setup.AccessPoints, w.setup.FirstAccessPoint = wiring.AccessPoints, wiring.FirstHost
		return routing.NewBackhaul(models, wiring, w.Medium, uplink{w}, uplink{w})
	}
	return routing.New(models, w.Medium, uplink{w}, uplink{w})
}

// protocol is the list of routing protocols.
func (w *World) protocol() routing.Protocol {
	plan := w.plan
	switch plan.Routing {
	case "aodv":
		return aodv.Config{Variant: plan.AODV.Variant, FirstRing: plan.AODV.FirstRing, RouteLifetime: plan.AODV.RouteLifetime}
	case "olsr":
		return olsr.Config{Variant: plan.OLSR.Variant}
	}
	return routing.Ideal{}
}

// Reachable reports whether a path leads from a node to an item's source now, in the true topology.
// To ask changes nothing in the run.
func (w *World) Reachable(node sim.NodeID, item sim.Item) bool {
	return w.network.Reaches(node, w.setup.SourceOf(item))
}

func (u uplink) Wired(from, to sim.NodeID, p *routing.Packet) {
	u.emit(event.Event{Kind: event.Wire, Node: from, Peer: to, From: p.Origin, To: p.Dest, Message: p.Message, Hops: p.Hops, Bytes: p.Bytes})
}

// accessPoint is the behaviour of one. All its work is done below the actors.
type accessPoint struct{}

func (accessPoint) Receive(actors.Envelope) {}
