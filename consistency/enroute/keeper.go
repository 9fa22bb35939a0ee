package enroute

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

// keeper is a node of CacheData, CachePath or HybridCache.
type keeper struct {
	node
	lifetime time.Duration
	// consider is the scheme's rule for a passing item that the node has no interest in yet.
	consider func(*keeper, passing)
	// interest holds the expiry of each cached item, for one more lifetime.
	interest lapse.Map[sim.Item, sim.Time]
	demand   lapse.Map[sim.Item, demand]
}

// passing is a reply that a node forwards.
type passing struct {
	Reply
	// sender sent it so many hops ago.
	sender sim.NodeID
	hops   int
}

// demand is who has lately sent requests for an item through a node.
type demand struct {
	asker   sim.NodeID
	several bool
}

func newKeeper(base *consistency.Node, lifetime time.Duration, overhear bool, consider func(*keeper, passing)) *keeper {
	n := &keeper{node: node{Node: base}, lifetime: lifetime, consider: consider}
	n.pending = consistency.NewPending(base, func(q consistency.Query, attempt int) { n.ask(q, attempt, false) })
	if overhear {
		n.Intercept(actors.Hooks{Overhear: n.overhear})
	}
	return n
}

func (n *keeper) Receive(e actors.Envelope) {
	switch m, isReply := e.Message.(Reply); {
	case !isReply:
		n.receive(e)
	case m.Asker == n.ID():
		n.keep(m.Copy, consistency.Asked)
		n.answer(m.Copy, m.AsOf, m.From)
	default:
		n.forward(passing{m, e.From, e.Hops})
		n.Send(m.Asker, m)
	}
}

func (n *keeper) Relay(e actors.Envelope, _ sim.NodeID) bool {
	switch m := e.Message.(type) {
	case Request:
		d, known := n.demand.Live(m.Item, n.Now())
		n.demand.Put(m.Item, demand{m.Asker, known && (d.several || d.asker != m.Asker)}, n.Now(), n.Now().Add(n.lifetime))
		return !n.intercept(e, m)
	case Divert:
		return !n.serve(e, m.Request)
	case Reply:
		n.forward(passing{m, e.From, e.Hops})
	}
	return true
}

func (n *keeper) forward(p passing) {
	if n.interested(p.Item) {
		n.keep(p.Copy, consistency.Forwarded)
	} else {
		n.consider(n, p)
	}
	n.answer(p.Copy, p.AsOf, p.From)
}

// interested reports whether the node holds an item, or did until it expired a lifetime ago at most.
func (n *keeper) interested(item sim.Item) bool {
	expires, ok := n.interest.Live(item, n.Now())
	return ok && (expires <= n.Now() || n.Cache.Version(item) != sim.NoVersion)
}

func (n *keeper) popular(item sim.Item) bool {
	d, _ := n.demand.Live(item, n.Now())
	return d.several
}

func (n *keeper) room() int {
	n.expiries.drop(n.Cache, n.Now())
	return n.Cache.Free()
}

func (n *keeper) keep(c consistency.Copy, why consistency.Why) {
	n.store(c, why)
	if held, ok := n.Cache.Peek(c.Item); ok {
		n.interest.Put(c.Item, held.Expires, n.Now(), held.Expires.Add(n.lifetime))
	}
}

// keepPath notes that the asker will have a copy, if it is nearer than the source by enough hops.
func (n *keeper) keepPath(p passing, minSaving int) {
	toAsker, askerKnown := n.Hops(p.Asker)
	toSource, sourceKnown := p.hops, true
	if source := n.SourceOf(p.Item); p.sender != source {
		toSource, sourceKnown = n.Hops(source)
	}
	if askerKnown && sourceKnown && toSource-toAsker >= minSaving {
		n.learnPath(p.Item, path{p.Asker, toAsker, p.Version, p.Expires})
	}
}
