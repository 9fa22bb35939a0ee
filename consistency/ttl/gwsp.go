package ttl

import (
	"cmp"
	"slices"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
	"github.com/hopcache/hopcache/sim/portable"
)

// NewGWSP returns the scheme "gwsp": "ttr" with selective push.
func NewGWSP() consistency.Scheme { return consistency.Defaults[gwsp]() }

type gwsp struct {
	Threshold  float64       `key:"threshold" default:"0.5" max:"1" when:"updates" help:"Γ: an update is pushed if the chance that it serves a query is above this, and the chance of a further update below it"`
	RateWindow time.Duration `key:"rate_window" default:"5min" min:"1ms" max:"24h" when:"updates" help:"Time over which query and update rates are averaged"`
	Overhear   bool          `key:"overhear" help:"Whether nodes keep the copies that they overhear"`
}

func (*gwsp) Name() string { return "gwsp" }

func (*gwsp) Summary() string {
	return "Greedy Walk-Based Selective Push: as ttr, and an update visits the nodes that are likely to use it"
}

func (*gwsp) Promise(consistency.Requirement) consistency.Promise { return consistency.PromiseDelta }

func (g *gwsp) Node(base *consistency.Node) actors.Behavior {
	n := &pushedNode{queries: consistency.NewRates(base.Context, g.RateWindow), walker: walker{ctx: base.Context, setup: base.Setup}}
	n.node = newNode(base, g.Overhear, func(item sim.Item) Request {
		return Request{item, n.Cache.Version(item), n.queries.PerSecond(item)}
	})
	return n
}

func (g *gwsp) Source(s *consistency.Source) actors.Behavior {
	return &pushingSource{
		Source: s, threshold: g.Threshold,
		updates: consistency.NewRates(s.Context, g.RateWindow), walker: walker{ctx: s.Context, setup: s.Setup},
	}
}

type pushedNode struct {
	*node
	queries *consistency.Rates
	walker  walker
	// passedOn is the last version of an item whose walk this node has continued.
	passedOn lapse.Map[sim.Item, sim.Version]
}

func (n *pushedNode) Receive(e actors.Envelope) {
	n.node.Receive(e)
	switch m := e.Message.(type) {
	case consistency.Query:
		n.queries.Add(m.Item)
	case Push:
		n.Send(e.From, PushAck{m.Item, m.Version})
		n.pushed(m)
	case PushAck:
		n.walker.acknowledged(e.From, m)
	}
}

func (n *pushedNode) pushed(m Push) {
	if last, ok := n.passedOn.Get(m.Item); ok && last == m.Version { // an acknowledgement was lost
		return
	}
	n.passedOn.Put(m.Item, m.Version, n.Now(), m.Expires)
	n.accept(m.Copy)
	m.Reached = append(slices.Clip(m.Reached), Visit{n.ID(), n.queries.PerSecond(m.Item)})
	n.walker.proceed(m)
}

type pushingSource struct {
	*consistency.Source
	threshold float64
	updates   *consistency.Rates
	holders   lapse.Map[sim.Item, *lapse.Map[sim.NodeID, record]]
	records   int // so far
	walker    walker
}

// holder is what the source knows of one node's copy.
type holder struct {
	Stop
	renewed sim.Time // t0
	rate    float64  // r
}

// record has its place in the order in which holders became known, which decides ties in a walk.
type record struct {
	holder
	place int
}

func (s *pushingSource) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Update:
		s.update(m.Item)
	case Request:
		s.note(m.Item, holder{Stop{e.From, e.Hops}, s.Now(), m.Rate})
		s.Send(e.From, Reply{s.Copy(m.Item, s.Delta).For(m.Has)})
	case Push:
		s.Send(e.From, PushAck{m.Item, m.Version})
		for _, visit := range m.Reached {
			s.note(m.Item, holder{Stop{Node: visit.Node}, m.Granted, visit.Rate})
		}
	case PushAck:
		s.walker.acknowledged(e.From, m)
	}
}

func (s *pushingSource) Tables() []actors.Table {
	table := actors.Table{Name: "holders"}
	for _, item := range s.holders.Keys(s.Now()) {
		for _, h := range s.holdersOf(item) {
			table.Rows = append(table.Rows, actors.Row{Item: item, Node: h.Node, Until: h.renewed.Add(s.Delta)})
		}
	}
	return []actors.Table{table}
}

// holdersOf returns the records of the copies that have not expired, the oldest first.
func (s *pushingSource) holdersOf(item sim.Item) []record {
	byNode, known := s.holders.Get(item)
	if !known {
		return nil
	}
	var records []record
	for _, node := range byNode.Keys(s.Now()) {
		r, _ := byNode.Get(node)
		records = append(records, r)
	}
	slices.SortFunc(records, func(a, b record) int { return cmp.Compare(a.place, b.place) })
	return records
}

// note keeps the later of two renewals, and the last distance that a pull has shown.
func (s *pushingSource) note(item sim.Item, h holder) {
	byNode, known := s.holders.Get(item)
	if !known {
		byNode = &lapse.Map[sim.NodeID, record]{}
	}
	now, expires := s.Now(), h.renewed.Add(s.Delta)
	if old, live := byNode.Live(h.Node, now); !live {
		s.records++
		byNode.Put(h.Node, record{h, s.records}, now, expires)
	} else if h.renewed >= old.renewed {
		h.Hops = cmp.Or(h.Hops, old.Hops)
		byNode.Put(h.Node, record{h, old.place}, now, expires)
	}
	s.holders.Put(item, byNode, now, expires)
}

func (s *pushingSource) update(item sim.Item) {
	s.Commit(item)
	push, updates := Push{Copy: s.Copy(item, s.Delta)}, s.updates.PerSecond(item)
	s.updates.Add(item)
	for _, h := range s.holdersOf(item) {
		// Section 3.2: the push adds to the copy's life the time that has passed since its renewal.
		gained := s.Now().Sub(h.renewed)
		if chanceOfAny(h.rate, gained) > s.threshold && chanceOfAny(updates, s.Delta-gained) < s.threshold {
			push.Remaining = append(push.Remaining, h.Stop)
		}
	}
	s.walker.proceed(push)
}

// chanceOfAny is the probability that a Poisson process has an arrival within d.
func chanceOfAny(perSecond float64, d time.Duration) float64 {
	return 1 - portable.Exp(-float64(perSecond*d.Seconds()))
}
