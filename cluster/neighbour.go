package cluster

import (
	"math"
	"slices"

	"github.com/hopcache/hopcache/sim"
)

// Neighbour is what a node has learned from another's hellos.
type Neighbour struct {
	ID sim.NodeID
	// Head is the neighbour itself if it is a head, and Nobody if it is undecided.
	Head sim.NodeID
	// Energy is in joules.
	Energy float64
	// Distance is a share of the radio's range, read from the signal. Drift is its change a second.
	Distance, Drift float64
	// Heard is when it was last heard.
	Heard sim.Time
}

// Neighbours returns the nodes whose hellos this one hears, in order of id. Sources send none.
func (n *Node) Neighbours() []Neighbour {
	all := make([]Neighbour, 0, n.neighbours.Len())
	for id, b := range n.neighbours.All() {
		all = append(all, Neighbour{ID: id, Head: b.head, Energy: b.energy, Distance: b.distance, Drift: b.drift, Heard: b.heard})
	}
	return all
}

// neighbour is a row of a node's own table.
type neighbour struct {
	energy    float64
	rank      float64 // its claim to be head
	head      sim.NodeID
	stranger  bool // it was no neighbour before its last hello
	wasWrong  bool // the digest in that hello differed from the LCT, and was let pass
	hears     []sim.NodeID
	headSince sim.Time // when it was first heard as a head
	track
}

// outlook is a neighbour's predicted distance at the end of the lookahead.
func (n *Node) outlook(b *neighbour) float64 { return b.predicted(n.ctx.Now().Add(n.params.Lookahead)) }

func (n *Node) breaking(b *neighbour) bool { return n.outlook(b) > 1 }

// best returns the neighbour with the best outlook among those that fit, or Nobody.
func (n *Node) best(fits func(sim.NodeID, *neighbour) bool) sim.NodeID {
	best, least := sim.Nobody, math.Inf(1)
	for id, b := range n.neighbours.All() {
		if fits(id, b) && n.outlook(b) < least {
			best, least = id, n.outlook(b)
		}
	}
	return best
}

func isHead(id sim.NodeID, b *neighbour) bool { return b.head == id }

// reaches reports whether the neighbour can pass a message on to a head.
func (b *neighbour) reaches(head sim.NodeID) bool {
	return b.head == head || slices.Contains(b.hears, head)
}
