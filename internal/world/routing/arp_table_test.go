package routing

import (
	"testing"

	"github.com/hopcache/hopcache/sim"
)

func TestStalestAddressMakesRoom(t *testing.T) {
	var node arpNode
	for neighbour := range sim.NodeID(arpEntries) {
		node.use(neighbour, sim.Time(neighbour))
	}
	node.use(0, 1000)
	node.use(999, 1001)

	if node.addresses.Len() != arpEntries || node.addresses.Find(1) != nil {
		t.Errorf("addresses %v, want all but 1", node.addresses.Keys())
	}
}
