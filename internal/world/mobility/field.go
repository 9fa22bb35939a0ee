// Package mobility says where each node is at each instant: by a model, or from a movement file.
package mobility

import (
	"math"

	"github.com/hopcache/hopcache/sim"
)

// Point is a place, in metres.
type Point struct{ X, Y float64 }

// SquaredDistance returns the square of the distance to q.
func (p Point) SquaredDistance(q Point) float64 {
	dx, dy := p.X-q.X, p.Y-q.Y
	return float64(dx*dx) + float64(dy*dy)
}

// Distance returns the distance to q.
func (p Point) Distance(q Point) float64 { return math.Sqrt(p.SquaredDistance(q)) }

// Leg is movement in a straight line at a steady speed, from Start until just before End.
type Leg struct {
	Start, End sim.Time
	From       Point
	Velocity   Point // metres a nanosecond
}

// Travel returns the leg that leaves from at start, and ends on arrival at to.
func Travel(start sim.Time, from, to Point, metresPerSecond float64) Leg {
	takes := max(sim.Seconds(from.Distance(to)/metresPerSecond), 1)
	velocity := Point{(to.X - from.X) / float64(takes), (to.Y - from.Y) / float64(takes)}
	return Leg{Start: start, End: start.Add(takes), From: from, Velocity: velocity}
}

// At returns the position at t.
func (l *Leg) At(t sim.Time) Point {
	elapsed := float64(t - l.Start)
	return Point{l.From.X + float64(l.Velocity.X*elapsed), l.From.Y + float64(l.Velocity.Y*elapsed)}
}

// Track is the movement of one node. The instants that it is asked about never decrease.
type Track interface {
	// LegAt returns the leg that the node is on at t.
	LegAt(t sim.Time) Leg
	// StaysUntil returns an instant before which the node gets no further than metres from where
	// it is at t.
	StaysUntil(t sim.Time, metres float64) sim.Time
}

// Field holds the tracks of all nodes. The instants that it is asked about never decrease.
type Field struct {
	tracks   []Track
	legs     []Leg // the present leg of each node, side by side for the processor's cache
	revision int   // counts replaced tracks, so that an Index notices them
}

// NewField returns the field in which node i follows tracks[i].
func NewField(tracks []Track) *Field {
	return &Field{tracks: tracks, legs: make([]Leg, len(tracks))}
}

// Len returns the number of nodes.
func (f *Field) Len() int { return len(f.tracks) }

// Position returns where node is at t.
func (f *Field) Position(node sim.NodeID, t sim.Time) Point {
	if leg := &f.legs[node]; t < leg.End { // spares nearly all callers a second call
		return leg.At(t)
	}
	return f.leg(node, t).At(t)
}

func (f *Field) leg(node sim.NodeID, t sim.Time) *Leg {
	leg := &f.legs[node]
	if t >= leg.End {
		*leg = f.tracks[node].LegAt(t)
	}
	return leg
}

// LegsAt is Legs, once those of these nodes are up to date for t.
func (f *Field) LegsAt(t sim.Time, nodes []sim.NodeID) []Leg {
	for _, node := range nodes {
		if t >= f.legs[node].End {
			f.leg(node, t)
		}
	}
	return f.legs
}

// Legs returns the leg on which each node was last seen, for a busy loop that knows them to be up to date.
func (f *Field) Legs() []Leg { return f.legs }

// Velocity returns how node moves at t, in metres a second.
func (f *Field) Velocity(node sim.NodeID, t sim.Time) Point {
	v := f.leg(node, t).Velocity
	return Point{v.X * 1e9, v.Y * 1e9}
}

// Replace puts node on another track from now on.
func (f *Field) Replace(node sim.NodeID, track Track) {
	f.tracks[node], f.legs[node] = track, Leg{}
	f.revision++
}
