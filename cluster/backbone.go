package cluster

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// backbone is a caching node's part in the backbone, a connected dominating set in the manner of SPAN
// (Chen, Jamieson, Balakrishnan and Morris, 2001).
//
// Every node has a head in range, and gateways join the heads up. A member volunteers as a gateway
// if it sees a gap, and withdraws when there would be none without it. So once nobody volunteers, any two
// neighbours touch the same piece of the backbone, which therefore connects all that the network does.
type backbone struct {
	survey
	node *Node
	// serves is set for a gateway. A head has it too, so that it goes on as a gateway when it resigns.
	serves bool
	// newFor counts down the first hellos as a member, in which the backbone around the node may still be forming.
	// Meanwhile the node stays awake, and relays as it would without one.
	newFor    int
	volunteer *actors.Timer
	// quietHellos counts those that the sleeping neighbours have missed.
	quietHellos int
}

// roundsToForm is one round of hellos to tell of the heads, and one to tell of the gateways.
const roundsToForm = 2

func newBackbone(n *Node) *backbone {
	b := &backbone{survey: survey{ctx: n.ctx, params: n.params}, node: n, newFor: roundsToForm}
	b.volunteer = n.ctx.NewTimer(b.stepIn)
	return b
}

// AwaitReply keeps a member awake for the answer to what it is about to send to its head. It waits
// as long as the answer would, on average, for the next window. Without a backbone the head sleeps
// too, and it does nothing.
func (n *Node) AwaitReply() {
	if n.backbone != nil {
		n.ctx.StayAwake(n.ctx.BeaconInterval() / 2)
	}
}

// enter follows each change of role, and returns the role's name.
func (b *backbone) enter(role string) string {
	b.serves = b.serves || role == Head
	if role == Member && b.serves {
		role = Gateway
	}
	if b.serves {
		b.newFor = 0
	}
	if b.newFor == 0 {
		b.relay(b.serves)
	}
	b.keepAwake()
	return role
}

// keepAwake renews the promise to be awake, until the next hello has gone out.
func (b *backbone) keepAwake() {
	if b.serves || b.newFor > 0 {
		b.ctx.StayAwake(b.params.rounds(1) + b.ctx.BeaconInterval())
	}
}

func (b *backbone) isMember() bool { return b.node.head != sim.Nobody && !b.node.IsHead() }

func (b *backbone) setGateway(serves bool) {
	b.serves = serves
	b.node.show(Member)
}

// tick comes before each periodic hello.
func (b *backbone) tick() {
	b.forgetSilent()
	switch {
	case !b.isMember():
	case b.newFor > 0:
		b.newFor--
		b.node.show(Member)
	case b.serves && b.gap(b.self()).isNone():
		b.ctx.Count("withdrawals")
		b.setGateway(false)
		b.quietHellos = b.params.MissedHellos // the hello that follows must reach the sleepers too
	}
	b.consider()
}

// consider makes a member that sees a gap wait for its turn to volunteer. The turn comes sooner for a
// stronger member, and for one that joins more pieces. Half of a pair waits until no single member has.
func (b *backbone) consider() {
	if !b.isMember() || b.serves {
		return
	}
	self := b.self()
	gap := b.gap(self)
	switch {
	case gap.isNone():
		b.volunteer.Stop()
	case !b.volunteer.Pending():
		slot := b.params.jitter()
		wait := slot*time.Duration(b.ahead(self)) + b.ctx.Rand().Duration(slot)
		if gap.pieces > 1 {
			b.volunteer.Reset(wait / time.Duration(gap.pieces-1))
		} else {
			b.volunteer.Reset(wait + b.params.HelloInterval)
		}
	}
}

// stepIn makes a member a gateway, unless the gap has been closed while it waited.
func (b *backbone) stepIn() {
	if b.isMember() && !b.serves && !b.gap(b.self()).isNone() {
		b.ctx.Count("volunteers")
		b.setGateway(true)
		b.node.announceSoon()
	}
}

// self has the rank of the last hello, which is about as old as those of the neighbours.
func (b *backbone) self() candidate {
	rank := b.node.contest.announced
	return candidate{rank: rank, serves: b.serves, tired: b.isTired(rank)}
}

// hear takes in the hello of a neighbour or a source.
func (b *backbone) hear(e actors.Envelope) {
	var said peer
	switch m := e.Message.(type) {
	case SourceHello:
		said = peer{standing: asSource, links: m.Links}
	case BackboneHello:
		b.node.hear(e, m.Hello)
		said = peer{rank: b.node.contest.rankOf(m.Hello), standing: m.standing(e.From), contender: m.Contender, links: m.Links, beyond: m.Beyond}
	}
	if said.standing.serves() && !b.serving(e.From) {
		b.volunteer.Stop() // the wait begins anew, as others may follow that one and close the gap
	}
	if b.note(e, said) {
		b.consider()
	}
}

// sayHello sends a hello with the backbone's part. Members are many, and would crowd the window. So most
// of their hellos go only to those who are awake, and just enough to all for them to stay neighbours.
func (b *backbone) sayHello(hello Hello) {
	b.keepAwake()
	timing := sim.AtOnce
	b.quietHellos++
	if !b.isMember() || b.serves || b.newFor > 0 || b.quietHellos >= b.params.MissedHellos {
		timing, b.quietHellos = sim.InWindow, 0
	}
	gateway := b.isMember() && b.serves
	tired := gateway && b.isTired(b.node.contest.announced)
	m := BackboneHello{Hello: hello, Gateway: gateway, Tired: tired, Contender: b.isContender(), Links: b.links()}
	if b.serves {
		m.Beyond = b.beyond(m.Links)
	}
	b.ctx.BroadcastTimed(m, timing)
}

func (b *backbone) isContender() bool {
	n := b.node
	beats := func(id sim.NodeID, other *neighbour) bool {
		return isHead(id, other) && outranks(other.rank, id, n.contest.announced, b.ctx.ID())
	}
	return b.isMember() && n.best(beats) == sim.Nobody
}

// mayRelieve reports whether a head of this rank may hand over to a neighbour from another cluster.
// A head stays awake, so a tired one must find relief even if its own cluster is empty.
func (b *backbone) mayRelieve(id sim.NodeID, rank float64) bool {
	p := b.peers.Find(id)
	return p != nil && p.contender && b.isTired(rank)
}
