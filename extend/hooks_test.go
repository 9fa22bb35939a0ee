package extend_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/sim"
)

// wrapped is a scheme whose nodes are first given to a function.
type wrapped struct {
	consistency.Scheme
	prepare func(*consistency.Node)
}

func (w wrapped) Node(n *consistency.Node) actors.Behavior {
	w.prepare(n)
	return w.Scheme.Node(n)
}

func (wrapped) Name() string { return "wrapped" }

func builtIn(name string) consistency.Scheme {
	all := schemes.BuiltIn()
	return all[slices.IndexFunc(all, func(s consistency.Scheme) bool { return s.Name() == name })]
}

func expectLog(t *testing.T, log []string, want ...string) {
	t.Helper()
	if !slices.Equal(log, want) {
		t.Errorf("got  %q\nwant %q", log, want)
	}
}

// Node 2 asks through node 1. Node 3 hears only node 2, and node 4 nobody.
func TestRelayAndOverhearOnEveryRadio(t *testing.T) {
	for _, radio := range []string{"ideal", "dcf", "sinr"} {
		t.Run(radio, func(t *testing.T) {
			var log []string
			net := actortest.New(t, wrapped{none.New(), func(n *consistency.Node) {
				note := func(verb string) actors.Hook {
					return func(e *actors.Envelope, to sim.NodeID) bool {
						line := fmt.Sprintf("%d %s %s from %d to %d, hop %d", n.ID(), verb, sim.MessageName(e.Message), e.From, to, e.Hops)
						log = append(log, line)
						if e.Signal < 1 || strings.Contains(line, "Route") {
							t.Errorf("%s, with the signal %v", line, e.Signal)
						}
						return true
					}
				}
				n.Intercept(actors.Hooks{Relay: note("relays"), Overhear: note("overhears")})
			}}, "radio.model="+radio, "routing=aodv", "workload.retry=5s")
			for _, x := range []float64{200, 400, 600, 2000} {
				net.Node(actortest.At(x, 0))
			}
			for range 2 { // the first request may collide with the end of its route search
				log = nil
				net.Nodes()[2].Query(0).ExpectAnswer()
				net.Advance(time.Second)
			}
			expectLog(t, log, "3 overhears Request from 2 to 0, hop 1", "1 relays Request from 2 to 0, hop 1",
				"2 overhears Request from 2 to 0, hop 2", "1 relays Reply from 0 to 2, hop 1")
		})
	}
}

func TestOverhearingCostsEnergyOnTheIdealRadioUntilACrash(t *testing.T) {
	net := actortest.New(t, wrapped{none.New(), func(n *consistency.Node) {
		if n.ID() == 2 && n.Booted() == 0 {
			n.Intercept(actors.Hooks{Overhear: func(*actors.Envelope, sim.NodeID) bool { return true }})
		}
	}})
	asker, listener, deaf := net.Node(), net.Node(), net.Node()
	asker.Query(0).ExpectAnswer()
	left := listener.Energy()
	listener.Crash()
	listener.Restart()
	asker.Query(0).ExpectAnswer()
	if left >= 1000 || listener.Energy() != left || deaf.Energy() != 1000 {
		t.Errorf("the listener has %v J and then %v J, and the other bystander %v J", left, listener.Energy(), deaf.Energy())
	}
}

// padded is a message with 1000 more bytes.
type padded struct{ sim.Message }

func (p padded) Size() int { return p.Message.Size() + 1000 }

func TestARelayHookReplacesWhatGoesOn(t *testing.T) {
	line := []string{"nodes=3", "groups=[{name: line, at: [[0, 0], [200, 0], [400, 0]]}]", "scheme=wrapped"}
	for _, settings := range [][]string{line, append(line, "backhaul.access_points=[[0, 0]]")} {
		sources := map[sim.NodeID]bool{}
		bytes := func(pad bool) (int, int) {
			relayed := 0
			r := run(t, load(t, []consistency.Scheme{wrapped{none.New(), func(n *consistency.Node) {
				n.Intercept(actors.Hooks{
					Relay: func(e *actors.Envelope, _ sim.NodeID) bool {
						if _, isReply := e.Message.(none.Reply); isReply && pad {
							e.Message = padded{e.Message}
						}
						return true
					},
					Receive: func(e *actors.Envelope, _ sim.NodeID) bool {
						if p, isPadded := e.Message.(padded); isPadded {
							e.Message = p.Message
							relayed++
						}
						return true
					},
					Overhear: func(_ *actors.Envelope, to sim.NodeID) bool {
						sources[to] = true
						return true
					},
				})
			}}}, settings...))
			return int(r.Network.Bytes), relayed
		}
		plain, _ := bytes(false)
		longer, relayed := bytes(true)
		if relayed == 0 || longer-plain != 1000*relayed {
			t.Errorf("%v: %d padded replies arrived, and added %d B", settings, relayed, longer-plain)
		}
		if len(sources) != 1 || !sources[0] {
			t.Errorf("%v: the overheard requests were for %v, want the source", settings, sources)
		}
	}
}

func TestSchemesKeepWhatTheyOverhearOnlyIfAsked(t *testing.T) {
	for _, name := range []string{"ttl", "adaptive-ttl", "ttr", "gwsp", "cachedata", "hybridcache", "rsip", "cbcct", "uir", "poll"} {
		for _, on := range []bool{false, true} {
			var whys []consistency.Why
			net := actortest.New(t, wrapped{builtIn(name), func(n *consistency.Node) {
				n.AdmitIf(func(o consistency.Offer) bool {
					if n.ID() == 2 {
						whys = append(whys, o.Why)
					}
					return true
				})
			}}, fmt.Sprintf("wrapped.overhear=%v", on))
			asker := net.Node(actortest.Joules(2000))
			net.Node()
			net.Advance(10 * time.Second)
			asker.Query(1).ExpectAnswer()
			if kept := slices.Equal(whys, []consistency.Why{consistency.Overheard}); kept != on {
				t.Errorf("%s with overhear=%v: the bystander was offered %v", name, on, whys)
			}
		}
	}
}

func TestCachePathLearnsTheWayToAnOverheardCopy(t *testing.T) {
	net := actortest.New(t, builtIn("cachepath"), "cachepath.overhear=true")
	net.Node(actortest.At(200, 0))
	asker, bystander := net.Node(actortest.At(400, 0)), net.Node(actortest.At(400, 50))
	asker.Query(1).ExpectAnswer()
	if holders := bystander.Holders("paths", 1); !slices.Equal(holders, []sim.NodeID{asker.ID()}) {
		t.Errorf("the bystander has paths to %v", holders)
	}
}
