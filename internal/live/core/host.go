package core

import (
	"math"

	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// host is the node as its devices see it.
type host struct{ node *Node }

func (h host) Nodes() int { return wire.MaxNodes + len(h.node.Members) }

func (h host) Send(from, to sim.NodeID, m sim.Message)        { h.node.post(from, to, m, Routed) }
func (h host) SendDirect(from, to sim.NodeID, m sim.Message)  { h.node.post(from, to, m, Direct) }
func (h host) Broadcast(from sim.NodeID, m sim.Message)       { h.node.post(from, sim.Nobody, m, Broadcast) }
func (h host) Flood(from sim.NodeID, m sim.Message, hops int) { h.node.flood(from, m, hops) }

func (h host) Hops(from, to sim.NodeID) (int, bool) {
	switch {
	case from == to:
		return 0, true
	case !h.node.exists(to):
		return 0, false
	case nodeOf(to) == h.node.ID:
		return 1, true
	}
	return h.node.Link.Hops(nodeOf(to))
}

// Energy is without end for a source, as in a simulated run.
func (h host) Energy(id sim.NodeID) float64 {
	if id == h.node.source.id {
		return math.Inf(1)
	}
	return h.node.Energy()
}

func (h host) Position(sim.NodeID) sim.Point { return h.nowhere() }
func (h host) Velocity(sim.NodeID) sim.Point { return h.nowhere() }

func (h host) nowhere() sim.Point {
	if !h.node.stats.askedPosition {
		h.node.stats.askedPosition = true
		h.node.Log.Warn().Msg("the scheme asks for a position or a velocity, which a live node does not know; both are 0")
	}
	return sim.Point{}
}

func (h host) Online(sim.NodeID) bool { return !h.node.offline }
func (host) Fading() bool             { return false }

func (host) Became(sim.NodeID, string)           {}
func (host) Observe(sim.NodeID, string, float64) {}

func (h host) Count(_ sim.NodeID, name string) {
	const most = 256
	counters := h.node.stats.Counters
	if len(counters) < most || counters[name] > 0 {
		counters[name]++
	}
}

// exists reports whether the cluster has a device.
func (n *Node) exists(id sim.NodeID) bool {
	switch node := nodeOf(id); {
	case id < 0 || node >= len(n.Members):
		return false
	case id == sourceOf(node):
		return n.Members[node].Owner
	default:
		return id == cacherOf(node) && n.Members[node].Caches
	}
}
