package appc

import (
	"fmt"
	"testing"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/check"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/hunt"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/internal/testkit/scripts"
	"github.com/hopcache/hopcache/sim"
)

// bug is a mistake that an implementation of APPC could make. Each hook runs before the real code.
type bug struct {
	// settings narrow the draws, for a bug that shows only in a rare race.
	settings []string
	// rare is set if Explore finds it only by random combinations.
	rare     bool
	receive  func(n *node, message sim.Message) sim.Message
	handOver func(n *node) (after func())
	// around wraps the handling of a message, and atSource comes before that at a source.
	around   func(n *node, message sim.Message, handle func())
	atSource func(s *source, e actors.Envelope)
}

// planted is APPC with a bug. Its field has the keys of the real one.
type planted struct {
	consistency.Scheme
	bug
	Params scheme `key:"/appc"`
}

func (p *planted) Source(s *consistency.Source) actors.Behavior {
	return plantedSource{newSource(p.Params.under(s.Requirement), s), p.bug}
}

type plantedSource struct {
	*source
	bug bug
}

func (s plantedSource) Receive(e actors.Envelope) {
	if s.bug.atSource != nil {
		s.bug.atSource(s.source, e)
	}
	s.source.Receive(e)
}

func (p *planted) Node(base *consistency.Node) actors.Behavior {
	n := plantedNode{newNode(p.Params.under(base.Requirement), base, base.Level), p.bug}
	n.cluster = cluster.Start(base.Context, &p.Params.Cluster, n)
	n.Every(n.params.renewalPeriod(), n.review)
	return n
}

type plantedNode struct {
	*node
	bug bug
}

func (n plantedNode) Receive(e actors.Envelope) {
	if n.bug.receive != nil {
		e.Message = n.bug.receive(n.node, e.Message)
	}
	if n.bug.around != nil {
		n.bug.around(n.node, e.Message, func() { n.node.Receive(e) })
		return
	}
	n.node.Receive(e)
}

func (n plantedNode) HandOver(successor sim.NodeID) sim.Message {
	if n.bug.handOver != nil {
		defer n.bug.handOver(n.node)()
	}
	return n.node.HandOver(successor)
}

var strongAndIdeal = []string{"consistency.level=strong", "radio.model=ideal", "routing=ideal"}

var bugs = map[string]bug{
	"copying extends an expiry": {receive: func(n *node, message sim.Message) sim.Message {
		if m, ok := message.(Reply); ok && m.From == consistency.FromPeer && m.ValidAt(n.Now()) {
			m.Expires = n.Now().Add(m.Expires.Sub(m.Granted))
			return m
		}
		return message
	}},
	"a handover forgets a pending invalidation": {handOver: func(n *node) func() {
		for item := range sim.Item(n.Items) {
			if version, pending := n.served.Recalling(item); pending {
				for _, grant := range n.served.Of(item) {
					n.served.Release(item, grant.Holder, version)
				}
			}
		}
		return func() {}
	}},
	"a handover leaves no record of the custody that it lends": {rare: true, handOver: func(n *node) func() {
		lent := n.lent
		n.lent = consistency.NewGrants(n.Context)
		return func() { n.lent = lent }
	}},
	"a head acknowledges before its members know": {receive: func(n *node, message sim.Message) sim.Message {
		if m, ok := message.(Invalidate); ok {
			n.acknowledge(m)
		}
		return message
	}},
	"a restarted member trusts a copy from before its crash": {rare: true, settings: strongAndIdeal, receive: func(n *node, message sim.Message) sim.Message {
		if m, ok := message.(Reply); ok {
			m.Granted = max(m.Granted, n.Booted())
			return m
		}
		return message
	}},
}

// furtherBugs are for Explore alone, since check needs too many seeds for some of them.
var furtherBugs = map[string]bug{
	"a copy is given out beyond the head's custody": {receive: func(n *node, message sim.Message) sim.Message {
		if m, ok := message.(Found); ok {
			n.takeCustody(m.Copy)
		}
		return message
	}},
	"a head takes custody of a copy from before its restart": {rare: true, receive: func(n *node, message sim.Message) sim.Message {
		var c consistency.Copy
		switch m := message.(type) {
		case Grant:
			c = m.Copy
		case Lend:
			c = m.Copy
		case Push:
			c = m.Copy
		case Renewal:
			c = m.Copy
		}
		c.Granted = max(c.Granted, n.Booted())
		n.takeCustody(c)
		return message
	}},
	"a loan is not recorded": {around: func(n *node, message sim.Message, handle func()) {
		lent := n.lent
		switch message.(type) {
		case Borrow, Found:
			n.lent = consistency.NewGrants(n.Context)
		}
		handle()
		n.lent = lent
	}},
	"a former head acknowledges before its members know": {receive: func(n *node, message sim.Message) sim.Message {
		if m, ok := message.(Invalidate); ok && !n.cluster.IsHead() {
			n.acknowledge(m)
		}
		return message
	}},
	"a shorter grant overwrites a longer one": {atSource: func(s *source, e actors.Envelope) {
		m, _ := e.Message.(Ack)
		for _, loan := range m.Lent {
			if m.Version == s.Version(m.Item) && loan.Expires > s.Now() {
				s.After(loan.Expires.Sub(s.Now()), func() { s.grants.Release(m.Item, loan.Holder, loan.Version) })
			}
		}
	}},
	"the acknowledgement of an older version counts as a release": {atSource: func(s *source, e actors.Envelope) {
		if m, ok := e.Message.(Ack); ok && s.updating(m.Item) {
			s.grants.Release(m.Item, e.From, s.Version(m.Item))
		}
	}},
}

func TestExploreFindsPlantedBugs(t *testing.T) {
	for _, list := range []map[string]bug{bugs, furtherBugs} {
		for name, b := range list {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				if b.rare && !testkit.Thorough() {
					t.Skip("takes thousands of runs")
				}
				scripts.FindBrokenPromise(t, &planted{New(), b, *New().(*scheme)})
			})
		}
	}
}

func TestPeekingFindsARareBugTwiceAsOften(t *testing.T) {
	if testkit.Seeds(0, 2) < 2 {
		t.Skip("runs thousands of seeds, under SOAK=1")
	}
	const seeds = 3000
	b := bugs["a restarted member trusts a copy from before its crash"]
	failures := map[bool]int{}
	for _, peek := range []bool{false, true} {
		settings := append([]string{fmt.Sprint("workload.peek=", peek)}, b.settings...)
		hunter, err := hunt.New(t.Context(), &planted{New(), b, *New().(*scheme)}, hunt.DefaultRecovery, settings)
		if err != nil {
			t.Fatal(err)
		}
		for seed := range int64(seeds) {
			c, drawErr := hunter.Draw(seed + 1)
			verdict, err := hunter.Judge(t.Context(), c)
			if drawErr != nil || err != nil {
				t.Fatal(drawErr, err)
			}
			if verdict.Breach != nil && verdict.Breach.Property == hunt.KeepsPromise {
				failures[peek]++
			}
		}
	}
	t.Logf("of %d seeds, %d fail without peeking, and %d with it", seeds, failures[false], failures[true])
	if failures[true] < max(1, 2*failures[false]) {
		t.Error("want twice as many with it")
	}
}

func TestCheckCatchesPlantedBugs(t *testing.T) {
	if testing.Short() {
		t.Skip("runs hundreds of seeds")
	}
	for name, b := range bugs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			report, err := check.Scheme(t.Context(), &planted{New(), b, *New().(*scheme)}, check.Options{Seeds: 1000, Jobs: 1, Settings: b.settings})
			if err != nil {
				t.Fatal(err)
			}
			if f := report.Failure; f == nil || f.Property != "keeps its promise" {
				t.Fatalf("got the failure %v, want a broken promise", f)
			}
			t.Log(report.Failure)
		})
	}
}
