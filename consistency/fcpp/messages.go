package fcpp

import (
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// Sizes on the air, in bytes.
const (
	word    = 4 // an id, a version or a rate
	instant = 8
)

// Renew asks the source for a lease. The paper's RENEW.
type Renew struct {
	Item sim.Item
	Has  sim.Version
	// Rate is the node's queries a second for the item, if the lease depends on it.
	Rate float64
	// Allowance is how many answers the node may give that could be more than δ stale.
	Allowance int
}

// Grant answers a Renew. It is bare if the node has that version.
type Grant struct{ consistency.Copy }

// Invalidate ends a lease. The paper's INV.
type Invalidate struct {
	Item    sim.Item
	Version sim.Version
	// AsOf is when the source sent it, at which time the version was still current.
	AsOf sim.Time
}

// Ack answers an Invalidate. The paper's INV_ACK.
type Ack struct {
	Item    sim.Item
	Version sim.Version
}

// Digest tells a node's peers which items it uses. Its copies are bare, and have sim.NoVersion
// where the node has none.
type Digest struct{ Copies []consistency.Copy }

// Warn passes an invalidation on to a peer, which does not acknowledge it.
type Warn Invalidate

// Probe asks for a peer's version of an item, before the data of this one is sent.
type Probe struct {
	Item    sim.Item
	Version sim.Version
}

// Report answers a Probe, or a Digest that shows a newer version.
type Report struct {
	Item sim.Item
	// Has is the version that the node holds, or expects from another peer.
	Has sim.Version
}

// Share brings the data to a peer that has reported an older version.
type Share struct{ consistency.Copy }

// Size implements sim.Message.
func (Renew) Size() int { return 4 * word }

// Size implements sim.Message.
func (Invalidate) Size() int { return 2*word + instant }

// Size implements sim.Message.
func (Ack) Size() int { return 2 * word }

// Size implements sim.Message.
func (m Digest) Size() int { return word + len(m.Copies)*consistency.Copy{}.Size() }

// Size implements sim.Message.
func (m Warn) Size() int { return Invalidate(m).Size() }

// Size implements sim.Message.
func (Probe) Size() int { return 2 * word }

// Size implements sim.Message.
func (Report) Size() int { return 2 * word }
