package routing

import (
	"slices"

	"github.com/hopcache/hopcache/internal/radio"
	"github.com/hopcache/hopcache/sim"
)

// shortest is the ideal routing: each hop follows a path of fewest hops in the present topology,
// which it knows at no cost.
type shortest struct {
	network *Network
	paths   *Paths
}

func newShortest(n *Network) *shortest { return &shortest{network: n, paths: NewPaths(n.medium)} }

func (s *shortest) forward(at sim.NodeID, packet Packet) {
	if next, _, ok := s.paths.Find(at, packet.Dest); ok {
		s.network.transmit(at, next, packet)
	} else {
		s.network.drop(at, packet, NoRoute)
	}
}

func (s *shortest) hops(from, to sim.NodeID) (int, bool) {
	_, hops, ok := s.paths.Find(from, to)
	return hops, ok
}

func (s *shortest) linkBroke(frame *radio.Frame[Packet]) {
	s.network.dropFrame(frame, radio.LinkBroken)
}

// The ideal routing sends nothing of its own, and remembers nothing.
func (*shortest) receive(_, _ sim.NodeID, _ *Packet, _ float64) {}
func (*shortest) redundant(sim.NodeID, *Packet) bool            { return false }
func (*shortest) reset(sim.NodeID)                              {}
func (*shortest) forget(sim.NodeID)                             {}

// Paths searches the true topology, breadth first.
type Paths struct {
	medium     *radio.Medium
	search     uint64   // counts searches, so that visited needs no clearing
	visited    []uint64 // the last search that reached each node
	frontier   []step
	shore      []sim.NodeID
	neighbours []radio.Neighbour
}

type step struct {
	node, first sim.NodeID
	hops        int
}

// NewPaths returns a searcher of the medium's topology.
func NewPaths(medium *radio.Medium) *Paths {
	return &Paths{medium: medium, visited: make([]uint64, medium.Nodes())}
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
	p.search++
	p.visited[from] = p.search
	p.frontier = append(p.frontier[:0], step{node: from})
	for i := 0; i < len(p.frontier); i++ {
		if i == island && p.marooned(to, from) {
			break
		}
		here := p.frontier[i]
		p.neighbours = p.medium.Neighbours(here.node, p.neighbours[:0])
		for _, neighbour := range p.neighbours {
			if p.visited[neighbour.ID] == p.search {
				continue
			}
			p.visited[neighbour.ID] = p.search
			next := step{node: neighbour.ID, first: here.first, hops: here.hops + 1}
			if here.node == from {
				next.first = neighbour.ID
			}
			if p.medium.Linked(next.node, to) {
				return next.first, next.hops + 1, true
			}
			p.frontier = append(p.frontier, next)
		}
	}
	return sim.Nobody, 0, false
}

// island is the number of nodes after which a search wonders whether it can succeed at all.
const island = 256

// marooned reports whether node lies on a small island without other. Looking from that side
// spares a search through the whole mainland for every packet.
func (p *Paths) marooned(node, other sim.NodeID) bool {
	if p.medium.Partitioned() { // a link may then work one way only
		return false
	}
	p.shore = append(p.shore[:0], node)
	for i := 0; i < len(p.shore); i++ {
		p.neighbours = p.medium.Neighbours(p.shore[i], p.neighbours[:0])
		for _, neighbour := range p.neighbours {
			if neighbour.ID == other || len(p.shore) == island {
				return false
			}
			if !slices.Contains(p.shore, neighbour.ID) {
				p.shore = append(p.shore, neighbour.ID)
			}
		}
	}
	return true
}
