package uir

import (
	"slices"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// node holds a query for a cached item until the next report, and sends all others to the source.
type node struct {
	*consistency.Node
	params  *scheme
	pending *consistency.Pending
	waiting []*waiter // oldest first
	// received is the items cached from each source, and those dropped since its last full report.
	received map[sim.NodeID]map[sim.Item]struct{}
}

type waiter struct {
	query   consistency.Query
	overdue *actors.Timer
}

func newNode(base *consistency.Node, params *scheme) *node {
	n := &node{Node: base, params: params, received: map[sim.NodeID]map[sim.Item]struct{}{}}
	n.pending = consistency.NewPending(base, n.ask)
	if params.Overhear {
		n.Intercept(actors.Hooks{Overhear: n.overhear})
	}
	return n
}

func (n *node) ask(q consistency.Query, _ int) {
	n.Send(n.SourceOf(q.Item), Request{q.Item, n.Cache.Version(q.Item)})
}

func (n *node) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Query:
		n.query(m)
	case Reply:
		n.accept(m)
	case Report:
		n.apply(e.From, m)
		n.renew(e.From, m)
	case UpdatedReport:
		n.apply(e.From, m.Report)
	}
}

// overhear is safe, because reports reach all nodes, and vouch for a copy whoever asked for it.
func (n *node) overhear(e *actors.Envelope, _ sim.NodeID) bool {
	if m, isReply := e.Message.(Reply); isReply {
		n.accept(m)
	}
	return true
}

func (n *node) accept(m Reply) {
	c := n.Cache.Complete(m.Copy)
	n.keep(c)
	n.pending.Answer(c, c.Granted, consistency.FromSource)
}

// query turns to the source if the report is a quarter of a gap late, or the timeout draws near.
func (n *node) query(q consistency.Query) {
	if n.Cache.Version(q.Item) == sim.NoVersion {
		n.Cache.Miss(q.Item)
		n.pending.Add(q)
		return
	}
	w := &waiter{query: q}
	w.overdue = n.After(min(n.params.gap()*5/4, n.Timeout/5*4), func() {
		n.waiting = n.waiting[1:] // all wait equally long, so this is the oldest
		n.Count("reports_missed")
		n.Cache.Miss(q.Item)
		n.pending.Add(q)
	})
	n.waiting = append(n.waiting, w)
}

// apply drops the copies that have changed, and settles the queries from before the report.
func (n *node) apply(source sim.NodeID, r Report) {
	for _, change := range r.Changes {
		if n.Cache.Version(change.Item) < change.Version {
			n.Cache.Remove(change.Item)
		}
	}
	n.waiting = slices.DeleteFunc(n.waiting, func(w *waiter) bool {
		q := w.query
		if n.SourceOf(q.Item) != source || q.Issued > r.At {
			return false
		}
		w.overdue.Stop()
		if c, cached := n.Cache.Serve(q.Item, n.Now()); cached && c.Granted >= r.Since {
			n.Count("answers_cleared_by_report")
			n.Answer(q, c, consistency.FromSource)
		} else {
			n.pending.Add(q)
		}
		return true
	})
}

// renew lets the updated reports that follow vouch for the copies that a full one has cleared. Older
// copies stay, to be confirmed by the source without their data.
func (n *node) renew(source sim.NodeID, r Report) {
	for item := range n.received[source] { // in any order, since each concerns only its own copy
		if c, cached := n.Cache.Peek(item); !cached {
			delete(n.received[source], item)
		} else if c.Granted >= r.Since {
			c.Granted = r.At
			n.Cache.Renew(c)
		}
	}
}

func (n *node) keep(c consistency.Copy) {
	if !n.Cache.Renew(c) {
		return
	}
	source := n.SourceOf(c.Item)
	if n.received[source] == nil {
		n.received[source] = map[sim.Item]struct{}{}
	}
	n.received[source][c.Item] = struct{}{}
}
