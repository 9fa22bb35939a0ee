package ttl

import (
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// word is the size on the air of an id, a version or a rate, in bytes.
const word = 4

// Request asks the source for an item.
type Request struct {
	Item sim.Item
	Has  sim.Version
	// Rate is the node's queries a second for the item. Only gwsp measures it.
	Rate float64
}

// Reply answers a Request. It is bare if the node has that version.
type Reply struct{ consistency.Copy }

// Push carries a new version from node to node, and at last, bare, back to the source. The paper's PUSH.
type Push struct {
	consistency.Copy
	// Remaining is the push set, without the node that this message is for.
	Remaining []Stop
	Reached   []Visit
}

// Stop is a node that a Push is yet to visit.
type Stop struct {
	Node sim.NodeID
	// Hops is its distance from the source when it last pulled.
	Hops int
}

// Visit is a node that a Push has reached, with its present queries a second for the item.
type Visit struct {
	Node sim.NodeID
	Rate float64
}

// PushAck answers one step of a Push. The paper's PUSH_ACK.
type PushAck struct {
	Item    sim.Item
	Version sim.Version
}

// Size implements sim.Message.
func (Request) Size() int { return 3 * word }

// Size implements sim.Message.
func (m Push) Size() int { return m.Copy.Size() + word + 2*word*(len(m.Remaining)+len(m.Reached)) }

// Size implements sim.Message.
func (PushAck) Size() int { return 2 * word }
