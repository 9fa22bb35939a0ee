package cluster

import (
	"math"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// head keeps the tables of a cluster.
type head struct {
	*Node
	since sim.Time
	// What the last adverts said, to which heads, and how many ticks ago the last full one was.
	advertised []Holding
	audience   []sim.NodeID
	sinceFull  int
}

func (n *Node) becomeHead() { n.become(Head, &head{Node: n, since: n.ctx.Now()}, n.ctx.ID()) }

// Summary returns what the node and its members hold, with the newest version of each item, and its last expiry.
func (n *Node) Summary() []Holding {
	all, spare := make([]Holding, 0, 64), make([]Holding, 0, 64) // on the stack
	all = append(all, n.protocol.Holdings()...)
	for _, holdings := range n.LCT.byNode.All() {
		all, spare = unite(spare[:0], all, *holdings, n.ctx.Now()), all
	}
	return append([]Holding(nil), all...)
}

func (h *head) tick() {
	h.LCT.ticked, h.GCT.ticked = h.ctx.Now(), h.ctx.Now()
	rank := h.rank()
	if !h.merge(rank) && !h.handOver(rank) {
		h.advertise()
	}
}

func (h *head) heard(from sim.NodeID, hello Hello) {
	if hello.Head != h.ctx.ID() {
		h.LCT.byNode.Delete(from)
	} else {
		h.checkDigest(from, hello.Digest)
	}
	if hello.Head == from {
		h.inTouch(from)
	} else {
		h.GCT.byNode.Delete(from)
	}
}

// checkDigest asks a member for a Beacon if the LCT is wrong about it. Under power save, a change that the
// head has noted often still waits for its window, so only a second wrong digest in a row counts.
func (h *head) checkDigest(member sim.NodeID, said uint32) {
	b := h.neighbours.Find(member)
	isWrong := digest(*h.LCT.byNode.At(member), h.ctx.Now()) != said
	mayPass := h.ctx.BeaconInterval() > 0 && !b.wasWrong && !b.stranger
	b.wasWrong = isWrong && mayPass
	if isWrong && !mayPass {
		h.ctx.SendDirect(member, BeaconRequest{Lost: b.stranger})
	}
}

func (h *head) lost(id sim.NodeID) {
	if h.neighbours.Len() == 0 {
		h.lostTouch()
	}
	if h.HasMember(id) {
		holdings := valid(h.LCT.of(id), h.ctx.Now())
		h.LCT.byNode.Delete(id)
		h.tell(MemberLost{Member: id, Holdings: holdings})
	}
}

func (h *head) receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case Beacon:
		h.admit(e, m)
	case Leave:
		h.LCT.byNode.Delete(e.From)
	case Advert:
		h.learn(m)
		h.repeat(m)
	default:
		h.Node.receive(e)
	}
}

// admit makes the sender a neighbour too, if no hello has yet, so that its silence will be noticed.
func (h *head) admit(e actors.Envelope, m Beacon) {
	known := h.Hears(e.From)
	b := h.neighbours.At(e.From)
	if !known {
		b.rank = math.Inf(-1) // so that it is no successor before its hello
	}
	b.head = h.ctx.ID()
	b.measure(h.ctx, h.params, e.Signal)
	*h.LCT.byNode.At(e.From) = m.Holdings
}
