package ttl

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// node serves valid copies, and pulls the rest from the source.
type node struct {
	*consistency.Node
	pending *consistency.Pending
}

func newNode(base *consistency.Node, overhear bool, request func(sim.Item) Request) *node {
	n := &node{Node: base}
	n.pending = consistency.NewPending(base, func(q consistency.Query, _ int) { n.Send(n.SourceOf(q.Item), request(q.Item)) })
	if overhear {
		n.Intercept(actors.Hooks{Overhear: n.overhear})
	}
	return n
}

// revalidating names the version of an expired copy, so that unchanged data need not travel.
func revalidating(n *consistency.Node) func(sim.Item) Request {
	return func(item sim.Item) Request { return Request{Item: item, Has: n.Cache.Version(item)} }
}

// KeepsCache lets the copies outlast a fault of the kind reboot.
func (*node) KeepsCache() {}

func (n *node) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Query:
		if !n.AnswerFromCache(m) {
			n.pending.Add(m)
		}
	case Reply:
		n.accept(m.Copy)
	}
}

// overhear takes another node's copy for its own. That is safe, because a copy expires by itself.
func (n *node) overhear(e *actors.Envelope, _ sim.NodeID) bool {
	switch m := e.Message.(type) {
	case Reply:
		n.accept(m.Copy)
	case Push:
		n.accept(m.Copy)
	}
	return true
}

func (n *node) accept(c consistency.Copy) {
	c = n.Cache.Complete(c)
	n.Cache.Put(c)
	n.pending.Offer(c, consistency.FromSource)
}

// source commits at once, and knows nothing of the copies.
type source struct {
	*consistency.Source
	lifetime func(age time.Duration) time.Duration
	// changed lacks the items that are as they were when the source started.
	changed map[sim.Item]sim.Time
}

func newSource(s *consistency.Source, lifetime func(age time.Duration) time.Duration) *source {
	return &source{s, lifetime, map[sim.Item]sim.Time{}}
}

func (s *source) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Update:
		s.Commit(m.Item)
		s.changed[m.Item] = s.Now()
	case Request:
		age := min(s.Now().Sub(s.changed[m.Item]), s.Uptime())
		s.Send(e.From, Reply{s.Copy(m.Item, s.lifetime(age)).For(m.Has)})
	}
}
