package routing

import (
	"math"
	"slices"

	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// Paths searches the true topology, breadth first.
type Paths struct {
	medium     *radio.Medium
	selfish    Span     // no path leads through these
	search     uint64   // counts searches, so that visited needs no clearing
	visited    []uint64 // the last search that reached each node
	frontier   []step
	islanders  []sim.NodeID
	neighbours []radio.Neighbour
}

type step struct {
	node, first sim.NodeID
	hops        int
}

// NewPaths returns a searcher of the medium's topology.
func NewPaths(medium *radio.Medium) *Paths { return newPathsAround(medium, Span{}) }

func newPathsAround(medium *radio.Medium, selfish Span) *Paths {
	return &Paths{medium: medium, selfish: selfish, visited: make([]uint64, medium.Nodes())}
}

// Find returns the first hop and the length of a shortest path between two different nodes.
// Among equal paths it takes the one whose first hop has the lowest id.
func (p *Paths) Find(from, to sim.NodeID) (first sim.NodeID, hops int, ok bool) {
	if !p.medium.OnAir(from) || !p.medium.OnAir(to) {
		return sim.Nobody, 0, false
	}
	if p.medium.Linked(from, to) {
		return to, 1, true
	}
	for least, detour := int(math.Sqrt(p.medium.SquaredDistance(from, to))/p.medium.LongestLink())+1, 1; ; detour *= 3 {
		found, cut := p.within(least+detour, from, to)
		if found.hops > 0 || !cut {
			return found.first, found.hops, found.hops > 0
		}
	}
}

// within searches for a path of at most limit hops, and so can leave out the nodes that are too far
// from its end. It reports whether it left any out that might lead there.
func (p *Paths) within(limit int, from, to sim.NodeID) (found step, cut bool) {
	none := step{first: sim.Nobody}
	p.search++
	p.visited[from] = p.search
	p.frontier = append(p.frontier[:0], step{node: from})
	for i := 0; i < len(p.frontier); i++ {
		if i == smallIsland && p.onSmallIsland(to, from) {
			return none, false
		}
		here := p.frontier[i]
		p.neighbours = p.medium.Neighbours(here.node, p.neighbours[:0])
		for _, neighbour := range p.neighbours {
			if p.visited[neighbour.ID] == p.search || p.selfish.has(neighbour.ID) {
				continue
			}
			p.visited[neighbour.ID] = p.search
			next := step{node: neighbour.ID, first: here.first, hops: here.hops + 1}
			if here.node == from {
				next.first = neighbour.ID
			}
			const rounding = 1.001
			switch reach := float64(limit-next.hops) * p.medium.LongestLink(); {
			case next.hops >= limit || p.medium.SquaredDistance(next.node, to) > rounding*reach*reach:
				cut = true
			case p.medium.Linked(next.node, to):
				return step{to, next.first, next.hops + 1}, cut
			default:
				p.frontier = append(p.frontier, next)
			}
		}
	}
	return none, cut
}

// Nearest appends the wanted nodes to which from has a path of the fewest hops, over nodes that relay. It never finds a selfish one.
func (p *Paths) Nearest(from sim.NodeID, wanted, relays func(sim.NodeID) bool, into []sim.NodeID) []sim.NodeID {
	if !p.medium.OnAir(from) {
		return into
	}
	p.search++
	p.visited[from] = p.search
	p.frontier = append(p.frontier[:0], step{node: from})
	fewest := math.MaxInt
	for i := 0; i < len(p.frontier) && p.frontier[i].hops <= fewest; i++ {
		here := p.frontier[i]
		if wanted(here.node) {
			into, fewest = append(into, here.node), here.hops
		}
		if here.hops < fewest && (i == 0 || relays(here.node)) {
			p.expand(here)
		}
	}
	return into
}

func (p *Paths) expand(here step) {
	p.neighbours = p.medium.Neighbours(here.node, p.neighbours[:0])
	for _, neighbour := range p.neighbours {
		if p.visited[neighbour.ID] != p.search && !p.selfish.has(neighbour.ID) {
			p.visited[neighbour.ID] = p.search
			p.frontier = append(p.frontier, step{node: neighbour.ID, hops: here.hops + 1})
		}
	}
}

// smallIsland is the number of nodes after which a search wonders whether it can succeed at all.
const smallIsland = 256

// onSmallIsland reports whether node lies on a small island without other. Looking from that side
// spares a search through the whole mainland for every packet.
func (p *Paths) onSmallIsland(node, other sim.NodeID) bool {
	if p.medium.Partitioned() { // a link may then work one way only
		return false
	}
	p.islanders = append(p.islanders[:0], node)
	for i := 0; i < len(p.islanders); i++ {
		p.neighbours = p.medium.Neighbours(p.islanders[i], p.neighbours[:0])
		for _, neighbour := range p.neighbours {
			if neighbour.ID == other || len(p.islanders) == smallIsland {
				return false
			}
			if !slices.Contains(p.islanders, neighbour.ID) {
				p.islanders = append(p.islanders, neighbour.ID)
			}
		}
	}
	return true
}
