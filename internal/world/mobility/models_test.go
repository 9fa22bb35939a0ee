package mobility_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/movefile"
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
	script, err := movefile.Read(textfile.Of("jumps.scen", []byte(`
		$node_(0) set X_ -900; $node_(0) set Y_ -10; $node_(1) set X_ -800; $node_(1) set Y_ 10
		$ns_ at 7.01 "$node_(0) set X_ 300"
		$ns_ at 9.02 "$node_(1) setdest 1500 1500 1e9"
		$ns_ at 12 "$node_(1) setdest 0 0 5000"`)), movefile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, node := range script.Nodes {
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

var (
	gaussMarkov = mobility.GaussMarkov{
		Area: square, MinSpeed: 10, MaxSpeed: 10, Alpha: 0.75, Step: time.Second, SpeedDeviation: 2, HeadingDeviation: 30,
	}
	group = mobility.Group{Centre: mobility.Waypoint{Area: square, MinSpeed: 2, MaxSpeed: 20, Pause: time.Second}, Radius: 50, Drift: 3}
)

func speedOf(leg mobility.Leg) float64 { return 1e9 * math.Hypot(leg.Velocity.X, leg.Velocity.Y) }

// The speed is a first-order autoregressive process, so its correlation from step to step is α.
// Mirroring at the edges keeps a uniform density uniform.
func TestGaussMarkovKeepsItsSpeedsAndFillsTheArea(t *testing.T) {
	const nodes = 4000
	for _, now := range []sim.Time{0, at(100)} {
		var before, after []float64
		var normal, central float64
		for i := range nodes {
			track := gaussMarkov.Track(sim.NewRand(1, "test", i))
			leg := track.LegAt(now)
			before, after = append(before, speedOf(leg)), append(after, speedOf(track.LegAt(now+at(1))))
			if math.Abs(speedOf(leg)-10) < 2 {
				normal++
			}
			if p := leg.At(now); math.Abs(p.X-500) < 250 && math.Abs(p.Y-500) < 250 {
				central++
			}
		}
		mean, deviation := stat.MeanStdDev(before, nil)
		for what, v := range map[string][3]float64{ // got, want, and about four standard errors
			"mean speed": {mean, 10, 0.13}, "deviation": {deviation, 2, 0.09}, "correlation": {stat.Correlation(before, after, nil), 0.75, 0.03},
			"share within one deviation": {normal / nodes, 0.6827, 0.03}, "share in the middle": {central / nodes, 0.25, 0.028},
		} {
			if math.Abs(v[0]-v[1]) > v[2] {
				t.Errorf("at %v the %s is %.3f, want %v", now, what, v[0], v[1])
			}
		}
	}
}

func TestGroupStaysTogetherAndTravels(t *testing.T) {
	member := func(of, id int) mobility.Track {
		return group.Track(sim.NewRand(1, "group", of), sim.NewRand(1, "test", id))
	}
	field := mobility.NewField([]mobility.Track{member(0, 0), member(0, 1), member(1, 2)})
	var within, between []float64
	for now := sim.Time(0); now < at(20_000); now += at(5) {
		p := field.Position(0, now)
		within, between = append(within, p.Distance(field.Position(1, now))), append(between, p.Distance(field.Position(2, now)))
	}
	if slices.Max(within) > 100 || slices.Max(within) < 70 || stat.Mean(between, nil) < 250 {
		t.Errorf("members are up to %.0f m apart, and groups %.0f m on average", slices.Max(within), stat.Mean(between, nil))
	}
}

func TestModelsStayInsideWithoutJumpsAndKeepTheirWord(t *testing.T) {
	for name, track := range map[string]func(int) mobility.Track{
		"waypoint":     func(i int) mobility.Track { return group.Centre.Track(sim.NewRand(1, "test", i)) },
		"gauss-markov": func(i int) mobility.Track { return gaussMarkov.Track(sim.NewRand(1, "test", i)) },
		"group":        func(i int) mobility.Track { return group.Track(sim.NewRand(1, "group", i), sim.NewRand(1, "test", i)) },
	} {
		for i := range 10 {
			const metres = 15
			track := track(i)
			field := mobility.NewField([]mobility.Track{track})
			var anchor mobility.Point
			for now, until := sim.Time(0), sim.Time(0); now < at(500); now = min(now+at(0.1), max(until, now+1)) {
				p := field.Position(0, now)
				if now > 0 && p.Distance(anchor) > metres+1e-6 || max(math.Abs(p.X-500), math.Abs(p.Y-500)) > 500+1e-6 {
					t.Fatalf("%s: at %v it is at %v, and was to stay within %v m of %v", name, now, p, metres, anchor)
				}
				if now >= until {
					anchor, until = p, track.StaysUntil(now, metres)
				}
			}
		}
	}
}

func TestLargestPartAgreesWithBruteForce(t *testing.T) {
	for seed := range 30 {
		rand := sim.NewRand(1, "test", seed)
		points, part := make([]mobility.Point, 60), make([]int, 60)
		for i := range points {
			points[i], part[i] = mobility.Point{X: rand.Between(-500, 500), Y: rand.Between(-500, 500)}, i
			for j := range i {
				for k, old := 0, part[j]; k < i && points[i].Distance(points[j]) <= 150; k++ {
					if part[k] == old {
						part[k] = i
					}
				}
			}
		}
		sizes := make([]int, len(points))
		for _, p := range part {
			sizes[p]++
		}
		if got, ok := mobility.LargestPart(points, 150); !ok || got != slices.Max(sizes) {
			t.Errorf("seed %d: got %d, %v; want %d", seed, got, ok, slices.Max(sizes))
		}
	}
}
