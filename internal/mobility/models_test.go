package mobility_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/mobility"
	"github.com/hopcache/hopcache/sim"
)

var square = mobility.Area{Width: 1000, Height: 1000}

func at(seconds float64) sim.Time { return sim.Time(sim.Seconds(seconds)) }

func waypoints(model mobility.Waypoint, nodes int) []mobility.Track {
	tracks := make([]mobility.Track, nodes)
	for i := range tracks {
		tracks[i] = model.Track(sim.NewRand(1, "test", i))
	}
	return tracks
}

// In the steady state a moving node has the harmonic mean of the speeds, (b − a)/ln(b/a), and a
// node rests for pause/(pause + E[leg]/that) of the time, where a leg in the unit square is 0.5214
// long on average. A start that is not steady would show the arithmetic mean, and drift.
func TestWaypointIsInItsSteadyStateFromTheStart(t *testing.T) {
	const nodes = 20_000
	tracks := waypoints(mobility.Waypoint{Area: square, MinSpeed: 1, MaxSpeed: 20, Pause: 30 * time.Second}, nodes)
	wantSpeed := 19 / math.Log(20)
	wantResting := 30 / (30 + 521.4/wantSpeed)
	var central []float64
	for _, now := range []sim.Time{0, at(50), at(3000)} {
		var speeds, resting, inside float64
		for _, track := range tracks {
			leg := track.LegAt(now)
			speed, p := 1e9*math.Hypot(leg.Velocity.X, leg.Velocity.Y), leg.At(now)
			if speeds += speed; speed == 0 {
				resting++
			}
			if p.X < 0 || p.X > 1000 || p.Y < 0 || p.Y > 1000 {
				t.Fatalf("a node is at %v", p)
			} else if math.Abs(p.X-500) < 250 && math.Abs(p.Y-500) < 250 {
				inside++
			}
		}
		if speed := speeds / (nodes - resting); math.Abs(speed/wantSpeed-1) > 0.025 || math.Abs(resting/nodes-wantResting) > 0.01 {
			t.Errorf("at %v: %.3f m/s and %.3f resting, want %.3f and %.3f", now, speed, resting/nodes, wantSpeed, wantResting)
		}
		central = append(central, inside/nodes)
	}
	if slices.Max(central)-slices.Min(central) > 0.015 {
		t.Errorf("the share of nodes in the middle drifts: %.3f", central)
	}
}

func TestIndexMissesNoNeighbour(t *testing.T) {
	const radius = 250
	tracks := waypoints(mobility.Waypoint{Area: mobility.Area{Width: 3000, Height: 3000}, MinSpeed: 5, MaxSpeed: 30}, 100)
	for _, node := range read(t, `
		$node_(0) set X_ -900; $node_(0) set Y_ -10; $node_(1) set X_ -800; $node_(1) set Y_ 10
		$ns_ at 7.01 "$node_(0) set X_ 300"
		$ns_ at 9.02 "$node_(1) setdest 1500 1500 1e9"
		$ns_ at 12 "$node_(1) setdest 0 0 5000"`).Nodes {
		tracks = append(tracks, node.Track())
	}
	field, listed := mobility.NewField(tracks), 0
	index := mobility.NewIndex(field, radius)
	for now := sim.Time(0); now < at(20); now += at(0.05) {
		for a := range sim.NodeID(len(tracks)) {
			candidates := index.Candidates(a, now)
			listed = max(listed, len(candidates))
			for b := range sim.NodeID(len(tracks)) {
				if _, found := slices.BinarySearch(candidates, b); !found && field.Position(a, now).Distance(field.Position(b, now)) <= radius {
					t.Fatalf("at %v node %d is near %d, but not among %v", now, b, a, candidates)
				}
			}
		}
	}
	if listed > len(tracks)/4 {
		t.Errorf("up to %d candidates of %d nodes: the index narrows nothing down", listed, len(tracks))
	}
}
