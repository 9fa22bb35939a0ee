package consistency

import (
	"slices"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/sim"
)

// Arrival is how a copy came to a cache. It describes the last message that carried the copy. Where
// nodes pass a copy on in messages of their own, as APPC's heads and ripple's nodes do, the hops
// count from the last such node.
type Arrival struct {
	Why Why
	// FromSource is set if the item's source sent that message.
	FromSource bool
	// Hops is the number of transmissions that brought it. The wire to an access point that caches counts as one.
	Hops int
	// HopsLeft is how far a message that the node forwards has yet to go, or 1 if its routing does not
	// know. It is 0 for any other.
	HopsLeft int
}

// Why is the reason for which a copy came. Of several that apply, the first below counts.
type Why uint8

// The reasons. A cache that belongs to no node knows none, and has 0.
const (
	// Asked is a copy that the node's user waits for.
	Asked Why = iota + 1
	// Fetched is one that a [Node.Fetch] waits for.
	Fetched
	// Forwarded is one that the node passes on to another.
	Forwarded
	// Overheard is one that passed between other nodes.
	Overheard
	// Pushed is any other: an update, a peer's gift, or a reply that nobody waits for any more.
	Pushed
)

func (w Why) String() string {
	if w < Asked || w > Pushed {
		return "unknown"
	}
	return [...]string{Asked: "asked", Fetched: "fetched", Forwarded: "forwarded", Overheard: "overheard", Pushed: "pushed"}[w]
}

// openQuery is a query that the node has received. It lasts through the instant of its answer, since
// a scheme may answer first and store the copy then.
type openQuery struct {
	Query
	until sim.Time
}

// informRules makes the node tell its cache's rules how copies arrive.
func (n *Node) informRules() {
	n.Cache.rules.node = n
	n.Intercept(actors.Hooks{Receive: n.noteQuery})
}

func (n *Node) noteQuery(e *actors.Envelope, _ sim.NodeID) bool {
	if q, isQuery := e.Message.(Query); isQuery {
		n.open = slices.DeleteFunc(n.open, func(o openQuery) bool { return o.until < n.Now() })
		n.open = append(n.open, openQuery{q, q.Issued.Add(n.Timeout)})
	}
	return true
}

func (n *Node) noteAnswer(q Query) {
	for i, o := range n.open {
		if o.Query == q {
			n.open[i].until = min(o.until, n.Now())
		}
	}
}

// waitsFor reports whether a query for an item is open: a fetch, or else one of the user's.
func (n *Node) waitsFor(item sim.Item, fetch bool) bool {
	return slices.ContainsFunc(n.open, func(o openQuery) bool { return o.Item == item && o.Fetch == fetch && o.until >= n.Now() })
}

// arrival describes a copy by the message that is being handled. stated is the scheme's own reason, or 0.
func (n *Node) arrival(item sim.Item, stated Why) Arrival {
	p := n.device().Passage()
	a := Arrival{FromSource: p.From == n.SourceOf(item), Hops: p.Hops}
	if a.FromSource && n.cameOverWire(p.Relayed) {
		a.Hops++
	}
	switch {
	case n.waitsFor(item, false):
		a.Why = Asked
	case n.waitsFor(item, true):
		a.Why = Fetched
	case p.Overheard:
		a.Why = Overheard
	case stated != 0:
		a.Why = stated
	case p.Relayed:
		a.Why = Forwarded
	default:
		a.Why = Pushed
	}
	if p.Relayed {
		a.HopsLeft, _ = n.Hops(p.To)
	}
	if p.Relayed || a.Why == Forwarded {
		a.HopsLeft = max(a.HopsLeft, 1)
	}
	return a
}

// cameOverWire reports whether a source's message has left the wire at an access point that caches. Its hops
// then leave the wire out, unless it was for that access point itself.
func (n *Node) cameOverWire(relayed bool) bool {
	first := n.FirstAccessPoint
	isPoint := first <= n.ID() && int(n.ID()-first) < n.AccessPoints
	return first != 0 && (relayed || !isPoint)
}

func (n *Node) device() *device.Device { return (*device.Device)(n.Context) }
