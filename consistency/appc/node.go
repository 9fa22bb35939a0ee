package appc

import (
	"slices"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
	"github.com/hopcache/hopcache/sim/ordered"
)

// node is a caching node, Algorithm 3. Any node can do a head's work as well: one without a
// cluster does it for itself, and a former head finishes what it began.
type node struct {
	*consistency.Node
	params   *scheme
	level    consistency.Level
	cluster  *cluster.Node
	pending  *consistency.Pending
	headless lapse.Map[sim.Item, Request] // requests that wait for a head

	windows  ordered.Map[sim.NodeID, window] // by source
	access   lapse.Map[sim.Item, demand]
	renewing lapse.Map[sim.Item, sim.Time] // the expiry that a Renew under way is to extend
	// custody holds, as bare copies, the versions whose invalidation will be sent to this node.
	custody lapse.Map[sim.Item, consistency.Copy]
	served  *consistency.Grants // copies given to caching nodes, at level strong
	lent    *consistency.Grants // custody given to other heads
	owed    *consistency.Grants // nodes that are to get an item's next version
	// kept has the items that are in the cache only for members that are away.
	kept ordered.Map[sim.Item, struct{}]

	holdings []cluster.Holding // as last told; they mostly stay the same from one hello to the next
	swept    sim.Time
}

// newNode returns a node that has yet to start its clustering.
func newNode(params *scheme, base *consistency.Node, level consistency.Level) *node {
	ctx := base.Context
	n := &node{
		Node: base, params: params, level: level,
		served: consistency.NewGrants(ctx), lent: consistency.NewGrants(ctx), owed: consistency.NewGrants(ctx),
	}
	n.pending = consistency.NewPending(base, n.ask)
	return n
}

// KeepsCache lets the copies outlast a fault of the kind reboot.
func (*node) KeepsCache() {}

func (n *node) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Query:
		n.query(m)
	case Reply:
		n.accept(m)
	case Refresh:
		if slices.Contains(m.To, n.ID()) {
			n.store(m.Copy)
		}
	case Fetch:
		n.fetch(e.From, m.Lookup)
	case Drop:
		n.drop(e.From, m)
	case cluster.Returned:
		n.checkCache(m)
	case cluster.Joined:
		n.joined()
	default:
		n.receiveAsHead(e)
	}
}

func (n *node) Tables() []actors.Table { return n.cluster.Tables() }

func (n *node) Holdings() []cluster.Holding {
	valid := n.Cache.AppendValid(make([]consistency.Copy, 0, 20), n.Now())
	if slices.EqualFunc(valid, n.holdings, func(c consistency.Copy, h cluster.Holding) bool { return holdingOf(c) == h }) {
		return n.holdings
	}
	n.holdings = slices.Grow([]cluster.Holding(nil), len(valid))
	for _, c := range valid {
		n.holdings = append(n.holdings, holdingOf(c))
	}
	return n.holdings
}

func holdingOf(c consistency.Copy) cluster.Holding {
	return cluster.Holding{Item: c.Item, Version: c.Version, Expires: c.Expires}
}

func (n *node) isMember() bool { return n.cluster.Head() != sim.Nobody && !n.cluster.IsHead() }

func (n *node) query(q consistency.Query) {
	n.kept.Delete(q.Item)
	if !n.AnswerFromCache(q) {
		n.pending.Add(q)
	} else if !n.isMember() {
		n.countAccess(q.Item)
	}
}

func (n *node) ask(q consistency.Query, attempt int) {
	n.submit(Request{Item: q.Item, Has: n.Cache.Version(q.Item), Attempt: attempt})
}

// submit sends a request to the head. A node without one asks the source if it knows the way, and
// otherwise waits for the election.
func (n *node) submit(request Request) {
	switch {
	case n.isMember():
		n.cluster.AwaitReply()
		n.SendDirect(n.cluster.Head(), request)
	case n.cluster.IsHead() || n.hasRoute(n.SourceOf(request.Item)):
		n.request(n.ID(), request)
	default:
		if _, waits := n.headless.Live(request.Item, n.Now()); !waits {
			n.headless.Put(request.Item, request, n.Now(), n.Now().Add(n.Timeout))
		}
	}
}

func (n *node) joined() {
	waiting := n.headless
	n.headless = lapse.Map[sim.Item, Request]{}
	for _, item := range waiting.Keys(n.Now()) {
		request, _ := waiting.Get(item)
		n.submit(request)
	}
}

func (n *node) accept(m Reply) {
	n.kept.Delete(m.Item)
	c := n.Cache.Complete(m.Copy)
	n.store(c)
	n.pending.Answer(c, m.AsOf, m.From)
}

// store keeps a copy. One from before the node started does not serve: the node may have
// acknowledged its invalidation, and forgotten that in a crash.
func (n *node) store(c consistency.Copy) { n.storeAs(c, 0) }

func (n *node) storeAs(c consistency.Copy, why consistency.Why) {
	if c.Granted < n.Booted() {
		c = c.Until(0)
	}
	n.Cache.Store(c, why)
}

func (n *node) fetch(head sim.NodeID, l Lookup) {
	if c, ok := n.Cache.Serve(l.Item, n.Now()); ok {
		n.SendDirect(head, Found{c.For(l.Has), n.Now(), l})
	} else {
		n.SendDirect(head, Miss{l})
	}
}

func (n *node) drop(head sim.NodeID, m Drop) {
	n.invalidate(m.Item, m.Version)
	if n.level == consistency.Strong {
		n.reach(head, Dropped(m))
	}
}

func (n *node) invalidate(item sim.Item, version sim.Version) {
	n.Cache.Invalidate(item, version, n.Now(), n.Now().Add(n.params.TTLMax))
}

// hasRoute reports whether a message would get on its way without a route search. A search costs
// a transmission at most nodes of the network. If every node began one when it lacked a head or
// lost a neighbour, a busy channel would make itself busier until nothing got through.
func (n *node) hasRoute(to sim.NodeID) bool {
	_, known := n.Hops(to)
	return known
}

// sendIfRouted is for a message that a retry will make up for.
func (n *node) sendIfRouted(to sim.NodeID, message sim.Message) {
	if n.hasRoute(to) {
		n.Send(to, message)
	}
}

// reach spares the route search for a node that is still a neighbour.
func (n *node) reach(to sim.NodeID, message sim.Message) {
	if n.cluster.Hears(to) {
		n.SendDirect(to, message)
	} else {
		n.Send(to, message)
	}
}
