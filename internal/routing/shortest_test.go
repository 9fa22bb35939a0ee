package routing

import (
	"testing"

	"github.com/hopcache/hopcache/internal/mobility"
	"github.com/hopcache/hopcache/sim"
)

func TestSearchGivesUpOnAnIslandButNotOnAFarNode(t *testing.T) {
	const mainland = 1000
	var tracks []mobility.Track
	for i := range mainland {
		tracks = append(tracks, mobility.Fixed{X: 200 * float64(i)})
	}
	paths := NewPaths(newMedium(1, append(tracks, mobility.Fixed{Y: 5000}, mobility.Fixed{Y: 5100})))

	if first, hops, ok := paths.Find(0, mainland-1); !ok || first != 1 || hops != mainland-1 {
		t.Errorf("along the chain: first hop %d of %d, found: %v", first, hops, ok)
	}
	if _, _, ok := paths.Find(0, sim.NodeID(mainland)); ok || len(paths.frontier) > island+1 {
		t.Errorf("to the island: found: %v, after looking at %d nodes", ok, len(paths.frontier))
	}
}
