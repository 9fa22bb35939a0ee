package consistency

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// Query is a node's user asking for an item.
type Query struct {
	actors.Local
	// ID counts the queries of a run, and is the same under every scheme. It is negative if the audit
	// leaves the query out.
	ID     int
	Item   sim.Item
	Issued sim.Time
	// Fetch is set if the query comes from [Node.Fetch], and not from the user.
	Fetch bool
}

// Origin is where an answer came from.
type Origin string

// The origins.
const (
	// FromLocal is the node's own cache.
	FromLocal Origin = "local"
	// FromPeer is another node's cache.
	FromPeer Origin = "peer"
	// FromSource is an answer that a source gave or confirmed while the query waited.
	FromSource Origin = "source"
)

// Node is a caching device, as its scheme sees it.
type Node struct {
	*actors.Context
	*Setup
	// Cache is the only place where a node may keep items. A crash empties it. So does a reboot,
	// unless the behaviour has the method KeepsCache().
	Cache *Cache

	user      func(Query, Copy, Origin)
	fetches   *fetches // nil until the first
	admitters []Admitter
	open      []openQuery // only if the cache has rules
}

// NewNode returns a node whose answers go to user. The simulator calls it; a scheme does not.
func NewNode(ctx *actors.Context, setup *Setup, cache *Cache, user func(Query, sim.Version, Origin)) *Node {
	return NewNodeForCopies(ctx, setup, cache, func(q Query, c Copy, from Origin) { user(q, c.Version, from) })
}

// NewNodeForCopies is NewNode for a user who takes the whole copy, as that of a live node does.
func NewNodeForCopies(ctx *actors.Context, setup *Setup, cache *Cache, user func(Query, Copy, Origin)) *Node {
	n := &Node{Context: ctx, Setup: setup, Cache: cache, user: user}
	if ctx != nil && cache != nil && cache.rules != nil {
		n.informRules()
	}
	return n
}

// Answer gives the user a copy. Only the first answer to a query counts, and only until its
// timeout. A copy granted after the query was issued counts as FromSource, whoever passed it on.
func (n *Node) Answer(q Query, c Copy, from Origin) {
	switch {
	case c.Item != q.Item:
		panic("a query was answered with a copy of another item")
	case !c.CarriesItem():
		panic("a query was answered with a bare copy, which has no data")
	case c.Granted > q.Issued:
		from = FromSource
	}
	n.noteAnswer(q)
	if q.Fetch {
		n.answerFetch(q, c, from)
	} else {
		n.user(q, c, from)
	}
}

// AnswerFromCache answers with the node's own copy if that is valid, and reports whether it did.
func (n *Node) AnswerFromCache(q Query) bool {
	c, ok := n.Cache.Serve(q.Item, n.Now())
	if ok {
		n.Answer(q, c, FromLocal)
	}
	return ok
}
