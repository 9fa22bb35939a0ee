package fcpp

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim/lapse"
)

// node is Algorithm 1.
type node struct {
	*consistency.Node
	terms   terms
	pending *consistency.Pending
	queries *consistency.Rates // nil if the lease is fixed
	// rateBefore is the item's query rate before each waiting query. A retry must not count its own.
	rateBefore lapse.Map[int, float64]
	allowance  allowance
}

func newNode(base *consistency.Node, t terms) *node {
	n := &node{Node: base, terms: t, allowance: allowance{slack: t.slack, delta: base.Delta}}
	if t.adaptive() {
		n.queries = consistency.NewRates(base.Context, t.window)
	}
	n.pending = consistency.NewPending(base, n.renew)
	return n
}

// KeepsCache lets the copies outlast a fault of the kind reboot.
func (*node) KeepsCache() {}

func (n *node) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Query:
		n.query(m)
	case Grant:
		n.granted(m.Copy)
	case Invalidate:
		n.invalidate(m)
		n.Send(e.From, Ack{m.Item, m.Version})
	}
}

func (n *node) query(q consistency.Query) {
	switch {
	case !n.mayServe(q):
		n.Cache.Miss(q.Item)
		n.pending.Add(q)
	case !n.AnswerFromCache(q):
		n.pending.Add(q)
	case !q.Fetch:
		n.allowance.earn(1)
	}
	if n.queries != nil {
		n.queries.Add(q.Item)
	}
}

// mayServe takes an answer out of the allowance if the copy is past the safe part of its lease. The
// promise is a share of the user's answers, so a fetch neither earns nor spends.
func (n *node) mayServe(q consistency.Query) bool {
	if n.terms.lease == n.terms.longest {
		return true // all of a lease is safe
	}
	c, _ := n.Cache.Peek(q.Item)
	return n.safe(c).ValidAt(n.Now()) || !q.Fetch && c.ValidAt(n.Now()) && n.allowance.risk(c, n.Now())
}

func (n *node) safe(c consistency.Copy) consistency.Copy {
	return c.Until(c.Granted.Add(n.terms.lease))
}

func (n *node) renew(q consistency.Query, attempt int) {
	if n.queries != nil && attempt == 0 {
		n.rateBefore.Put(q.ID, n.queries.PerSecond(q.Item), n.Now(), q.Issued.Add(n.Timeout))
	}
	rate, _ := n.rateBefore.Get(q.ID)
	n.Send(n.SourceOf(q.Item), Renew{Item: q.Item, Has: n.Cache.Version(q.Item), Rate: rate, Allowance: int(n.allowance.left)})
}

// granted does not trust a lease from before the node started: the node may have acknowledged its
// invalidation, and forgotten that in a crash.
func (n *node) granted(c consistency.Copy) {
	if c = n.Cache.Complete(c); c.Granted < n.Booted() {
		c = c.Until(0)
	}
	n.Cache.Renew(c)
	n.allowance.confirm(c.Item, c.Version, c.Granted)
	n.allowance.earn(n.pending.Offer(n.safe(c), consistency.FromSource))
}

func (n *node) invalidate(m Invalidate) {
	n.allowance.confirm(m.Item, m.Version, m.AsOf)
	n.Cache.Invalidate(m.Item, m.Version, n.Now(), n.Now().Add(n.terms.longest))
}
