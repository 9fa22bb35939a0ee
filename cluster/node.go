// Package cluster groups nodes into one-hop clusters under heads, which are elected by energy or
// by another [Election]. It keeps the heads' tables of who caches what: the LCT for their own members,
// the GCT for the neighbouring clusters.
//
// A scheme calls [Start] on each caching node. The node then moves between the roles undecided,
// member and head by itself, and passes every message that is not its own on to the scheme. For
// [Params.Backbone], the scheme also calls [StartSource] on each source.
package cluster

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/ordered"
)

// The roles, as traces and tests name them.
const (
	Undecided = "undecided"
	Member    = "member"
	Head      = "head"
	// Gateway is a member on the backbone, under Params.Backbone.
	Gateway = "gateway"
)

// Protocol is the scheme that runs on the clusters. Besides its own messages it receives [Joined],
// [Returned], [MemberLost], and what HandOver returned on the previous head.
type Protocol interface {
	actors.Behavior
	// Holdings returns the node's valid copies, in order of item.
	Holdings() []Holding
	// HandOver returns the pending work that a head passes to its successor, or nil.
	HandOver(successor sim.NodeID) sim.Message
}

// Node is one device's part in the clustering.
type Node struct {
	// LCT and GCT are empty unless the node is a head. Every member has an entry in the LCT.
	LCT, GCT Table

	ctx        *actors.Context
	params     *Params
	protocol   Protocol
	role       role
	head       sim.NodeID
	neighbours ordered.Map[sim.NodeID, neighbour]
	contest    contest
	backbone   *backbone // nil without one
	listening  sim.Time  // since when the radio has been on
	announce   *actors.Timer
	// absentSince is when the node lost touch with the clusters, or Never while it is in touch.
	absentSince sim.Time
}

// role is the behaviour of a node that is undecided, a member or a head.
type role interface {
	// tick comes before each periodic hello.
	tick()
	// heard follows a hello, when the table of neighbours has taken it in.
	heard(from sim.NodeID, hello Hello)
	// lost follows the removal of a neighbour from the table.
	lost(sim.NodeID)
	receive(actors.Envelope)
}

// Start makes a device take part in clustering.
func Start(ctx *actors.Context, params *Params, protocol Protocol) *Node {
	n := &Node{ctx: ctx, params: params, protocol: protocol, listening: ctx.Now(), absentSince: sim.Never}
	n.head, n.contest = sim.Nobody, newContest(params)
	n.announce = ctx.NewTimer(n.sayHello)
	if params.Backbone {
		n.backbone = newBackbone(n)
	}
	n.becomeUndecided(sim.Nobody)
	ctx.Every(params.HelloInterval, n.tick)
	return n
}

// Head returns the node's head: itself if it is one, Nobody while it is undecided.
func (n *Node) Head() sim.NodeID { return n.head }

// IsHead reports whether the node is a head.
func (n *Node) IsHead() bool { return n.head == n.ctx.ID() }

// HasMember reports whether the node is the head of another.
func (n *Node) HasMember(id sim.NodeID) bool { return n.LCT.byNode.Find(id) != nil }

// Members returns the nodes whose head this one is, in order of id, and without itself.
func (n *Node) Members() []sim.NodeID {
	var members []sim.NodeID
	for id := range n.LCT.byNode.All() {
		members = append(members, id)
	}
	return members
}

// Hears reports whether another node is a neighbour, as far as its hellos tell.
func (n *Node) Hears(id sim.NodeID) bool { return n.neighbours.Find(id) != nil }

// Tables returns the LCT and the GCT, for an actors.Inspector.
func (n *Node) Tables() []actors.Table {
	return []actors.Table{n.LCT.snapshot("LCT", n.ctx.Now()), n.GCT.snapshot("GCT", n.ctx.Now())}
}

func (n *Node) become(name string, r role, head sim.NodeID) {
	n.contest.earlierTerms, n.contest.roleSince = n.headFor(), n.ctx.Now()
	n.role, n.head = r, head
	n.LCT, n.GCT = Table{}, Table{}
	n.ctx.ShowHead(head)
	n.show(name)
}

func (n *Node) show(role string) {
	if n.backbone != nil {
		role = n.backbone.enter(role)
	}
	n.ctx.Become(role, n.role.receive)
}

func (n *Node) tick() {
	n.sampleSpeed()
	if !n.ctx.Online() {
		return
	}
	deadline := n.ctx.Now().Add(-n.params.silence(n.ctx))
	var silent []sim.NodeID
	for id, b := range n.neighbours.All() {
		if b.heard < deadline {
			silent = append(silent, id)
		}
	}
	n.forget(silent...)
	n.neighbours.Trim()
	n.role.tick()
	if n.backbone != nil {
		n.backbone.tick()
	}
	n.sayHello()
}

// forget removes all of the nodes before the role reacts, so that it cannot turn to one of them.
func (n *Node) forget(ids ...sim.NodeID) {
	for _, id := range ids {
		n.neighbours.Delete(id)
	}
	for _, id := range ids {
		n.role.lost(id)
	}
}

func (n *Node) sayHello() {
	n.announce.Stop()
	hello := Hello{Energy: n.ctx.Energy(), Score: n.score(), Head: n.head}
	n.contest.announced = n.contest.rankOf(hello)
	if n.head != sim.Nobody && !n.IsHead() {
		hello.Digest = digest(n.protocol.Holdings(), n.ctx.Now())
	}
	for id, b := range n.neighbours.All() {
		if isHead(id, b) && id != n.head {
			hello.Hears = append(hello.Hears, id)
		}
	}
	if n.backbone != nil {
		n.backbone.sayHello(hello)
	} else {
		n.ctx.BroadcastTimed(hello, sim.InWindow)
	}
}

// announceSoon spreads a change of role without waiting for the next periodic hello.
func (n *Node) announceSoon() { n.announce.Reset(n.ctx.Rand().Duration(n.params.jitter())) }

// receive handles the messages that mean the same in every role.
func (n *Node) receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case Hello:
		n.hear(e, m)
	case BackboneHello, SourceHello:
		if n.backbone != nil {
			n.backbone.hear(e)
		}
	case Handover:
		n.takeOver(m)
	case Advert:
		n.repeat(m)
	case Transit:
		n.pass(e, m)
	case Bounce:
		n.bounced(e.From, m.Transit)
	case Beacon, BeaconRequest, Leave: // meant for a role that the node has left
	case actors.Unreachable:
		n.unreachable(m)
	case actors.Disconnected:
		n.neighbours = ordered.Map[sim.NodeID, neighbour]{}
		if n.backbone != nil {
			n.backbone.forgetAll()
		}
		n.lostTouch()
		n.becomeUndecided(sim.Nobody)
		n.protocol.Receive(e)
	case actors.Reconnected:
		n.listening = n.ctx.Now()
		n.protocol.Receive(e)
	default:
		n.protocol.Receive(e)
	}
}

func (n *Node) hear(e actors.Envelope, hello Hello) {
	b := n.neighbours.Find(e.From)
	known := b != nil
	if !known {
		b = n.neighbours.At(e.From)
	}
	if !known || !isHead(e.From, b) {
		b.headSince = n.ctx.Now()
	}
	b.stranger = !known
	b.energy, b.head, b.hears = hello.Energy, hello.Head, hello.Hears
	b.rank = n.contest.rankOf(hello)
	b.measure(n.ctx, n.params, e.Signal)
	n.role.heard(e.From, hello)
}

func (n *Node) unreachable(m actors.Unreachable) {
	n.forget(m.To)
	if n.backbone != nil {
		n.backbone.peers.Delete(m.To)
	}
	if transit, ok := m.Message.(Transit); ok {
		n.bounce(transit)
	} else {
		n.tell(m)
	}
}

func (n *Node) tell(message sim.Message) {
	n.protocol.Receive(actors.Envelope{From: n.ctx.ID(), Message: message})
}
