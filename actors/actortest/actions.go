package actortest

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// Deliver hands the node a message at once, as if from a neighbour. No radio or rule is involved.
func (n *Node) Deliver(from *Node, message sim.Message) {
	n.net.t.Helper()
	n.device()
	medium := n.net.world.Medium
	signal := max(1, medium.Signal(medium.SquaredDistance(from.id, n.id)))
	n.net.act(func() {
		n.net.world.Hand(n.id, n.id, actors.Envelope{From: from.id, Message: message, Hops: 1, Signal: signal})
	})
}

// Send routes a message from the node over the radio, as its behaviour could.
func (n *Node) Send(to *Node, message sim.Message) {
	n.net.t.Helper()
	if to == n {
		n.Deliver(n, message)
		return
	}
	n.net.act(func() { n.net.world.Send(n.id, to.id, message) })
}

// MoveTo puts the node somewhere else at once.
func (n *Node) MoveTo(x, y float64) { n.follow(mobility.Fixed{X: x, Y: y}) }

// Walk sets the node off in a straight line, at so many metres a second. It stops on arrival.
func (n *Node) Walk(x, y, speed float64) {
	now := n.net.Now()
	n.follow(mobility.Walk(now, n.net.world.Medium.Field.Position(n.id, now), mobility.Point{X: x, Y: y}, speed))
}

func (n *Node) follow(track mobility.Track) {
	n.net.act(func() { n.net.world.Medium.Field.Replace(n.id, track) })
}

// Drain takes joules out of the node's battery. If that empties it, the node dies.
func (n *Node) Drain(joules float64) {
	n.net.t.Helper()
	n.net.act(func() { n.net.world.Medium.Spend(n.id, joules) })
	n.net.Advance(0)
}

// Crash stops the node, and wipes its memory.
func (n *Node) Crash() {
	n.net.t.Helper()
	n.toggle(&n.crashed, true, n.net.world.Crash)
}

// Restart starts a node that has crashed.
func (n *Node) Restart() {
	n.net.t.Helper()
	n.toggle(&n.crashed, false, n.net.world.Restart)
}

// Disconnect turns the node's radio off. The node keeps running.
func (n *Node) Disconnect() {
	n.net.t.Helper()
	n.toggle(&n.disconnected, true, n.net.world.Disconnect)
}

// Reconnect turns the node's radio on again.
func (n *Node) Reconnect() {
	n.net.t.Helper()
	n.toggle(&n.disconnected, false, n.net.world.Reconnect)
}

func (n *Node) toggle(state *bool, to bool, change func(sim.NodeID)) {
	n.net.t.Helper()
	if *state != to {
		*state = to
		n.net.act(func() { change(n.id) })
	}
}

// Query is a query that the test has issued.
type Query struct {
	net    *Network
	answer *Answer
	failed bool
}

// Answer is what a query got, with the audit's verdict.
type Answer struct {
	Version sim.Version
	From    consistency.Origin
	Latency time.Duration
	// Staleness is 0 unless a newer version was committed before the query was issued.
	Staleness time.Duration
}

// Query makes the node's user ask for an item. No time passes.
func (n *Node) Query(item sim.Item) *Query {
	n.net.t.Helper()
	n.net.mustExist(item)
	if int(n.id) < n.net.plan.Workload.Sources {
		n.net.fail("node %d is a source, and sources issue no queries", n.id)
	}
	var id int
	n.net.act(func() { id = n.net.world.Query(n.id, item) })
	return n.net.queries[id]
}

// Open reports whether the query has neither been answered nor timed out.
func (q *Query) Open() bool { return q.answer == nil && !q.failed }

func (q *Query) wait() {
	q.net.t.Helper()
	q.net.runUntil(q.net.plan.Workload.Timeout, func() bool { return !q.Open() })
}

// ExpectAnswer lets time pass until the query is answered, and fails the test if it times out.
func (q *Query) ExpectAnswer() Answer {
	q.net.t.Helper()
	if q.wait(); q.answer == nil {
		q.net.fail("expected an answer, but the query timed out")
	}
	return *q.answer
}

// ExpectTimeout lets time pass until the query times out, and fails the test if it is answered.
func (q *Query) ExpectTimeout() {
	q.net.t.Helper()
	if q.wait(); q.answer != nil {
		q.net.fail("expected a timeout, but the query got version %d from %s", q.answer.Version, q.answer.From)
	}
}
