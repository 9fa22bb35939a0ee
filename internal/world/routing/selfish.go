package routing

import (
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// Selfish is a packet that a selfish node would have had to pass on, or to send for another's sake.
const Selfish radio.Cause = "selfish"

// Span is the nodes from First up to End, which is left out.
type Span struct{ First, End sim.NodeID }

func (s Span) has(node sim.NodeID) bool { return s.First <= node && node < s.End }

// Relays is false for a selfish node, which sends only its own packets. A router must offer no route through one.
func (n *Network) Relays(node sim.NodeID) bool { return !n.selfish.has(node) }
