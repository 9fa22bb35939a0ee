package aodv

import (
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

func TestLocalReplyNeedsNoSearchLongAfterTheFirst(t *testing.T) {
	for config, want := range map[routing.Config]bool{dcfAODV: true, dcfLocal: false} {
		r := NewChain(config, 4)
		for range 5 { // the way back that the request left has long run out by then
			r.Connect(0, 3)
			r.Run(3 * time.Second)
		}
		r.Send(3, 0, Note(1))
		r.Run(time.Second)

		if searched := len(searches(r)) > 0; searched != want {
			t.Errorf("%s searched: %v, want %v", Name(config), searched, want)
		}
		Expect(t, "hops at delivery", r.Delivered, HopsOf, 3)
	}
}

func TestLocalBystanderLearnsARouteOnlyFrom80211(t *testing.T) {
	for config, want := range map[routing.Config]int{dcfLocal: 2, idealLocal: 0, dcfAODV: 0} {
		r := NewChain(config, 4)
		r.Move(3, 200, 5000)
		r.Connect(0, 2)
		r.Move(3, 200, 200) // in range of node 1 alone
		r.Connect(0, 2)

		r.ExpectHops(t, 3, 0, want)
	}
}

func TestLocalSearchWaitsByTheAreaOfItsRing(t *testing.T) {
	r := NewChain(idealLocal, 31)
	for range 50 {
		r.Send(0, 30, Note(1))
		r.Run(time.Second)
	}

	Expect(t, "rings", searches(r), ringOf, 2, 4, 6, 9, 13, 19, 28, 30)
	// Each wait is 30 ms times the square of the ring, at most 10 s, up to the next check.
	Expect(t, "times", searches(r), func(r Record) float64 { return r.At.Seconds() }, 0, 0.5, 1, 2.5, 5, 10.5, 20.5, 30.5)
	r.ExpectHops(t, 0, 30, 30)
}

func TestLocalSearchPausesWhileNoPacketWaits(t *testing.T) {
	r := NewChain(idealLocal, 2)
	r.Move(1, 1000, 0)
	r.Send(0, 1, Note(1))
	r.Run(5 * time.Second)
	r.Send(0, 1, Note(2))
	r.Run(time.Minute)

	Expect(t, "rings", searches(r), ringOf, 2, 4, 6, 9)
	Expect(t, "drops", r.Drops, CauseOf, routing.NoRoute, routing.NoRoute)
}

func TestLocalBreakIsNotRepaired(t *testing.T) {
	r := NewChain(idealLocal, 5)
	r.Connect(0, 4)
	r.Move(4, 5000, 0)
	r.Send(0, 4, Note(1))
	r.Run(time.Second)

	Expect(t, "searches", searches(r), NodeOf)
	Expect(t, "errors", Only[RouteError](r.Sent), NodeOf, 3, 2, 1)
	Expect(t, "drops", r.Drops, CauseOf, radio.LinkBroken)
}

func TestLocalRequestIsRepeatedByOneOfACrowd(t *testing.T) {
	tracks := slices.Concat([]mobility.Track{mobility.Fixed{}, mobility.Fixed{X: 400}}, slices.Repeat([]mobility.Track{mobility.Fixed{X: 200}}, 8))
	for config, want := range map[routing.Config]int{idealAODV: 1 + 8, idealLocal: 1 + 1} {
		r := NewRig(config, NewMedium(1, tracks))
		r.Send(0, 1, Note(1))
		r.Run(time.Second)

		if got := len(Only[RouteRequest](r.Sent)); got != want || len(r.Delivered) != 1 {
			t.Errorf("%s: %d requests and %d deliveries, want %d and 1", Name(config), got, len(r.Delivered), want)
		}
	}
}

// Only one of a crowd leads on, and the others' echoes must not silence it.
func TestLocalSearchGetsThroughABottleneck(t *testing.T) {
	tracks := []mobility.Track{mobility.Fixed{}, mobility.Fixed{X: 460}, mobility.Fixed{X: 220}}
	tracks = append(tracks, slices.Repeat([]mobility.Track{mobility.Fixed{X: 60}}, 8)...)
	for seed := range uint64(20) {
		r := NewRig(dcfLocal, NewMedium(seed, tracks))
		r.Send(0, 1, Note(1))
		r.Run(3 * time.Second)

		Expect(t, "arrivals", r.Delivered, NodeOf, sim.NodeID(1))
	}
}
