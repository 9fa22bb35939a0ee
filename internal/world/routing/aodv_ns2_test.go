package routing

import (
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/sim"
)

func TestFirstSearchCoversTheNetwork(t *testing.T) {
	for _, hops := range []int{1, 6, 30} {
		r := newChain(idealAODV, hops+1)
		r.Send(0, sim.NodeID(hops), note(1))
		r.run(5 * time.Second)

		expect(t, "rings", r.searches(), ringOf, 30)
		expect(t, "hops at delivery", r.delivered, hopsOf, hops)
	}
}

func TestSmallerFirstRingWidensRingByRing(t *testing.T) {
	for hops, want := range map[int][]int32{5: {5}, 6: {5, 7}, 8: {5, 7, 30}} {
		r := newChain(Config{Radio: "ideal", Routing: "aodv", FirstRing: 5}, hops+1)
		r.Send(0, sim.NodeID(hops), note(1))
		r.run(5 * time.Second)

		expect(t, "rings", r.searches(), ringOf, want...)
		expect(t, "hops at delivery", r.delivered, hopsOf, hops)
	}
}

func TestSearchGivesUpAndRests(t *testing.T) {
	r := newChain(idealAODV, 2)
	r.move(1, 1000, 0)
	r.run(100 * time.Millisecond)
	r.Send(0, 1, note(1))
	r.run(21 * time.Second)
	r.move(1, 100, 0)
	r.Send(0, 1, note(2))
	r.run(time.Minute)

	// Each wait is 2 × 30 ms a hop, times the floods so far, up to the next full half second.
	expect(t, "times of requests", r.searches(), secondsOf, 0.1, 2, 6, 11.5, 29)
	expect(t, "times of drops", r.dropped, secondsOf, 19)
	expect(t, "delivered", r.delivered, noteOf, 2)
}

func TestSearchBeginsNearTheLastKnownDistanceHoweverOld(t *testing.T) {
	for hops, want := range map[int]int32{2: 4, 6: 8, 7: 30} {
		r := newChain(idealAODV, hops+1)
		r.connect(0, sim.NodeID(hops))
		r.run(time.Hour)
		r.Send(0, sim.NodeID(hops), note(1))

		expect(t, "rings", r.searches(), ringOf, want)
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
	r := newChain(idealAODV, 5)
	r.move(4, 0, 1000)
	send := func() {
		r.Send(0, 3, note(1))
		r.run(time.Second)
	}
	send()
	r.move(4, 600, 0)
	r.move(3, 800, 0)
	send()
	r.run(routeLifetime)
	send()
	r.move(3, 1000, 0)
	r.Send(0, 3, note(1))
	r.run(100 * time.Millisecond)

	expect(t, "searches", r.searches(), nodeOf, 0, 2, 0, 4)
	expect(t, "rings", r.searches(), ringOf, 30, 30, 5, 3)
}

func TestRequestFromTheSoughtNodeCountsAsItsAnswer(t *testing.T) {
	r := newChain(idealAODV, 3)
	r.move(1, 1000, 0)
	r.Send(0, 1, note(1))
	r.run(time.Minute)
	r.move(1, 200, 0)
	r.connect(1, 2)
	r.run(8 * time.Second)
	r.expectHops(t, 0, 1, 1)
	r.expectHops(t, 2, 1, 0)

	r.run(time.Minute)
	r.Send(0, 1, note(2))
	expect(t, "rings", r.searches(), ringOf, 3)
}

func TestRelayOffersItsRouteForWholeSeconds(t *testing.T) {
	r := newChain(idealAODV, 3)
	r.connect(1, 2)
	r.run(700 * time.Millisecond)
	r.Send(0, 2, note(1))
	r.run(time.Second)

	lifetimeOf := func(r record) time.Duration { return r.header.(*reply).lifetime }
	expect(t, "lifetimes", only[RouteReply](r.sent), lifetimeOf, 8*time.Second)
}

func TestRequestIsForgottenAfterSixToTwelveSeconds(t *testing.T) {
	for _, nodes := range []int{3, bitmapNodes + 1} {
		for _, heard := range []time.Duration{6 * time.Second, 11900 * time.Millisecond} {
			r := newChain(idealAODV, nodes)
			v := r.aodv().variant
			asking := &request{id: 1, hearers: v.newHearers()}
			newsAt := func(at time.Duration, node sim.NodeID) (news bool) {
				r.medium.Clock.At(sim.Time(at), sim.Nobody, func() { news = v.firstSight(node, 0, asking) })
				r.medium.Clock.Step(sim.Never)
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
	v := newChain(idealAODV, 3).aodv().variant
	asking := &request{id: 1, hearers: v.newHearers()}
	v.firstSight(1, 0, asking)
	for at, want := range map[time.Duration][]sim.NodeID{time.Second: {2}, 12 * time.Second: {1, 2}} {
		if got := asking.hearers.others([]sim.NodeID{1, 2}, sim.Time(at)); !slices.Equal(got, want) {
			t.Errorf("at %v the request goes to %v, want %v", at, got, want)
		}
	}
}

// A relay's reply can make a route that is longer than any search.
func TestDataTravelsThirtyHops(t *testing.T) {
	r := newChain(idealAODV, 32)
	r.connect(1, 31)
	r.Send(0, 31, note(1))
	r.run(time.Second)

	expect(t, "causes", r.dropped, causeOf, HopLimit)
	expect(t, "places", r.dropped, nodeOf, 30)
}
