// Package none is the baseline without a cache: every query goes to the source.
package none

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// New returns the scheme "none".
func New() consistency.Scheme { return scheme{} }

// Request asks a source for an item.
type Request struct{ Item sim.Item }

// Size implements sim.Message.
func (Request) Size() int { return 4 }

// Reply is the source's answer to a Request.
type Reply struct{ consistency.Copy }

type scheme struct{}

func (scheme) Name() string    { return "none" }
func (scheme) Summary() string { return "No cache: every query goes to the source" }

func (scheme) Promise(consistency.Requirement) consistency.Promise { return consistency.PromiseStrong }

// Ignores names the keys that have no effect.
func (scheme) Ignores(consistency.Requirement) map[string]string {
	const reason = "the scheme none caches nothing"
	return map[string]string{"cache.size": reason, "cache.items": reason, "cache.percent": reason, "cache.policy": reason, "cache.admission": reason}
}

func (scheme) Source(s *consistency.Source) actors.Behavior { return source{s} }

func (scheme) Node(n *consistency.Node) actors.Behavior {
	return node{consistency.NewPending(n, func(q consistency.Query, _ int) {
		n.Send(n.SourceOf(q.Item), Request{q.Item})
	})}
}

func (scheme) Messages() []sim.Message { return []sim.Message{Request{}, Reply{}} }

type node struct{ pending *consistency.Pending }

func (n node) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Query:
		n.pending.Add(m)
	case Reply:
		n.pending.Answer(m.Copy, m.Granted, consistency.FromSource)
	}
}

type source struct{ *consistency.Source }

func (s source) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Update:
		s.Commit(m.Item)
	case Request:
		s.Send(e.From, Reply{s.Copy(m.Item, 0)})
	}
}
