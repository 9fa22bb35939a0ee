package enroute

import (
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// Sizes on the air, in bytes.
const (
	word    = 4 // an id, a version, or a few flags
	instant = 8
)

// Request is on its way to the source. Any node that forwards it may answer instead.
type Request struct {
	Item  sim.Item
	Asker sim.NodeID
	// Straight forbids a diversion, because one has failed or may have.
	Straight bool
	// Register is R-SIP's registration bit.
	Register bool
}

// Divert takes a Request to a node that is thought to have a copy.
type Divert struct{ Request }

// Miss returns a diverted Request from a node that has no valid copy.
type Miss struct{ Request }

// Reply answers a Request.
type Reply struct {
	consistency.Copy
	Asker sim.NodeID
	// AsOf is when the node that served the copy knew it to be valid.
	AsOf sim.Time
	From consistency.Origin
}

// Register takes the registration bit on to the source, when a cache has answered its Request.
type Register struct {
	Item  sim.Item
	Asker sim.NodeID
}

// Push brings a registered node the version that was just committed.
type Push struct{ consistency.Copy }

// Announce tells the neighbours that the sender has cached an item in passing.
type Announce struct {
	Item    sim.Item
	Version sim.Version
	Expires sim.Time
}

// Size implements sim.Message.
func (Request) Size() int { return 3 * word }

// Size implements sim.Message.
func (m Reply) Size() int { return m.Copy.Size() + 2*word + instant }

// Size implements sim.Message.
func (Register) Size() int { return 2 * word }

// Size implements sim.Message.
func (Announce) Size() int { return 2*word + instant }
