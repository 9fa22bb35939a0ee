package consistency

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// Setup is what every device knows before a run begins. Behaviours must not change it.
type Setup struct {
	Requirement
	// Items is the number of items, and Sources the number of nodes that own them.
	Items, Sources int
	// AccessPoints is the number of antennas through which a source's broadcast leaves, or 0 if the
	// sources have radios of their own.
	AccessPoints int
	// FirstAccessPoint is the lowest of their ids if they run the scheme, and otherwise 0.
	FirstAccessPoint sim.NodeID
	// Timeout is how long a query may wait.
	Timeout time.Duration
	// Retry is how long a device waits for a reply before it first asks again.
	Retry time.Duration
}

// SourceOf returns the node that owns an item.
func (s *Setup) SourceOf(item sim.Item) sim.NodeID { return sim.NodeID(int(item) % s.Sources) }
