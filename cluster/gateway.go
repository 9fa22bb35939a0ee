package cluster

import (
	"slices"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// fullAdvertEvery is the number of ticks after which a head repeats everything, in case an advert
// of changes was lost.
const fullAdvertEvery = 5

// SendToHead sends a message to a neighbouring head, through a gateway unless it is in range.
// It reports false, and sends nothing, if it knows no way. If a hop fails, the Protocol receives an
// actors.Unreachable.
func (n *Node) SendToHead(head sim.NodeID, message sim.Message) bool {
	if n.Hears(head) {
		n.ctx.SendDirect(head, message)
		return true
	}
	gateway := n.best(func(id sim.NodeID, b *neighbour) bool { return b.reaches(head) && n.passesOn(id) })
	if gateway != sim.Nobody {
		n.ctx.SendDirect(gateway, Transit{From: n.ctx.ID(), To: head, Message: message})
	}
	return gateway != sim.Nobody
}

// passesOn reports whether a neighbour may carry messages between heads. Where there is a backbone, only its nodes do.
func (n *Node) passesOn(id sim.NodeID) bool { return n.backbone == nil || n.backbone.serving(id) }

// tellHeads broadcasts an advert. It wakes nobody if the heads and gateways are awake anyway.
func (n *Node) tellHeads(m Advert) {
	if n.backbone != nil {
		n.ctx.BroadcastTimed(m, sim.AtOnce)
	} else {
		n.ctx.Broadcast(m)
	}
}

func (n *Node) pass(e actors.Envelope, m Transit) {
	if m.To != n.ctx.ID() {
		n.ctx.SendDirect(m.To, m)
		return
	}
	n.protocol.Receive(actors.Envelope{From: m.From, Message: m.Message, Hops: 2, Signal: e.Signal})
}

// bounce takes a Transit that could not be passed on back to where it began.
func (n *Node) bounce(m Transit) {
	if m.From != n.ctx.ID() {
		n.ctx.SendDirect(m.From, Bounce{m})
		return
	}
	n.tell(actors.Unreachable{To: m.To, Message: m.Message})
}

// bounced stops using a gateway for that head, until its next hello.
func (n *Node) bounced(gateway sim.NodeID, m Transit) {
	if b := n.neighbours.Find(gateway); b != nil {
		b.hears = slices.DeleteFunc(slices.Clone(b.hears), func(head sim.NodeID) bool { return head == m.To })
		if b.head == m.To {
			b.head = sim.Nobody
		}
	}
	n.bounce(m)
}

// nearbyHeads returns the other heads within two hops, in order.
func (n *Node) nearbyHeads() []sim.NodeID {
	heads := make([]sim.NodeID, 0, 32) // on the stack
	for id, b := range n.neighbours.All() {
		if !isHead(id, b) && !n.passesOn(id) {
			continue
		}
		heads = with(heads, b.head)
		for _, head := range b.hears {
			heads = with(heads, head)
		}
	}
	heads = slices.DeleteFunc(heads, func(id sim.NodeID) bool {
		b := n.neighbours.Find(id)
		return id == sim.Nobody || id == n.ctx.ID() || b != nil && !isHead(id, b)
	})
	slices.Sort(heads)
	return append([]sim.NodeID(nil), heads...)
}

func with(ids []sim.NodeID, id sim.NodeID) []sim.NodeID {
	if slices.Contains(ids, id) {
		return ids
	}
	return append(ids, id)
}

// advertise tells the nearby heads what has changed, and forgets those that are no longer near.
func (h *head) advertise() {
	heads, summary := h.nearbyHeads(), h.Summary()
	h.GCT.byNode.DeleteFunc(func(id sim.NodeID, _ *[]Holding) bool { return !slices.Contains(heads, id) })
	newcomer := slices.ContainsFunc(heads, func(id sim.NodeID) bool { return !slices.Contains(h.audience, id) })
	advert := Advert{Head: h.ctx.ID(), Holdings: difference(valid(h.advertised, h.ctx.Now()), summary)}
	if h.sinceFull++; len(summary) > 0 && (newcomer || h.sinceFull >= fullAdvertEvery) {
		advert.Full, advert.Holdings, h.sinceFull = true, summary, 0
	}
	h.advertised, h.audience = summary, heads
	if len(heads) > 0 && len(advert.Holdings) > 0 {
		advert.Via = h.gateways(heads)
		h.tellHeads(advert)
	}
}

// gateways picks few neighbours that between them reach all of the heads, greedily.
func (n *Node) gateways(heads []sim.NodeID) []sim.NodeID {
	var chosen []sim.NodeID
	for left := slices.DeleteFunc(slices.Clone(heads), n.Hears); len(left) > 0; {
		best, most := sim.Nobody, 0
		for id, b := range n.neighbours.All() {
			reached := 0
			for _, head := range left {
				if b.reaches(head) {
					reached++
				}
			}
			if reached > most && n.passesOn(id) {
				best, most = id, reached
			}
		}
		chosen = append(chosen, best)
		left = slices.DeleteFunc(left, n.neighbours.Find(best).reaches)
	}
	return chosen
}

// repeat is a gateway's part in an advert.
func (n *Node) repeat(m Advert) {
	if slices.Contains(m.Via, n.ctx.ID()) {
		repeated := Advert{Head: m.Head, Full: m.Full, Holdings: m.Holdings}
		n.ctx.After(n.ctx.Rand().Duration(n.params.jitter()), func() { n.tellHeads(repeated) })
	}
}

func (h *head) learn(m Advert) {
	if m.Head == h.ctx.ID() {
		return
	}
	if known := h.GCT.byNode.At(m.Head); m.Full {
		*known = m.Holdings
	} else {
		*known = apply(*known, m.Holdings, h.GCT.ticked)
	}
}
