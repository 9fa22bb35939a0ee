package olsr

import (
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

// The rules are tested on the timing of ns-3, whose instants are known. timers_test.go has the RFC's.
var (
	idealOLSR = routing.Config{Radio: "ideal", Protocol: Config{Variant: NS3}}
	dcfOLSR   = routing.Config{Radio: "dcf", Protocol: Config{Variant: NS3}}
)

// convergence is enough for links, relays and TCs, and for the choices of the first HELLOs to run out.
const convergence = 31 * time.Second

func stateOf(r *Rig) *router { return r.Router.(*router) }

// converged lets OLSR learn its routes, and clears the records.
func converged(r *Rig) *Rig {
	r.Run(convergence)
	r.Sent = nil
	return r
}

func scattered(seed uint64, nodes int, side float64) []mobility.Track {
	rand := sim.NewRand(seed, "places", 0)
	tracks := make([]mobility.Track, nodes)
	for i := range tracks {
		tracks[i] = mobility.Fixed{X: rand.Between(0, side), Y: rand.Between(0, side)}
	}
	return tracks
}

// greet gives node 0 a HELLO that lists it with a code, and the others as symmetric.
func greet(r *Rig, from sim.NodeID, code linkCode, others ...sim.NodeID) {
	links := []listedLink{{0, code}}
	for _, other := range others {
		links = append(links, listedLink{other, symmetricLink})
	}
	r.Tell(from, &bundle{hello: &helloMessage{links: links}})
}

func tcOf(origin sim.NodeID, id, ansn uint32, selectors ...sim.NodeID) *bundle {
	return &bundle{tcs: []tcCopy{{&topologyControl{origin, id, ansn, selectors}, tcTimeToLive}}}
}

func relaysOf(r *Rig, at sim.NodeID) (relays []sim.NodeID) {
	for neighbour, link := range stateOf(r).nodes[at].links.All() {
		if link.relay {
			relays = append(relays, neighbour)
		}
	}
	return relays
}

// tcsFrom returns a record for each copy of a node's TCs that was sent.
func tcsFrom(r *Rig, origin sim.NodeID) (copies []Record) {
	for _, packet := range Only[OLSRPacket](r.Sent) {
		for _, tc := range packet.Header.(*bundle).tcs {
			if tc.origin == origin {
				packet.Header = tc.topologyControl
				copies = append(copies, packet)
			}
		}
	}
	return copies
}

func TestOLSRRoutesOfAStaticNetworkAreShortestPaths(t *testing.T) {
	const nodes = 40
	for seed := range uint64(testkit.Seeds(6, 200)) {
		side := 600 + 200*float64(seed%6) // from dense to torn apart
		r := converged(NewRig([]routing.Config{idealRFC, idealOLSR}[seed%2], NewMedium(seed, scattered(seed, nodes, side))))
		paths := routing.NewPaths(r.Medium)
		for from := range sim.NodeID(nodes) {
			for to := range sim.NodeID(nodes) {
				if from == to {
					continue
				}
				_, shortest, connected := paths.Find(from, to)
				if !connected {
					shortest = 0
				}
				r.ExpectHops(t, from, to, shortest)
				r.Send(from, to, Note(shortest))
			}
		}
		r.Run(time.Second)

		for _, packet := range r.Delivered {
			if packet.Hops != int(NoteOf(packet)) {
				t.Fatalf("seed %d: %d hops from %d to %d, want %d", seed, packet.Hops, packet.Origin, packet.Dest, NoteOf(packet))
			}
		}
		for _, packet := range r.Drops {
			if NoteOf(packet) != 0 || packet.Cause != routing.NoRoute {
				t.Fatalf("seed %d: the packet from %d to %d was dropped: %s", seed, packet.Origin, packet.Dest, packet.Cause)
			}
		}
	}
}

func TestOLSRLinkIsSymmetricOnlyWhileTheNeighbourListsIt(t *testing.T) {
	r := Apart(idealOLSR, 3)
	r.Tell(1, &bundle{hello: &helloMessage{links: []listedLink{{2, symmetricLink}}}})
	r.ExpectHops(t, 0, 1, 0)
	r.ExpectHops(t, 0, 2, 0)

	greet(r, 1, asymmetricLink, 2)
	r.ExpectHops(t, 0, 1, 1)
	r.ExpectHops(t, 0, 2, 2)

	r.Tell(1, &bundle{hello: &helloMessage{links: []listedLink{{0, symmetricLink}, {2, asymmetricLink}}}})
	r.ExpectHops(t, 0, 2, 0)

	greet(r, 1, lostLink, 2)
	r.ExpectHops(t, 0, 1, 0)
	r.ExpectHops(t, 0, 2, 0)
}

func TestOLSRRoutesEndWithTheirLink(t *testing.T) {
	r := Apart(idealOLSR, 3)
	greet(r, 1, symmetricLink, 2)
	r.Run(6*time.Second - 1)
	r.ExpectHops(t, 0, 2, 2)
	r.Run(1)

	r.ExpectHops(t, 0, 1, 0)
	r.ExpectHops(t, 0, 2, 0)
}

func TestOLSRNoticesOneTwoHopNeighbourInPlaceOfAnother(t *testing.T) {
	r := Apart(idealOLSR, 4)
	greet(r, 1, symmetricLink, 2)
	r.ExpectHops(t, 0, 2, 2)
	greet(r, 1, symmetricLink, 3)

	r.ExpectHops(t, 0, 2, 0)
	r.ExpectHops(t, 0, 3, 2)
}

func TestOLSRListsASilentNeighbourAsLostAndThenForgetsIt(t *testing.T) {
	r := Apart(idealOLSR, 2)
	r.Run(time.Second)
	greet(r, 1, symmetricLink)
	r.Run(14 * time.Second)

	var codes []linkCode
	for _, packet := range r.Sent {
		for _, link := range packet.Header.(*bundle).hello.links {
			codes = append(codes, link.code)
		}
	}
	want := []linkCode{symmetricLink, symmetricLink, symmetricLink, lostLink, lostLink, lostLink}
	if !slices.Equal(codes, want) {
		t.Errorf("codes %v, want %v", codes, want)
	}
}

func TestOLSRAvoidsALinkThatWorksOneWay(t *testing.T) {
	r := NewChain(idealOLSR, 2)
	r.Medium.Enclose([]sim.NodeID{1}, radio.Inward)
	converged(r)

	r.ExpectHops(t, 0, 1, 0)
	r.ExpectHops(t, 1, 0, 0)
}

func TestOLSRChoosesRelaysByTheRFCsSteps(t *testing.T) {
	for _, c := range []struct {
		name   string
		beyond [3][]sim.NodeID // of the neighbours 1, 2 and 3
		want   []sim.NodeID
	}{
		{"neighbours need none", [3][]sim.NodeID{{2, 3}, {1}, {1}}, nil},
		{"only ways come first", [3][]sim.NodeID{{5, 6, 7, 8}, {4, 5, 6}, {7, 8, 9}}, []sim.NodeID{2, 3}},
		{"then the greatest reach", [3][]sim.NodeID{{4}, {5}, {4, 5}}, []sim.NodeID{3}},
		{"then the greatest degree", [3][]sim.NodeID{{2, 3, 4}, {4, 5}, {5, 6}}, []sim.NodeID{2, 3}},
	} {
		r := Apart(idealOLSR, 10)
		for i, beyond := range c.beyond {
			greet(r, sim.NodeID(i+1), symmetricLink, beyond...)
		}
		r.Run(3 * time.Second)

		if got := relaysOf(r, 0); !slices.Equal(got, c.want) {
			t.Errorf("%s: relays %v, want %v", c.name, got, c.want)
		}
	}
}

func TestOLSROnlyRelaysWriteAndRepeatTCs(t *testing.T) {
	r := converged(NewChain(idealOLSR, 5))
	r.Run(3 * time.Second)
	r.Sent = nil
	r.Run(tcInterval)

	Expect(t, "copies of an end's TC", tcsFrom(r, 0), NodeOf)
	Expect(t, "copies of a relay's TC", tcsFrom(r, 1), NodeOf, 1, 2, 3)
}

func TestOLSRBundlesMessagesAndCountsTheirBytes(t *testing.T) {
	r := converged(NewChain(idealOLSR, 3))
	r.Run(8 * time.Second)
	r.Sent = nil
	r.Run(2 * time.Second) // a HELLO and a TC are both due at 40 s

	middle := slices.DeleteFunc(r.Sent, func(r Record) bool { return r.Node != 1 })
	const headers, helloBytes, tcBytes = 20 + 8 + 4, 12 + 4 + 4 + 2*4, 12 + 4 + 2*4
	Expect(t, "bytes", middle, func(r Record) int { return r.Bytes }, headers+helloBytes+tcBytes)
}

func TestOLSRSplitsABundleAt1500Bytes(t *testing.T) {
	r := Apart(idealOLSR, 102)
	r.Run(time.Second)
	r.Sent = nil
	greet(r, 1, relayLink)
	for origin := range sim.NodeID(100) {
		r.Tell(1, tcOf(origin+2, 1, 1, 1))
	}
	r.Run(maxJitter)

	Expect(t, "bytes", r.Sent, func(r Record) int { return r.Bytes }, 32+73*20, 32+27*20)
}

func TestOLSRRepeatsATCOnceAndOnlyForASelector(t *testing.T) {
	r := Apart(idealOLSR, 5)
	greet(r, 1, relayLink)
	greet(r, 2, symmetricLink)
	spent := tcOf(4, 4, 1)
	spent.tcs[0].timeToLive = 1
	r.Tell(3, tcOf(4, 1, 1)) // no neighbour, so this one does not count as seen
	r.Tell(2, tcOf(4, 2, 1))
	r.Tell(1, tcOf(4, 2, 1))
	r.Tell(1, tcOf(4, 3, 1))
	r.Tell(1, tcOf(4, 3, 1))
	r.Tell(1, tcOf(4, 1, 1))
	r.Tell(1, spent)
	r.Run(time.Second)

	Expect(t, "repeated", tcsFrom(r, 4), func(r Record) uint32 { return r.Header.(*topologyControl).id }, 3, 1)
}

func TestOLSRKeepsTheNewestTopologyFor15Seconds(t *testing.T) {
	r := Apart(idealOLSR, 5)
	greet(r, 1, symmetricLink, 2)
	r.Tell(1, tcOf(2, 1, 1, 4))
	r.ExpectHops(t, 0, 4, 3)
	r.Tell(1, tcOf(2, 3, 3, 3))
	r.Tell(1, tcOf(2, 2, 2, 4))
	r.ExpectHops(t, 0, 4, 0)

	for range 3 {
		r.ExpectHops(t, 0, 3, 3)
		r.Run(5*time.Second - 1)
		greet(r, 1, symmetricLink, 2)
	}
	r.ExpectHops(t, 0, 3, 3)
	r.Run(3)
	r.ExpectHops(t, 0, 3, 0)
}

func TestOLSRBreaksTiesAsNS3Does(t *testing.T) {
	r := Apart(idealOLSR, 8)
	greet(r, 1, symmetricLink, 4, 5)
	greet(r, 3, symmetricLink, 4)
	r.Run(time.Second)
	greet(r, 2, symmetricLink, 4, 6)
	r.Tell(1, tcOf(6, 1, 1, 7))
	r.Run(time.Second)
	greet(r, 1, symmetricLink, 4, 5)
	r.Tell(1, tcOf(5, 1, 1, 7))
	r.Tell(1, tcOf(6, 2, 1, 7))

	for _, dest := range []sim.NodeID{4, 7} {
		if next := stateOf(r).route(0, dest).next; next != 2 {
			t.Errorf("the route to %d leads through %d, want 2", dest, next)
		}
	}
}

func TestOLSRTakesBackItsTopologyWithEmptyTCs(t *testing.T) {
	r := Apart(idealOLSR, 2)
	r.Run(time.Second)
	greet(r, 1, relayLink)
	r.Run(time.Minute)

	Expect(t, "selectors", tcsFrom(r, 0), func(r Record) int { return len(r.Header.(*topologyControl).selectors) }, 1, 0, 0)
	Expect(t, "editions", tcsFrom(r, 0), func(r Record) uint32 { return r.Header.(*topologyControl).ansn }, 1, 2, 2)
}

func TestOLSRUsesADeadLinkUntilItRunsOut(t *testing.T) {
	r := converged(NewChain(dcfOLSR, 2))
	r.Move(1, 1000, 0)
	r.Run(4 * time.Second)
	r.Send(0, 1, Note(1))
	r.Send(0, 1, Note(2))
	r.Run(2 * time.Second)
	r.Send(0, 1, Note(3))

	Expect(t, "drops", r.Drops, CauseOf, radio.LinkBroken, radio.LinkBroken, routing.NoRoute)
}

func TestOLSRNodeLosesItsRoutesInACrashAndLearnsThemAgain(t *testing.T) {
	r := converged(NewChain(idealOLSR, 5))
	r.Reset(2)
	r.ExpectHops(t, 2, 0, 2)
	r.Forget(2)
	r.ExpectHops(t, 2, 0, 0)
	r.Run(15 * time.Second)

	r.ExpectHops(t, 2, 0, 2)
	r.ExpectHops(t, 0, 4, 4)
}

func TestOLSRNodeOffTheAirSendsNothingAndIsForgotten(t *testing.T) {
	r := converged(NewChain(idealOLSR, 5))
	r.Run(time.Second)
	for node := range sim.NodeID(4) {
		r.Medium.Silence(node)
		r.Reset(node)
	}
	r.Run(duplicateHold + tcInterval)

	Expect(t, "drops", r.Drops, CauseOf)
	if node := &stateOf(r).nodes[4]; node.links.Len()+node.topology.Len() > 0 {
		t.Errorf("%d links and %d advertisers are left", node.links.Len(), node.topology.Len())
	}
}

func TestOLSRPacketEndsAfter64Hops(t *testing.T) {
	r := NewChain(idealOLSR, 66)
	r.Run(time.Minute)
	r.Send(0, 64, Note(1))
	r.Send(0, 65, Note(2))
	r.Run(time.Second)

	Expect(t, "delivered", r.Delivered, NoteOf, 1)
	Expect(t, "drops", r.Drops, CauseOf, routing.HopLimit)
}

func TestOLSRNeighbourThatWasLostIsNoSelectorUntilItSaysSoAgain(t *testing.T) {
	r := Apart(idealOLSR, 3)
	greet(r, 1, relayLink)
	greet(r, 1, lostLink)
	greet(r, 1, symmetricLink)
	r.Tell(1, tcOf(2, 1, 1))
	r.Run(time.Second)

	Expect(t, "repeated", tcsFrom(r, 2), NodeOf)
}
