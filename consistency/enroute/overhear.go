package enroute

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// An overheard copy is safe in all these schemes, because it expires by itself.

// overhear takes a reply that passes by as if the node forwarded it.
func (n *keeper) overhear(e *actors.Envelope, _ sim.NodeID) bool {
	if m, isReply := e.Message.(Reply); isReply {
		n.forward(passing{m, e.From, e.Hops})
	}
	return true
}

// overhear keeps a copy without announcing it, since most neighbours have heard it too.
func (n *registrant) overhear(e *actors.Envelope, _ sim.NodeID) bool {
	switch m := e.Message.(type) {
	case Reply:
		n.store(m.Copy, consistency.Overheard)
		n.answer(m.Copy, m.AsOf, m.From)
	case Push:
		n.store(m.Copy, consistency.Overheard)
		n.answer(m.Copy, m.Granted, consistency.FromSource)
	}
	return true
}
