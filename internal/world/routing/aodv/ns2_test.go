package aodv

import (
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/world/routing"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

func TestFirstSearchCoversTheNetwork(t *testing.T) {
	for _, hops := range []int{1, 6, 30} {
		r := NewChain(idealAODV, hops+1)
		r.Send(0, sim.NodeID(hops), Note(1))
		r.Run(5 * time.Second)

		Expect(t, "rings", searches(r), ringOf, 30)
		Expect(t, "hops at delivery", r.Delivered, HopsOf, hops)
	}
}

func TestSmallerFirstRingWidensRingByRing(t *testing.T) {
	for hops, want := range map[int][]int32{5: {5}, 6: {5, 7}, 8: {5, 7, 30}} {
		r := NewChain(routing.Config{Radio: "ideal", Protocol: Config{FirstRing: 5}}, hops+1)
		r.Send(0, sim.NodeID(hops), Note(1))
		r.Run(5 * time.Second)

		Expect(t, "rings", searches(r), ringOf, want...)
		Expect(t, "hops at delivery", r.Delivered, HopsOf, hops)
	}
}

func TestSearchGivesUpAndRests(t *testing.T) {
	r := NewChain(idealAODV, 2)
	r.Move(1, 1000, 0)
	r.Run(100 * time.Millisecond)
	r.Send(0, 1, Note(1))
	r.Run(21 * time.Second)
	r.Move(1, 100, 0)
	r.Send(0, 1, Note(2))
	r.Run(time.Minute)

	// Each wait is 2 × 30 ms a hop, times the floods so far, up to the next full half second.
	Expect(t, "times of requests", searches(r), SecondsOf, 0.1, 2, 6, 11.5, 29)
	Expect(t, "times of drops", r.Drops, SecondsOf, 19)
	Expect(t, "delivered", r.Delivered, NoteOf, 2)
}

func TestSearchBeginsNearTheLastKnownDistanceHoweverOld(t *testing.T) {
	for hops, want := range map[int]int32{2: 4, 6: 8, 7: 30} {
		r := NewChain(idealAODV, hops+1)
		r.Connect(0, sim.NodeID(hops))
		r.Run(time.Hour)
		r.Send(0, sim.NodeID(hops), Note(1))

		Expect(t, "rings", searches(r), ringOf, want)
	}
}

func TestRingGoesBeyondTheLastAnswerAndTheLastRouteThatEnded(t *testing.T) {
	for _, c := range []struct {
		reach, endedHops uint8
		ring, floods     int32
	}{{2, 0, 30, 1}, {2, 4, 6, 0}, {4, 2, 6, 0}, {0, 3, 5, 0}, {2, 7, 30, 1}, {30, 2, 30, 1}} {
		var s search
		r := route{hops: 1, repairing: true, reach: c.reach, endedHops: c.endedHops}
		(&ns2Variant{firstRing: DefaultFirstRing}).widen(&s, &r, 0)

		if s.ring != c.ring || s.floods != c.floods {
			t.Errorf("%+v: ring %d after %d floods", c, s.ring, s.floods)
		}
	}
}

func TestRepairCoversTheNetworkUntilARouteHasEnded(t *testing.T) {
	r := NewChain(idealAODV, 5)
	r.Move(4, 0, 1000)
	send := func() {
		r.Send(0, 3, Note(1))
		r.Run(time.Second)
	}
	send()
	r.Move(4, 600, 0)
	r.Move(3, 800, 0)
	send()
	r.Run(routeLifetime)
	send()
	r.Move(3, 1000, 0)
	r.Send(0, 3, Note(1))
	r.Run(100 * time.Millisecond)

	Expect(t, "searches", searches(r), NodeOf, 0, 2, 0, 4)
	Expect(t, "rings", searches(r), ringOf, 30, 30, 5, 3)
}

func TestRequestFromTheSoughtNodeCountsAsItsAnswer(t *testing.T) {
	r := NewChain(idealAODV, 3)
	r.Move(1, 1000, 0)
	r.Send(0, 1, Note(1))
	r.Run(time.Minute)
	r.Move(1, 200, 0)
	r.Connect(1, 2)
	r.Run(8 * time.Second)
	r.ExpectHops(t, 0, 1, 1)
	r.ExpectHops(t, 2, 1, 0)

	r.Run(time.Minute)
	r.Send(0, 1, Note(2))
	Expect(t, "rings", searches(r), ringOf, 3)
}

func TestRelayOffersItsRouteForWholeSeconds(t *testing.T) {
	r := NewChain(idealAODV, 3)
	r.Connect(1, 2)
	r.Run(700 * time.Millisecond)
	r.Send(0, 2, Note(1))
	r.Run(time.Second)

	lifetimeOf := func(r Record) time.Duration { return r.Header.(*reply).lifetime }
	Expect(t, "lifetimes", Only[RouteReply](r.Sent), lifetimeOf, 8*time.Second)
}

func TestRequestIsForgottenAfterSixToTwelveSeconds(t *testing.T) {
	for _, nodes := range []int{3, bitmapNodes + 1} {
		for _, heard := range []time.Duration{6 * time.Second, 11900 * time.Millisecond} {
			r := NewChain(idealAODV, nodes)
			v := stateOf(r).variant
			req := &request{id: 1, seenBy: v.newSeenBy()}
			newsAt := func(at time.Duration, node sim.NodeID) (news bool) {
				r.Medium.Clock.At(sim.Time(at), sim.Nobody, func() { news = v.firstSight(node, 0, req) })
				r.Medium.Clock.Step(sim.Never)
				return news
			}
			const lastMoment = 18*time.Second - 1
			got := [...]bool{newsAt(heard, 1), newsAt(lastMoment, 1), newsAt(lastMoment, 2), newsAt(lastMoment+1, 1), newsAt(30*time.Second, 1)}

			if want := [...]bool{true, false, true, true, true}; got != want {
				t.Errorf("%d nodes, first heard at %v: news %v, want %v", nodes, heard, got, want)
			}
		}
	}
}

func TestSiftingLeavesOutOnlyNodesThatStillRememberARequest(t *testing.T) {
	v := stateOf(NewChain(idealAODV, 3)).variant
	req := &request{id: 1, seenBy: v.newSeenBy()}
	v.firstSight(1, 0, req)
	for at, want := range map[time.Duration][]sim.NodeID{time.Second: {2}, 12 * time.Second: {1, 2}} {
		if got := req.seenBy.others([]sim.NodeID{1, 2}, sim.Time(at)); !slices.Equal(got, want) {
			t.Errorf("at %v the request goes to %v, want %v", at, got, want)
		}
	}
}

// A relay's reply can make a route that is longer than any search.
func TestDataTravelsThirtyHops(t *testing.T) {
	r := NewChain(idealAODV, 32)
	r.Connect(1, 31)
	r.Send(0, 31, Note(1))
	r.Run(time.Second)

	Expect(t, "causes", r.Drops, CauseOf, routing.HopLimit)
	Expect(t, "places", r.Drops, NodeOf, 30)
}
