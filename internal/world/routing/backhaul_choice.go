package routing

import (
	"math"

	"github.com/hopcache/hopcache/sim"
)

// trip is the two ends of a message that needs an access point, and its direction.
type trip struct {
	node, source sim.NodeID
	direction    direction
}

// serves reports whether an access point is on the air, with its wire whole. It says nothing of the
// source itself, whose crash no node can know of.
func (b *Backhaul) serves(point sim.NodeID, w trip) bool {
	if w.direction == downlink {
		return b.medium.OnAir(point) && b.medium.Passes(w.source, point)
	}
	return b.medium.OnAir(point) && b.medium.Passes(point, w.source)
}

func (b *Backhaul) knownHops(point sim.NodeID, w trip) (int, bool) {
	if point == w.node {
		return 1, true
	}
	if w.direction == downlink {
		return b.air.Hops(point, w.node)
	}
	return b.air.Hops(w.node, point)
}

// pointFor chooses an access point by the true topology, at no cost. The way to it is the router's to find.
func (b *Backhaul) pointFor(w trip, k kind) sim.NodeID {
	if b.AccessPoints == 1 {
		return b.firstPoint
	}
	if b.isHost(w.node) && b.serves(w.node, w) {
		return w.node
	}
	if k == routed && b.findNearest(w, b.air.carriesRoutes) {
		return b.preferKnown(w)
	}
	return b.closest(w)
}

// findNearest lists the serving access points that are the fewest hops from the node, and reports whether there is one.
func (b *Backhaul) findNearest(w trip, relays func(sim.NodeID) bool) bool {
	serving := func(id sim.NodeID) bool { return b.isPoint(id) && b.serves(id, w) }
	b.nearest = b.paths.Nearest(w.node, serving, relays, b.nearest[:0])
	return len(b.nearest) > 0
}

// preferKnown chooses among equally near access points the one to which the routing knows the
// shortest way. That spares a search, and lets a reply take the way of its request.
func (b *Backhaul) preferKnown(w trip) sim.NodeID {
	best, fewest := b.nearest[0], math.MaxInt
	if len(b.nearest) == 1 {
		return best
	}
	for _, point := range b.nearest {
		hops, known := b.knownHops(point, w)
		if known && hops < fewest {
			best, fewest = point, hops
		}
	}
	return best
}

// closest goes by metres. Access points that serve come first, and of them those in range.
func (b *Backhaul) closest(w trip) sim.NodeID {
	best, bestRank, least := b.firstPoint, -1, 0.0
	for i := range b.up {
		point := b.up[i].point
		rank, squared := b.rank(point, w), b.medium.SquaredDistance(w.node, point)
		if rank > bestRank || rank == bestRank && squared < least {
			best, bestRank, least = point, rank, squared
		}
	}
	return best
}

func (b *Backhaul) rank(point sim.NodeID, w trip) int {
	from, to := w.node, point
	if w.direction == downlink {
		from, to = to, from
	}
	switch {
	case !b.serves(point, w):
		return 0
	case !b.medium.Linked(from, to):
		return 1
	}
	return 2
}

// Reaches reports whether a path leads from a node to a source now, in the true topology.
func (b *Backhaul) Reaches(node, source sim.NodeID) bool {
	if b.isSource(node) {
		return b.medium.Connected(node) && b.carries(node, source)
	}
	return b.medium.Connected(source) && b.findNearest(trip{node: node, source: source, direction: uplink}, func(sim.NodeID) bool { return true })
}
