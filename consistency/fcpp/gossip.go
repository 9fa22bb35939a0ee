package fcpp

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

type gossip struct {
	Params   params        `key:"/fcpp"`
	Period   time.Duration `key:"period" default:"5s" min:"1ms" help:"Time between a node's digests of versions"`
	Radius   int           `key:"radius" default:"1" min:"1" max:"64" help:"Hops that a digest travels"`
	Peers    int           `key:"peers" default:"3" max:"1000" help:"Number of nearest peers to which a node passes an invalidation or new data"`
	Interest time.Duration `key:"interest" default:"30s" help:"How long after its last query for an item a node takes part in the gossip on it"`
}

// NewGossip returns the scheme "fcpp-gossip". Scenario keys fcpp.* and fcpp-gossip.* set its parameters.
func NewGossip() consistency.Scheme { return consistency.Defaults[gossip]() }

func (*gossip) Name() string { return "fcpp-gossip" }

func (*gossip) Summary() string {
	return "As fcpp, and caching nodes pass versions, invalidations and data to their nearest peers"
}

func (g *gossip) Promise(r consistency.Requirement) consistency.Promise { return g.Params.promise(r) }

func (g *gossip) Source(s *consistency.Source) actors.Behavior {
	return newSource(s, g.Params.terms(s.Requirement))
}

func (g *gossip) Ignores(r consistency.Requirement) map[string]string { return g.Params.ignored(r) }

func (g *gossip) Node(base *consistency.Node) actors.Behavior {
	n := &gossiper{node: newNode(base, g.Params.terms(base.Requirement)), params: g}
	n.Every(g.Period, n.sendDigest)
	return n
}

// digestItems keeps a digest within one frame.
const digestItems = 50

// gossiper is a node with the additions of section III.D.
type gossiper struct {
	*node
	params *gossip
	peers  peers
	wanted lapse.Map[sim.Item, struct{}]
	// expected holds the versions that a peer has been asked for, so that no second one is.
	expected lapse.Map[sim.Item, sim.Version]
}

func (n *gossiper) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Query:
		n.wanted.Put(m.Item, struct{}{}, n.Now(), n.Now().Add(n.params.Interest))
		n.query(m)
	case Grant:
		had := n.Cache.Version(m.Item)
		n.granted(m.Copy)
		n.spread(m.Item, had, e.From)
	case Invalidate:
		n.warn(m, e.From)
		n.node.Receive(e)
	case Warn:
		n.warn(Invalidate(m), e.From)
		n.invalidate(Invalidate(m))
	case Digest:
		n.compare(e, m)
	case Probe:
		n.probed(e, m)
	case Report:
		if c := n.passable(m.Item); c.ValidAt(n.Now()) && c.Version > m.Has {
			n.tell(e.From, e.Hops, Share{c})
		}
	case Share:
		n.shared(e.From, m.Copy)
	}
}

func (n *gossiper) Tables() []actors.Table { return []actors.Table{n.peers.table(n.Now())} }

// tell spares the route search for a neighbour.
func (n *gossiper) tell(to sim.NodeID, hops int, message sim.Message) {
	if hops == 1 {
		n.SendDirect(to, message)
	} else {
		n.Send(to, message)
	}
}

// passable returns the node's copy as a peer may have it.
func (n *gossiper) passable(item sim.Item) consistency.Copy {
	c, held := n.Cache.Peek(item)
	if !held {
		return consistency.Copy{Item: item, Version: sim.NoVersion}
	}
	return c.Until(c.Granted.Add(n.params.Params.passable(n.Requirement)))
}

func (n *gossiper) sendDigest() {
	items := n.wanted.Keys(n.Now())
	if len(items) == 0 {
		return
	}
	digest := Digest{make([]consistency.Copy, min(len(items), digestItems))} // no spare room: peers keep it
	first := 0
	if len(items) > digestItems {
		first = n.Rand().IntN(len(items))
	}
	for i := range digest.Copies {
		c := n.passable(items[(first+i)%len(items)])
		digest.Copies[i] = c.For(c.Version)
	}
	if n.params.Radius == 1 {
		n.Broadcast(digest)
	} else {
		n.Flood(digest, n.params.Radius)
	}
}

// compare takes a later expiry for the node's own version, drops an older version, and asks for
// data that is worth having.
func (n *gossiper) compare(e actors.Envelope, m Digest) {
	const missedDigests = 3
	n.peers.heard(e, m, n.Now(), n.Now().Add(missedDigests*n.params.Period))
	for _, theirs := range m.Copies {
		n.learn(theirs.Item, theirs.Version)
		n.Cache.Put(theirs)
		if theirs.ValidAt(n.Now()) && n.has(theirs.Item, theirs.Version) < theirs.Version {
			n.probed(e, Probe{theirs.Item, theirs.Version})
		}
	}
}

// learn takes in that a version exists, which makes up for a missed invalidation.
func (n *gossiper) learn(item sim.Item, version sim.Version) {
	if held := n.Cache.Version(item); held != sim.NoVersion && held < version {
		n.Cache.Invalidate(item, version-1, n.Now(), n.Now().Add(n.terms.longest))
	}
}

// has returns the version to report to a peer that offers one: that same one, if it is of no use.
func (n *gossiper) has(item sim.Item, offered sim.Version) sim.Version {
	if _, wanted := n.wanted.Live(item, n.Now()); !wanted || n.Cache.Outdated(consistency.Copy{Item: item, Version: offered}) {
		return max(offered, n.Cache.Version(item))
	}
	if expected, ok := n.expected.Live(item, n.Now()); ok {
		return max(expected, n.Cache.Version(item))
	}
	return n.Cache.Version(item)
}

func (n *gossiper) probed(e actors.Envelope, m Probe) {
	n.learn(m.Item, m.Version)
	has := n.has(m.Item, m.Version)
	if has < m.Version {
		n.expected.Put(m.Item, m.Version, n.Now(), n.Now().Add(n.Retry))
	}
	n.tell(e.From, e.Hops, Report{m.Item, has})
}

func (n *gossiper) shared(from sim.NodeID, c consistency.Copy) {
	had := n.Cache.Version(c.Item)
	n.Cache.Put(c)
	n.allowance.earn(n.pending.Offer(c, consistency.FromPeer))
	n.spread(c.Item, had, from)
}

// spread offers a version that is new to this node to the nearest peers that may lack it.
func (n *gossiper) spread(item sim.Item, had sim.Version, from sim.NodeID) {
	c := n.passable(item)
	if c.Version <= had || !c.ValidAt(n.Now()) {
		return
	}
	behind := func(v sim.Version) bool { return v < c.Version }
	for _, p := range n.peers.nearest(n.params.Peers, item, from, n.Now(), behind) {
		n.tell(p.id, p.hops, Probe{item, c.Version})
	}
}

// warn passes on an invalidation that ends a valid copy here. It therefore stops at nodes that
// knew already.
func (n *gossiper) warn(m Invalidate, from sim.NodeID) {
	if c, _ := n.Cache.Peek(m.Item); !c.ValidAt(n.Now()) || c.Version > m.Version {
		return
	}
	affected := func(v sim.Version) bool { return v != sim.NoVersion && v <= m.Version }
	for _, p := range n.peers.nearest(n.params.Peers, m.Item, from, n.Now(), affected) {
		n.tell(p.id, p.hops, Warn(m))
	}
}
