package cluster

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// merge resigns in favour of a stronger head that has stayed in range, and reports whether it did.
// It takes the lower of its present rank and the announced one, or each of two heads whose ranks
// rise alike would think itself the stronger.
func (h *head) merge(rank float64) bool {
	own := min(rank, h.contest.announced)
	winner := h.best(func(id sim.NodeID, b *neighbour) bool {
		together := h.ctx.Now().Sub(max(b.headSince, h.since))
		return isHead(id, b) && together >= h.params.MergeAfter && !h.breaking(b) &&
			outranks(b.rank, id, own, h.ctx.ID())
	})
	if winner != sim.Nobody {
		h.ctx.Count("merges")
		h.resign(winner, true)
	}
	return winner != sim.Nobody
}

// handOver resigns in favour of the member of the highest rank, if that is far enough above the
// head's and the member is not about to leave. It reports whether it did.
func (h *head) handOver(rank float64) bool {
	successor, most := sim.Nobody, h.params.bar(rank)
	for id, b := range h.neighbours.All() {
		if b.rank <= most || h.breaking(b) {
			continue
		}
		if h.HasMember(id) || h.backbone != nil && h.backbone.mayRelieve(id, rank) {
			successor, most = id, b.rank
		}
	}
	if successor != sim.Nobody {
		h.ctx.Count("handovers")
		h.resign(successor, false)
	}
	return successor != sim.Nobody
}

// resign is followed by the hello of the same tick, which tells the members whom to follow.
func (h *head) resign(successor sim.NodeID, merge bool) {
	self, now := h.ctx.ID(), h.ctx.Now()
	h.ctx.SendDirect(successor, Handover{
		From:  self,
		Merge: merge,
		LCT:   append(h.LCT.entries(now), Entry{self, h.protocol.Holdings()}),
		GCT:   h.GCT.entries(now),
		State: h.protocol.HandOver(successor),
	})
	h.follow(successor)
}

// takeOver inherits the members that are in range. The others find a head of their own.
func (n *Node) takeOver(m Handover) {
	if !n.IsHead() {
		if m.Merge {
			return // it has resigned meanwhile, as its next hello will tell
		}
		n.becomeHead()
		n.announceSoon()
	}
	for _, entry := range m.LCT {
		if b := n.neighbours.Find(entry.Node); b != nil {
			b.head = n.ctx.ID()
			*n.LCT.byNode.At(entry.Node) = entry.Holdings
		}
	}
	n.GCT.byNode.Delete(m.From)
	for _, entry := range m.GCT {
		if entry.Node != n.ctx.ID() && n.GCT.byNode.Find(entry.Node) == nil {
			*n.GCT.byNode.At(entry.Node) = entry.Holdings
		}
	}
	if m.State != nil {
		n.protocol.Receive(actors.Envelope{From: m.From, Message: m.State, Hops: 1})
	}
}
