package enroute

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

// node is the search for a copy, which the whole family shares: a valid copy answers a request, a
// path diverts it, and otherwise it goes on to the source. The schemes differ in what they keep.
type node struct {
	*consistency.Node
	pending  *consistency.Pending
	paths    lapse.Map[sim.Item, path]
	expiries expiries
}

// path is the way to another node's copy.
type path struct {
	holder  sim.NodeID
	hops    int
	version sim.Version
	expires sim.Time
}

// KeepsCache lets the copies outlast a fault of the kind reboot.
func (*node) KeepsCache() {}

// receive handles all but replies.
func (n *node) receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Query:
		if !n.AnswerFromCache(m) {
			n.pending.Add(m)
		}
	case Divert:
		if !n.serve(e, m.Request) {
			back(n.Context, e, Miss(m))
		}
	case Miss:
		n.missed(e.From, m.Request)
	case actors.Unreachable:
		n.unreachable(m)
	}
}

func (n *node) Tables() []actors.Table {
	table := actors.Table{Name: "paths"}
	for _, item := range n.paths.Keys(n.Now()) {
		if p, ok := n.pathTo(item); ok {
			table.Rows = append(table.Rows, actors.Row{Item: item, Node: p.holder, Until: p.expires})
		}
	}
	return []actors.Table{table}
}

// ask sends the node's own request. A retry goes straight, in case a diversion is what failed.
func (n *node) ask(q consistency.Query, attempt int, register bool) {
	if m := (Request{q.Item, n.ID(), attempt > 0, register}); !n.divert(m) {
		n.Send(n.SourceOf(q.Item), m)
	}
}

// intercept reports whether a request that the node is to forward ends here.
func (n *node) intercept(e actors.Envelope, m Request) bool { return n.serve(e, m) || n.divert(m) }

func (n *node) serve(e actors.Envelope, m Request) bool {
	c, ok := n.Cache.Serve(m.Item, n.Now())
	if !ok {
		return false
	}
	respond(n.Context, e, Reply{c, m.Asker, n.Now(), consistency.FromPeer})
	if m.Register {
		n.Send(n.SourceOf(m.Item), Register{m.Item, m.Asker})
	}
	return true
}

// respond sends a reply to its asker. If that would need a route search, it goes by way of the
// node that passed the request on.
func respond(ctx *actors.Context, request actors.Envelope, m Reply) {
	if _, known := ctx.Hops(m.Asker); known && m.Asker != request.From {
		ctx.Send(m.Asker, m)
	} else {
		back(ctx, request, m)
	}
}

func back(ctx *actors.Context, e actors.Envelope, message sim.Message) {
	reach(ctx, e.From, e.Hops, message)
}

// reach spares the route search for a neighbour.
func reach(ctx *actors.Context, to sim.NodeID, hops int, message sim.Message) {
	if hops == 1 {
		ctx.SendDirect(to, message)
	} else {
		ctx.Send(to, message)
	}
}

func (n *node) pathTo(item sim.Item) (path, bool) {
	p, ok := n.paths.Get(item)
	return p, ok && n.Now() < p.expires
}

// learnPath keeps one path an item: to the newest version, and then the nearest copy.
func (n *node) learnPath(item sim.Item, p path) {
	if old, ok := n.pathTo(item); !ok || p.version > old.version || p.version == old.version && p.hops <= old.hops {
		n.paths.Put(item, p, n.Now(), p.expires)
	}
}

// divert does not use a path that the source has since come as near as.
func (n *node) divert(m Request) bool {
	p, ok := n.pathTo(m.Item)
	if !ok || m.Straight || p.holder == m.Asker {
		return false
	}
	if hops, known := n.Hops(p.holder); known {
		p.hops = hops
	}
	if hops, known := n.Hops(n.SourceOf(m.Item)); known && hops <= p.hops {
		return false
	}
	reach(n.Context, p.holder, p.hops, Divert{m})
	return true
}

func (n *node) missed(holder sim.NodeID, m Request) {
	if p, ok := n.paths.Get(m.Item); ok && p.holder == holder {
		n.paths.Delete(m.Item)
	}
	m.Straight = true
	n.Send(n.SourceOf(m.Item), m)
}

func (n *node) unreachable(m actors.Unreachable) {
	switch lost := m.Message.(type) {
	case Divert:
		n.missed(m.To, lost.Request)
	case Reply, Miss: // a user waits, so it is worth a route search
		n.Send(m.To, lost)
	}
}

// answer gives a copy to the node's own queries that wait for it.
func (n *node) answer(c consistency.Copy, asOf sim.Time, from consistency.Origin) {
	n.pending.Offer(c, from)
	n.pending.Answer(c, asOf, from)
}

// store keeps a copy that is valid, and reports whether it is news.
func (n *node) store(c consistency.Copy, why consistency.Why) bool {
	held, _ := n.Cache.Peek(c.Item)
	if !c.ValidAt(n.Now()) {
		return false
	}
	n.expiries.drop(n.Cache, n.Now())
	kept, _ := n.Cache.Store(c, why)
	if !kept {
		return false
	}
	if c.Version > held.Version || c.Expires > held.Expires {
		n.expiries.add(c)
	}
	return !held.ValidAt(n.Now()) || c.Version > held.Version
}
