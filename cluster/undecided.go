package cluster

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// undecided is a node without a cluster. It joins any head that it hears, and otherwise takes part
// in an election.
type undecided struct {
	*Node
	// The other members of a lost head take a moment to notice. Until then they count as rivals.
	formerHead sim.NodeID
	noticedBy  sim.Time
}

func (n *Node) becomeUndecided(formerHead sim.NodeID) {
	n.become(Undecided, &undecided{n, formerHead, n.ctx.Now().Add(n.params.rounds(2))}, sim.Nobody)
}

// findHead is what a member does on losing its head.
func (n *Node) findHead() {
	if head := n.best(isHead); head != sim.Nobody {
		n.join(head)
		return
	}
	n.becomeUndecided(n.head)
}

// tick takes the higher of the node's present rank and the one that it announced. Otherwise each of
// two equal nodes, whose ranks fall as they pay for hellos, or rise alike, could wait for the other.
func (u *undecided) tick() {
	if u.ctx.Now().Sub(u.listening) < u.params.rounds(u.contest.roundsToListen())+u.ctx.BeaconInterval() {
		return
	}
	own := max(u.rank(), u.contest.announced)
	for id, b := range u.neighbours.All() {
		rival := b.head == sim.Nobody || b.head == u.formerHead && u.ctx.Now() < u.noticedBy
		if rival && outranks(b.rank, id, own, u.ctx.ID()) {
			return
		}
	}
	u.ctx.Count("elections")
	u.becomeHead()
	u.tell(Joined{Head: u.ctx.ID()})
}

func (u *undecided) heard(from sim.NodeID, hello Hello) {
	if hello.Head == from {
		u.join(from)
	}
}

func (*undecided) lost(sim.NodeID) {}

func (u *undecided) receive(e actors.Envelope) { u.Node.receive(e) }
