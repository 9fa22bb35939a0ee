package appc

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

type cbcct struct {
	Period   time.Duration `key:"period" default:"10s" min:"100ms" max:"24h" help:"Time between a source's pushes to a head"`
	Lifetime time.Duration `key:"lifetime" default:"18s" min:"1ms" help:"Lifetime of a copy"`
	Overhear bool          `key:"overhear" help:"Whether nodes keep the copies that they overhear"`

	Cluster cluster.Params `key:"/cluster"`
}

// NewCBCCT returns the scheme "cbcct", the Cluster Based Cooperative Caching Technique. It finds
// copies as APPC does, but has no invalidations and no renewals in advance: the source pushes what
// has changed to all heads, periodically.
func NewCBCCT() consistency.Scheme { return consistency.Defaults[cbcct]() }

func (*cbcct) Name() string { return "cbcct" }
func (*cbcct) Summary() string {
	return "Cluster Based Cooperative Caching Technique: the source pushes changes to all cluster heads periodically"
}

// Promise rests on the lifetime alone: a push may be lost, but no copy outlives its grant by more.
func (s *cbcct) Promise(r consistency.Requirement) consistency.Promise {
	if s.Lifetime <= r.Delta {
		return consistency.PromiseDelta
	}
	return consistency.PromiseNone
}

// Enrol tells a source that the sender is a head, for CBCCT's pushes. A Pull does so too.
type Enrol struct{}

// Size implements sim.Message.
func (Enrol) Size() int { return word }

// Resign answers a push to a node that has become a member, and stops further ones.
type Resign struct{}

// Size implements sim.Message.
func (Resign) Size() int { return word }

// A head enrols anew after enrolEvery periods. The source waits for one lost Enrol before it stops.
const (
	enrolEvery = 2
	enrolLasts = 2*enrolEvery + 1
)

type cbcctNode struct {
	*node
	period   time.Duration
	enrolled lapse.Map[sim.NodeID, struct{}]
}

func (s *cbcct) Node(base *consistency.Node) actors.Behavior {
	lookups := &scheme{TTLMin: s.Lifetime, TTLMax: s.Lifetime, RateWindow: s.Period}
	n := &cbcctNode{node: newNode(lookups, base, consistency.Weak), period: s.Period}
	n.cluster = cluster.Start(base.Context, &s.Cluster, n)
	n.Every(s.Cluster.HelloInterval, n.enrol)
	if s.Overhear {
		n.Intercept(actors.Hooks{Overhear: n.overhear})
	}
	return n
}

// overhear keeps the answers to other nodes' lookups, which is safe because they expire by themselves. It
// leaves out pushes, or neighbouring clusters would keep each other's unread copies alive.
func (n *cbcctNode) overhear(e *actors.Envelope, _ sim.NodeID) bool {
	var heard Reply
	switch m := sim.Unwrap(e.Message).(type) {
	case Reply:
		heard = m
	case Grant:
		heard = Reply{m.Copy, m.Granted, consistency.FromSource}
	case Found:
		heard = Reply{m.Copy, m.AsOf, consistency.FromPeer}
	case Lend:
		heard = Reply{m.Copy, m.AsOf, consistency.FromPeer}
	}
	if heard.ValidAt(n.Now()) {
		n.accept(heard)
	}
	return true
}

func (n *cbcctNode) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case cluster.Returned: // the cache check is APPC's
		return
	case Push:
		if n.isMember() {
			n.enrolled.Delete(e.From)
			n.Send(e.From, Resign{})
		}
		if !n.inUse(m.Item) {
			e.Message = Push{m.Until(n.lastExpiry(m.Item))}
		}
	}
	n.node.Receive(e)
}

// lastExpiry returns when the cluster's copies of an item run out. A push brings an unread copy up
// to date, but only until then, or it would live for as long as the item changes.
func (n *cbcctNode) lastExpiry(item sim.Item) sim.Time {
	for _, h := range n.cluster.Summary() {
		if h.Item == item {
			return h.Expires
		}
	}
	return 0
}

// HandOver passes on which items are in use. The successor enrols by itself.
func (n *cbcctNode) HandOver(sim.NodeID) sim.Message { return pendingWork{Access: n.giveUpDemand()} }

// enrol signs a head up with the sources of the items in its cluster.
func (n *cbcctNode) enrol() {
	if !n.cluster.IsHead() {
		return
	}
	for _, h := range n.cluster.Summary() {
		source := n.SourceOf(h.Item)
		if _, ok := n.enrolled.Live(source, n.Now()); !ok {
			n.enrolled.Put(source, struct{}{}, n.Now(), n.Now().Add(enrolEvery*n.period))
			n.Send(source, Enrol{})
		}
	}
}

type cbcctSource struct {
	*consistency.Source
	params   *cbcct
	backbone *cluster.Source
	heads    map[sim.NodeID]sim.Time       // until when each is enrolled
	changed  lapse.Map[sim.Item, sim.Time] // the last commit of each item, while a head may lack it
}

func (s *cbcct) Source(base *consistency.Source) actors.Behavior {
	return &cbcctSource{Source: base, params: s, backbone: cluster.StartSource(base.Context, &s.Cluster), heads: map[sim.NodeID]sim.Time{}}
}

func (s *cbcctSource) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Update:
		s.Commit(m.Item)
		s.changed.Put(m.Item, s.Now(), s.Now(), s.Now().Add(2*s.params.Period))
	case Pull:
		s.enrol(e.From)
		s.Send(e.From, Grant{s.Copy(m.Item, s.params.Lifetime).For(m.Has), m.Asker})
	case Enrol:
		s.enrol(e.From)
	case Resign:
		if _, known := s.heads[e.From]; known {
			s.heads[e.From] = 0
		}
	default:
		s.backbone.Receive(e)
	}
}

// turns is the number of parts into which a period is cut. Each item has its turn in one of them,
// because all changes at once would overflow the radio's queue.
const turns = 20

// enrol starts a head's pushes. The first period looks one back, to cover the copies that the head
// has inherited.
func (s *cbcctSource) enrol(head sim.NodeID) {
	_, known := s.heads[head]
	if s.heads[head] = s.Now().Add(enrolLasts * s.params.Period); known {
		return
	}
	var timer *actors.Timer
	turn, last := s.Rand().IntN(turns), slices.Repeat([]sim.Time{s.Now().Add(-s.params.Period)}, turns)
	timer = s.Every(s.params.Period/turns, func() {
		if s.Now() >= s.heads[head] {
			timer.Stop()
			delete(s.heads, head)
			return
		}
		s.pushChanges(head, turn, last[turn])
		last[turn], turn = s.Now(), (turn+1)%turns
	})
}

func (s *cbcctSource) pushChanges(head sim.NodeID, turn int, since sim.Time) {
	for _, item := range s.changed.Keys(s.Now()) {
		if at, _ := s.changed.Get(item); at >= since && int(item)/s.Sources%turns == turn {
			s.Send(head, Push{s.Copy(item, s.params.Lifetime)})
		}
	}
}
