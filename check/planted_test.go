package check_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/check"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/internal/testkit/scripts"
	"github.com/hopcache/hopcache/sim"
)

type behavior func(actors.Envelope)

func (b behavior) Receive(e actors.Envelope) { b(e) }

// tamper changes a message before the real behaviour gets it. nil takes it away.
type tamper func(sim.Message) sim.Message

// planted is a real scheme with a bug at its nodes or its sources. Package appc has those for clusters.
type planted struct {
	consistency.Scheme
	node   func(*consistency.Node) tamper
	source func(*consistency.Source) tamper
}

func (t tamper) before(b actors.Behavior) actors.Behavior {
	return behavior(func(e actors.Envelope) {
		if e.Message = t(e.Message); e.Message != nil {
			b.Receive(e)
		}
	})
}

func (p planted) Node(n *consistency.Node) actors.Behavior {
	if p.node == nil {
		return p.Scheme.Node(n)
	}
	return p.node(n).before(p.Scheme.Node(n))
}

func (p planted) Source(s *consistency.Source) actors.Behavior {
	if p.source == nil {
		return p.Scheme.Source(s)
	}
	return p.source(s).before(p.Scheme.Source(s))
}

// on tampers with the messages of one type.
func on[M sim.Message](change func(M) sim.Message) tamper {
	return func(message sim.Message) sim.Message {
		if m, ok := message.(M); ok {
			return change(m)
		}
		return message
	}
}

var lateReplyRevivesACopy = planted{Scheme: fcpp.NewLease(), node: func(n *consistency.Node) tamper {
	return on(func(m fcpp.Grant) sim.Message {
		if n.Cache.Outdated(m.Copy) && n.Cache.Version(m.Item) == sim.NoVersion {
			*n.Cache = *consistency.NewCache(n.Cache.Used()+n.Cache.Free(), consistency.LRU) // forgets the invalidation
		}
		return m
	})
}}

var bugs = map[string]struct {
	scheme   consistency.Scheme
	property string
	settings []string
}{
	"a late reply revives a copy": {property: "keeps its promise", scheme: lateReplyRevivesACopy},
	"a query joins an earlier poll": {property: "keeps its promise", scheme: planted{Scheme: fcpp.NewPoll(), node: func(n *consistency.Node) tamper {
		return on(func(m fcpp.Grant) sim.Message {
			m.Granted, m.Expires = n.Now(), n.Now()
			return m
		})
	}}},
	"an old acknowledgement releases a new lease": {property: "keeps its promise", scheme: planted{Scheme: fcpp.NewLease(), source: func(s *consistency.Source) tamper {
		return on(func(m fcpp.Ack) sim.Message { return fcpp.Ack{Item: m.Item, Version: s.Version(m.Item)} })
	}}},
	"a restarted source forgets its leases": {property: "keeps its promise", scheme: planted{Scheme: fcpp.NewLease(), source: func(s *consistency.Source) tamper {
		leased := false
		return func(message sim.Message) sim.Message {
			if m, ok := message.(consistency.Update); ok && !leased {
				s.Commit(m.Item)
				return nil
			}
			leased = true
			return message
		}
	}}},
	"a restarted node counts versions from 1": {property: "answers with committed versions", scheme: planted{Scheme: none.New(), node: func(n *consistency.Node) tamper {
		return on(func(m none.Reply) sim.Message {
			if n.Booted() > 0 {
				m.Version++
			}
			return m
		})
	}}},
	"a restarted source ignores updates": {property: "updates commit", scheme: planted{Scheme: none.New(), source: func(s *consistency.Source) tamper {
		return on(func(m consistency.Update) sim.Message {
			if s.Booted() > 0 {
				return nil
			}
			return m
		})
	}}},
	"a node does not notice that it is back on the air": {property: "queries succeed", scheme: planted{Scheme: none.New(), node: func(*consistency.Node) tamper {
		off := false
		return func(message sim.Message) sim.Message {
			if _, disconnected := message.(actors.Disconnected); disconnected || off {
				off = true
				return nil
			}
			return message
		}
	}}},
	"heads never merge": {property: "clusters settle", scheme: appc.New(), settings: []string{"cluster.merge_after=1h"}},
	"a duplicate is not expected": {property: "never panics", scheme: planted{Scheme: none.New(), node: func(*consistency.Node) tamper {
		var last none.Reply
		return on(func(m none.Reply) sim.Message {
			if m == last && m.Granted > 0 {
				panic("the same reply again")
			}
			last = m
			return m
		})
	}}},
	"a timer spins": {property: "never hangs", settings: []string{"nodes=2", "workload.sources=1"}, scheme: planted{Scheme: none.New(), node: func(n *consistency.Node) tamper {
		return on(func(m actors.Disconnected) sim.Message {
			n.Every(time.Microsecond, func() {})
			return m
		})
	}}},
}

func TestExploreFindsPlantedBugs(t *testing.T) {
	for name, bug := range bugs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			switch bug.property {
			case "clusters settle":
				t.Skip("Explore does not judge clusters")
			case "keeps its promise":
				scripts.FindBrokenPromise(t, bug.scheme)
			default:
				_, err := actortest.Search(bug.scheme, scripts.All()[0].Play, 0)
				if failure, ok := errors.AsType[*actortest.Failure](err); !ok || failure.Property != bug.property {
					t.Errorf("want %q, got: %v", bug.property, err)
				}
			}
		})
	}
}

func TestPlantedBugsAreCaughtAndShrunk(t *testing.T) {
	if testing.Short() {
		t.Skip("runs hundreds of seeds")
	}
	for name, bug := range bugs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			report, err := check.Scheme(t.Context(), bug.scheme, check.Options{Seeds: 1000, Settings: bug.settings, Jobs: 1})
			if err != nil {
				t.Fatal(err)
			}
			if f := report.Failure; f == nil || f.Property != bug.property || f.Nodes > 4 || f.Faults > 2 {
				t.Fatalf("got the failure %v\nwant %q, with at most 4 nodes and 2 faults", f, bug.property)
			}
			if story := report.Failure.Story; bug.property == "never panics" &&
				(!strings.Contains(story, "planted_test.go") || strings.Contains(story, "protoactor-go/actor.(*actorContext)")) {
				t.Errorf("the stack is not the behaviour's alone:\n%s", story)
			}
			t.Log(report.Failure)
		})
	}
}
