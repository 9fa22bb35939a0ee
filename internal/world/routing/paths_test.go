package routing_test

import (
	"slices"
	"testing"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

func TestSearchGivesUpOnAnIslandButNotOnAFarNode(t *testing.T) {
	const mainland = 1000
	var tracks []mobility.Track
	for i := range mainland {
		tracks = append(tracks, mobility.Fixed{X: 200 * float64(i)})
	}
	paths := routing.NewPaths(NewMedium(1, append(tracks, mobility.Fixed{Y: 5000}, mobility.Fixed{Y: 5100})))

	if first, hops, ok := paths.Find(0, mainland-1); !ok || first != 1 || hops != mainland-1 {
		t.Errorf("along the chain: first hop %d of %d, found: %v", first, hops, ok)
	}
	if _, _, ok := paths.Find(0, sim.NodeID(mainland)); ok || paths.Searched() > routing.SmallIsland+1 {
		t.Errorf("to the island: found: %v, after looking at %d nodes", ok, paths.Searched())
	}
}

// The expected paths come from the distances of all nodes to the destination, relaxed until they settle.
func TestPathsAreShortestAndTakeTheLowestFirstHop(t *testing.T) {
	const nodes, far = 150, 1000
	for seed := range uint64(10) {
		medium := NewMedium(seed, Wandering(seed, nodes, 2300, 0))
		hops := slices.Repeat([]int{far}, nodes)
		hops[0] = 0
		nearer := func(a, b radio.Neighbour) int { return hops[a.ID] - hops[b.ID] }
		first := make([]sim.NodeID, nodes)
		for range 50 {
			for node := sim.NodeID(1); node < nodes; node++ {
				if neighbours := medium.Neighbours(node, nil); len(neighbours) > 0 {
					first[node] = slices.MinFunc(neighbours, nearer).ID
					hops[node] = min(hops[first[node]]+1, far)
				}
			}
		}
		for node, paths := sim.NodeID(1), routing.NewPaths(medium); node < nodes; node++ {
			if next, length, ok := paths.Find(node, 0); ok != (hops[node] < far) || ok && (next != first[node] || length != hops[node]) {
				t.Errorf("seed %d: from %d, %d hops over %d (%v); want %d over %d", seed, node, length, next, ok, hops[node], first[node])
			}
		}
	}
}
