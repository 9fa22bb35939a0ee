package coacs

import (
	"slices"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// node asks for its user, caches some items, and may be a directory as well.
type node struct {
	*consistency.Node
	params    *overlay
	pending   *consistency.Pending
	roster    *roster
	keeper    *keeper
	directory *directory // nil unless it is one
	firewall  *firewall  // nil if the scheme has none
	// subscribed says that sources keep a record of caching nodes, and must hear when one is struck off.
	subscribed bool
	// requests counts those that the node has sent for its user, and replies those that came back.
	requests, replies int
}

func newNode(base *consistency.Node, params *overlay, newUpkeep func(*keeper) upkeep) *node {
	n := &node{Node: base, params: params}
	n.pending = consistency.NewPending(base, n.ask)
	n.roster = newRoster(n)
	n.keeper = newKeeper(n, newUpkeep)
	return n
}

func (n *node) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Query:
		n.pending.Add(m)
	case Reply:
		n.replied(m)
	case Bid, Announce, Resign:
		n.roster.receive(e)
	case Request, Claim, Delete, Check, Alive:
		n.asDirectory(e)
	case actors.Reconnected:
		n.roster.listen()
		n.keeper.receive(e)
	default:
		n.keeper.receive(e)
	}
}

// asDirectory passes on a request that was sent before its sender heard of the resignation.
func (n *node) asDirectory(e actors.Envelope) {
	if n.directory != nil {
		n.directory.receive(e)
	} else if r, ok := e.Message.(Request); ok {
		n.passOn(r.via(n.ID()))
	}
}

// ask gives the directories one try to find a copy. The first retry only travels through the
// nearest, which has a route to the source more often than this node; later ones need no directory.
func (n *node) ask(q consistency.Query, attempt int) {
	r := Request{Item: q.Item, Trail: []sim.NodeID{n.ID()}, Sent: n.Now(), Bypass: attempt > 0}
	if attempt == 0 && !n.keeper.holds(q.Item) {
		n.Cache.Miss(q.Item)
	}
	switch nearest, known := n.roster.nearest(nil); {
	case attempt == 0 && n.keeper.holds(q.Item):
		n.keeper.take(r)
	case known && attempt < 2:
		n.requests++
		n.Send(nearest, r)
	default:
		n.requests++
		r.Bypass = true
		n.Send(n.SourceOf(q.Item), r)
	}
}

// merit is what the node bids in an election: its energy, and how well its transmissions have fared
// (section 4.4). It starts with some successes to its credit, so that one loss does not decide.
func (n *node) merit() float64 {
	const credit = 10
	return n.Energy() * min(1, float64(n.replies+credit)/float64(n.requests+credit))
}

// passOn sends a request to the nearest directory that has not seen it, or else to the source.
func (n *node) passOn(r Request) {
	if next, ok := n.roster.nearest(r.Trail[1:]); ok && !r.Bypass && !r.DontCache {
		n.Send(next, r)
	} else {
		n.Send(n.SourceOf(r.Item), r)
	}
}

func (r Request) via(directory sim.NodeID) Request {
	r.Trail = append(slices.Clip(r.Trail), directory)
	return r
}

func (n *node) replied(r Reply) {
	switch {
	case r.Trail[0] != n.ID():
		sendBack(n.Context, r)
	case r.Correction:
		n.Count("corrections")
	default:
		n.replies++
		n.pending.Answer(r.Copy, r.Served, r.From)
		if r.Keep {
			n.keeper.adopt(r.Edition, r.Replica)
		}
	}
}

// sendBack sends a reply to the asker if there is a route, and otherwise as far back along the
// request's trail as there is one. Nearly every pair of a caching node and an asker is new, and a
// route search for each would saturate the channel.
func sendBack(ctx *actors.Context, r Reply) {
	if i := slices.Index(r.Trail, ctx.ID()); i >= 0 {
		r.Trail = r.Trail[:max(i, 1)]
	}
	if i := slices.IndexFunc(r.Trail, func(id sim.NodeID) bool { _, known := ctx.Hops(id); return known }); i >= 0 {
		r.Trail = r.Trail[:i+1]
	}
	ctx.Send(r.Trail[len(r.Trail)-1], r)
}

// Tables implements actors.Inspector.
func (n *node) Tables() []actors.Table {
	tables := []actors.Table{n.roster.table(), n.keeper.table()}
	if n.directory != nil {
		tables = append(tables, n.directory.table())
	}
	return tables
}
