package enroute

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// NewOnPath returns the scheme "onpath". It has no rule of its own for what to keep, so the cache's
// admission rule decides where copies are placed.
func NewOnPath() consistency.Scheme { return consistency.Defaults[onPath]() }

type onPath struct {
	Lifetime time.Duration `key:"lifetime" default:"18s" help:"Lifetime of a copy"`
	Reach    int           `key:"reach" help:"Only forwarding nodes within this many hops of the asker answer and keep; 0 for all"`
}

func (*onPath) Name() string { return "onpath" }

func (*onPath) Summary() string {
	return "Forwarding nodes answer requests, and keep what cache.admission admits"
}

func (s *onPath) Promise(r consistency.Requirement) consistency.Promise {
	return r.PromiseOfLifetime(s.Lifetime)
}

func (s *onPath) Source(base *consistency.Source) actors.Behavior { return source{base, s.Lifetime} }

func (s *onPath) Node(base *consistency.Node) actors.Behavior {
	n := &pathNode{node: node{Node: base}, reach: s.Reach}
	n.pending = consistency.NewPending(base, func(q consistency.Query, attempt int) { n.ask(q, attempt, false) })
	return n
}

// pathNode is a node of onpath.
type pathNode struct {
	node
	reach int
}

func (n *pathNode) Receive(e actors.Envelope) {
	switch m, isReply := e.Message.(Reply); {
	case !isReply:
		n.receive(e)
	case m.Asker == n.ID():
		n.store(m.Copy, consistency.Asked)
		n.answer(m.Copy, m.AsOf, m.From)
	default:
		n.forward(m)
		n.Send(m.Asker, m)
	}
}

func (n *pathNode) Relay(e actors.Envelope, _ sim.NodeID) bool {
	switch m := e.Message.(type) {
	case Request:
		if n.reach == 0 || e.Hops <= n.reach {
			return !n.serve(e, m)
		}
	case Reply:
		n.forward(m)
	}
	return true
}

func (n *pathNode) forward(m Reply) {
	if n.isWithinReach(m.Asker) {
		n.store(m.Copy, consistency.Forwarded)
	}
	n.answer(m.Copy, m.AsOf, m.From)
}

func (n *pathNode) isWithinReach(asker sim.NodeID) bool {
	if n.reach == 0 {
		return true
	}
	hops, known := n.Hops(asker)
	return known && hops <= n.reach
}
