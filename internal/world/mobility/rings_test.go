package mobility_test

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

func TestRingsAgreeWithMeasuringEveryDistance(t *testing.T) {
	const nodes, inner, outer = 20, 250, 550
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		model := mobility.Waypoint{
			Area: mobility.Area{Width: 1200, Height: 800}, MinSpeed: 1,
			MaxSpeed: rapid.Float64Range(1, 300).Draw(t, "speed"), Pause: time.Second,
		}
		tracks := make([]mobility.Track, nodes)
		for i := range tracks {
			tracks[i] = model.Track(sim.NewRand(seed, "track", i))
		}
		field, rand := mobility.NewField(tracks), sim.NewRand(seed, "steps", 0)
		rings := mobility.NewRings(field, inner, outer)
		step := rapid.SampledFrom([]time.Duration{time.Millisecond, 20 * time.Millisecond, time.Second}).Draw(t, "step")
		for now := sim.Time(0); now < sim.Time(500*step); now = now.Add(rand.Duration(step)) {
			if rand.Chance(0.002) {
				field.Replace(sim.NodeID(rand.IntN(nodes)), mobility.Fixed(model.Area.Random(&rand)))
			}
			var wantNear, wantFar []sim.NodeID
			for other := sim.NodeID(1); other < nodes; other++ {
				if d := field.Position(0, now).Distance(field.Position(other, now)); d <= inner {
					wantNear = append(wantNear, other)
				} else if d <= outer {
					wantFar = append(wantFar, other)
				}
			}
			near, far := rings.Around(0, now)
			if !slices.Equal(near, wantNear) || !slices.Equal(slices.Sorted(slices.Values(far)), wantFar) {
				t.Fatalf("at %v: %v and %v, want %v and %v", now, near, far, wantNear, wantFar)
			}
		}
	})
}

// Such a node stays in the list for longer than the list's ticks can count.
func TestRingsNoticeASlowNodeAfterMinutes(t *testing.T) {
	walk := mobility.Travel(0, mobility.Point{X: 256.5}, mobility.Point{}, 0.1)
	rings := mobility.NewRings(mobility.NewField([]mobility.Track{mobility.Fixed{}, oneLeg(walk)}), 250, 550)
	for now := time.Second / 2; now < 300*time.Second; now += 7 * time.Second {
		near, _ := rings.Around(0, sim.Time(now))
		if arrived := now > 65*time.Second; (len(near) == 1) != arrived {
			t.Fatalf("at %v the inner ring is %v, but the node enters it at 65 s", now, near)
		}
	}
}

type oneLeg mobility.Leg

func (l oneLeg) LegAt(sim.Time) mobility.Leg { return mobility.Leg(l) }

func (l oneLeg) StaysUntil(t sim.Time, metres float64) sim.Time {
	return t.Add(time.Duration(metres / l.Velocity.Distance(mobility.Point{})))
}
