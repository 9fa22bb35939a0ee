package routing

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/ordered"
)

const (
	arpBytes = 28
	// arpRequests is how many a neighbour may ignore. The next packet for it finds the link broken.
	arpRequests = 3
	// arpEntries bounds a node's addresses. The one that it has not used for longest makes room.
	arpEntries = 256
	arpTimeout = 30 * time.Second
)

// arp is the address resolution protocol (RFC 826), which precedes a node's first frame to a next
// hop. Its request is a broadcast, so a flood that is under way can cost a route reply its life.
//
// Invariant: a node holds at most one pending frame for each neighbour, and only while it lacks the address.
type arp struct {
	network *Network
	clock   *agenda.Clock
	nodes   []arpNode
	failing radio.Frame[Packet] // what the router is looking at; keeping it here keeps it off the heap
}

type arpNode struct {
	addresses ordered.Map[sim.NodeID, address]
	pending   []unresolved          // in order of deadline
	failed    []radio.Frame[Packet] // the router hears of them once the send that failed them is over
	timer     agenda.Event          // due at once if any failed, else no later than the first deadline
}

// address is what a node knows of a neighbour's.
type address struct {
	used     sim.Time
	known    bool
	requests uint8 // that went unanswered
}

// unresolved is the latest frame for a neighbour whose address has been asked for. ns-2 holds it
// for ever. Here it ends after arpTimeout, which the router does not hear of.
type unresolved struct {
	frame    radio.Frame[Packet]
	deadline sim.Time
}

func newARP(n *Network) *arp {
	a := &arp{network: n, clock: n.Medium.Clock, nodes: make([]arpNode, n.Medium.Nodes())}
	for node := range a.nodes {
		a.nodes[node].timer.Fire = func() { a.expire(sim.NodeID(node)) }
	}
	return a
}

func (a *arp) knows(at, neighbour sim.NodeID) bool {
	return a.nodes[at].use(neighbour, a.clock.Now()).known
}

// hold keeps a frame and asks for its addressee's address, unless it has asked too often.
func (a *arp) hold(frame *radio.Frame[Packet]) {
	node, now := &a.nodes[frame.From], a.clock.Now()
	wanted := node.use(frame.To, now)
	earlier, displaced := node.take(frame.To)
	if wanted.requests == arpRequests {
		wanted.requests = 0
		if displaced {
			node.failed = append(node.failed, earlier.frame)
		}
		node.failed = append(node.failed, *frame)
	} else {
		wanted.requests++
		if displaced {
			a.network.DropFrame(&earlier.frame, Unresolved)
		}
		node.pending = append(node.pending, unresolved{*frame, now.Add(arpTimeout)})
		a.send(frame.From, sim.Nobody, frame.To)
	}
	a.setTimer(frame.From)
}

func (a *arp) setTimer(at sim.NodeID) {
	node := &a.nodes[at]
	if len(node.failed) > 0 {
		a.clock.Schedule(&node.timer, a.clock.Now(), at)
	} else if len(node.pending) > 0 {
		a.clock.Schedule(&node.timer, node.pending[0].deadline, at)
	}
}

func (a *arp) send(from, to, wanted sim.NodeID) {
	packet := Packet{Origin: from, Dest: wanted, kind: resolution}
	a.network.link.Send(radio.Frame[Packet]{From: from, To: to, Bytes: arpBytes, Packet: packet})
}

// receive takes a request or a reply. Whoever hears either learns its sender's address.
func (a *arp) receive(at sim.NodeID, frame *radio.Frame[Packet]) {
	node := &a.nodes[at]
	node.use(frame.From, a.clock.Now()).known = true
	if held, ok := node.take(frame.From); ok {
		a.network.link.Send(held.frame)
	}
	if frame.To == sim.Nobody && frame.Packet.Dest == at {
		a.send(at, frame.From, frame.From)
	}
}

func (a *arp) expire(at sim.NodeID) {
	node := &a.nodes[at]
	if !a.network.Medium.OnAir(at) {
		a.reset(at)
	}
	for len(node.failed) > 0 {
		a.failing = node.failed[0]
		node.failed = slices.Delete(node.failed, 0, 1)
		linkHandler{a.network}.Fail(&a.failing, radio.LinkBroken)
	}
	for len(node.pending) > 0 && node.pending[0].deadline <= a.clock.Now() {
		a.network.DropFrame(&node.pending[0].frame, Unresolved)
		node.pending = slices.Delete(node.pending, 0, 1)
	}
	a.setTimer(at)
}

func (a *arp) reset(at sim.NodeID) {
	node := &a.nodes[at]
	for i := range node.failed {
		a.network.DropFrame(&node.failed[i], radio.OffAir)
	}
	for i := range node.pending {
		a.network.DropFrame(&node.pending[i].frame, radio.OffAir)
	}
	node.failed, node.pending = nil, nil
}

func (a *arp) forget(at sim.NodeID) { a.nodes[at].addresses = ordered.Map[sim.NodeID, address]{} }

// use returns the entry for a neighbour, which it first adds if it is missing.
func (n *arpNode) use(neighbour sim.NodeID, now sim.Time) *address {
	if n.addresses.Len() == arpEntries && n.addresses.Find(neighbour) == nil {
		n.addresses.Delete(n.oldest())
	}
	entry := n.addresses.At(neighbour)
	entry.used = now
	return entry
}

func (n *arpNode) oldest() sim.NodeID {
	oldest, since := sim.Nobody, sim.Never
	for neighbour, entry := range n.addresses.All() {
		if entry.used < since {
			oldest, since = neighbour, entry.used
		}
	}
	return oldest
}

// take removes and returns what waits for a neighbour's address.
func (n *arpNode) take(neighbour sim.NodeID) (unresolved, bool) {
	for i := range n.pending {
		if n.pending[i].frame.To == neighbour {
			held := n.pending[i]
			n.pending = slices.Delete(n.pending, i, i+1)
			return held, true
		}
	}
	return unresolved{}, false
}
