package mobility_test

import (
	"math"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// expectShare checks how many nodes are on a kind of leg, at the start and much later.
func expectShare(t *testing.T, what string, want float64, track func(sim.Rand) mobility.Track, is func(mobility.Leg, mobility.Point) bool) {
	t.Helper()
	const nodes = 6000
	for _, at := range []sim.Time{0, sim.Time(500 * time.Second)} {
		count := 0
		for node := range nodes {
			leg := track(sim.NewRand(1, "test", node)).LegAt(at)
			if is(leg, leg.At(at)) {
				count++
			}
		}
		if share := float64(count) / nodes; math.Abs(share-want) > 4*math.Sqrt(want*(1-want)/nodes) {
			t.Errorf("at %v a share of %.3f is %s, want %.3f", at, share, what, want)
		}
	}
}

func isMultiple(metres, of float64) bool { return math.Abs(math.Remainder(metres, of)) < 1e-6 }

func TestManhattanSpreadsNodesEvenlyOverItsStreets(t *testing.T) {
	// Four streets of 480 m cross three of 600 m: the blocks are 200 m by 240 m.
	m := mobility.Manhattan{Area: mobility.Area{Width: 600, Height: 480}, Block: 200, MinSpeed: 5, MaxSpeed: 15}
	const streets = 4*480 + 3*600.0
	expectShare(t, "on a street", 1, m.Track, func(_ mobility.Leg, p mobility.Point) bool {
		return (isMultiple(p.X, 200) || isMultiple(p.Y, 240)) && math.Abs(p.X-300) < 300.001 && math.Abs(p.Y-240) < 240.001
	})
	expectShare(t, "on the edge", 2*(600+480)/streets, m.Track, func(_ mobility.Leg, p mobility.Point) bool {
		return isMultiple(p.X, 600) || isMultiple(p.Y, 480)
	})
	expectShare(t, "driving north", 2*480/streets, m.Track, func(l mobility.Leg, _ mobility.Point) bool { return l.Velocity.Y > 0 })

	m.MinSpeed, m.MaxSpeed, m.Pause = 10, 10, 20*time.Second
	const meanDrive = streets / 17 / 10
	expectShare(t, "waiting", 20/(20+meanDrive), m.Track, func(l mobility.Leg, _ mobility.Point) bool { return l.Velocity == mobility.Point{} })
}

func TestManhattanGoesStraightOnAtHalfOfTheCrossings(t *testing.T) {
	track := mobility.Manhattan{Area: mobility.Area{Width: 1e6, Height: 1e6}, Block: 100, MinSpeed: 10, MaxSpeed: 10}.Track(sim.NewRand(1, "test", 0))
	leg, straight := track.LegAt(0), 0
	for range 4000 {
		next := track.LegAt(leg.End)
		along := leg.Velocity.X*next.Velocity.X + leg.Velocity.Y*next.Velocity.Y
		if along < 0 {
			t.Fatalf("it turned back at %v", next.From)
		}
		if along > 0 {
			straight++
		}
		leg = next
	}
	if straight < 1880 || straight > 2120 {
		t.Errorf("it went straight on %d times, want 2000 ± 32", straight)
	}
}

func TestHighwayFillsItsLanesEvenly(t *testing.T) {
	h := mobility.Highway{Area: mobility.Area{Width: 2000, Height: 100}, Lanes: 2, MinSpeed: 20, MaxSpeed: 30}
	expectShare(t, "in the outer lane to the east", 0.5*2000/4024, h.Track, func(l mobility.Leg, p mobility.Point) bool { return p.Y == 44 && l.Velocity.X > 0 })
	expectShare(t, "in the inner lane to the west", 0.5*2000/4008, h.Track, func(l mobility.Leg, p mobility.Point) bool { return p.Y == 52 && l.Velocity.X < 0 })
	expectShare(t, "in the first quarter", 0.25, h.Track, func(_ mobility.Leg, p mobility.Point) bool { return p.X < 500 })
	expectShare(t, "below 25 m/s", 0.5, h.Track, func(l mobility.Leg, _ mobility.Point) bool { return l.Velocity.Distance(mobility.Point{}) < 25e-9 })
}
