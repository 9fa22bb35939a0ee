package uir

import (
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// The sizes on the air, in bytes, of an id or a version, and of a time.
const (
	word  = 4
	stamp = 8
)

// Request asks the source for an item.
type Request struct {
	Item sim.Item
	Has  sim.Version
}

// Reply answers a Request. It is bare if the node has that version.
type Reply struct{ consistency.Copy }

// Report lists the items of one source that changed from Since to At. The paper's IR.
type Report struct {
	Since, At sim.Time
	// Changes is in order of item.
	Changes []Change
}

// UpdatedReport is a Report that goes back only to the last full one. The paper's UIR.
type UpdatedReport struct{ Report }

// Change is an item's latest version.
type Change struct {
	Item    sim.Item
	Version sim.Version
}

// Size implements sim.Message.
func (Request) Size() int { return 2 * word }

// Size implements sim.Message.
func (m Report) Size() int { return 2*stamp + 2*word*len(m.Changes) }
