package mobility

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// Area is the rectangle from the origin to this corner, in metres.
type Area struct{ Width, Height float64 }

// Random returns a uniformly chosen point of the area.
func (a Area) Random(rand *sim.Rand) Point {
	return Point{rand.Between(0, a.Width), rand.Between(0, a.Height)}
}

// Fixed is the track of a node that never moves.
type Fixed Point

// LegAt implements Track.
func (f Fixed) LegAt(sim.Time) Leg { return Leg{End: sim.Never, From: Point(f)} }

// StaysUntil implements Track.
func (Fixed) StaysUntil(sim.Time, float64) sim.Time { return sim.Never }

// Waypoint is the random waypoint model: go to a random point at a random speed, pause, repeat.
type Waypoint struct {
	Area               Area
	MinSpeed, MaxSpeed float64 // metres a second; both above 0, or both 0
	Pause              time.Duration
}

// Track returns one node's movement, in the model's steady state from the first instant.
func (w Waypoint) Track(rand sim.Rand) Track { return w.within(w.Area, rand) }

// region is a convex part of the plane.
type region interface {
	Random(*sim.Rand) Point
	diameter() float64
}

func (a Area) diameter() float64 { return Point{}.Distance(Point{a.Width, a.Height}) }

// within returns a track through a region that stands in for the model's area.
func (w Waypoint) within(r region, rand sim.Rand) Track {
	if w.MaxSpeed == 0 {
		return Fixed(r.Random(&rand))
	}
	return w.follow(roaming{r}, rand)
}

// itinerary chooses the waypoints of one node.
type itinerary interface {
	// anyLeg begins the way anew, with each leg as likely as it is frequent in the long run.
	anyLeg(*sim.Rand) (from, to Point)
	nextGoal(*sim.Rand) Point
	// longestLeg is in metres. It may be too high.
	longestLeg() float64
}

// roaming goes anywhere in a region.
type roaming struct{ region }

func (r roaming) anyLeg(rand *sim.Rand) (from, to Point) { return r.Random(rand), r.Random(rand) }
func (r roaming) nextGoal(rand *sim.Rand) Point          { return r.Random(rand) }
func (r roaming) longestLeg() float64                    { return r.diameter() }

// follow returns a track with the model's speeds and pauses, in its steady state.
//
// An observer who arrives at a random instant finds the node in a trip (a leg and its pause) with
// a probability proportional to that trip's duration, and anywhere in it. So the first trip is
// drawn by rejection on its duration, and began a uniform part of that duration ago.
func (w Waypoint) follow(way itinerary, rand sim.Rand) Track {
	t := &waypointTrack{model: w, way: way, rand: rand}
	pause := w.Pause.Seconds()
	longest := way.longestLeg()/w.MinSpeed + pause
	for {
		from, to := way.anyLeg(&t.rand)
		t.depart(0, from, to)
		trip := t.leg.End.Seconds() + pause
		if t.rand.Chance(trip / longest) {
			ago := sim.Time(t.rand.Duration(sim.Seconds(trip)))
			t.leg.Start, t.leg.End = t.leg.Start-ago, t.leg.End-ago
			return t
		}
	}
}

type waypointTrack struct {
	model   Waypoint
	way     itinerary
	rand    sim.Rand
	leg     Leg
	goal    Point
	pausing bool
}

func (t *waypointTrack) depart(at sim.Time, from, to Point) {
	t.goal, t.pausing = to, false
	t.leg = Travel(at, from, to, t.rand.Between(t.model.MinSpeed, t.model.MaxSpeed))
}

func (t *waypointTrack) LegAt(at sim.Time) Leg {
	for at >= t.leg.End {
		if end := t.leg.End; t.pausing {
			t.depart(end, t.goal, t.way.nextGoal(&t.rand))
		} else {
			t.leg, t.pausing = Leg{Start: end, End: end.Add(t.model.Pause), From: t.goal}, true
		}
	}
	return t.leg
}

func (t *waypointTrack) StaysUntil(at sim.Time, metres float64) sim.Time {
	return at.Add(sim.Seconds(metres / t.model.MaxSpeed))
}
