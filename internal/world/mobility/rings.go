package mobility

import (
	"math"
	"slices"
	"time"

	"github.com/hopcache/hopcache/sim"
)

// Rings sorts the nodes around a node into those within an inner radius and those between it and
// an outer one. It looks at a pair again only when that may have crossed a circle.
type Rings struct {
	index        *Index
	inner, outer float64 // squared
	around       []surroundings
	// Room for the work on one node.
	found  [rings][]sim.NodeID
	movers []mover
}

// ring is where one node lies, as seen from another.
type ring uint8

const (
	inside ring = iota
	between
	beyond // but near enough to come in before the list runs out
	rings
)

// surroundings is the list of the nodes around one.
type surroundings struct {
	until sim.Time     // nothing changes before this
	nodes []sim.NodeID // ring after ring, the first in order of id
	ends  [beyond]int32
	// revision is that of the field, when the nodes were listed.
	revision        int
	reviews         []tick // when to look at each of them again
	listed, runsOut sim.Time
}

// tick counts about a millisecond since the nodes were listed. Sim.Time would take most of a list's memory.
type tick uint16

const tickLength = 1 << 20

func (s *surroundings) tickOf(t sim.Time) tick { return tick((t - s.listed) / tickLength) }

// mover is a node that has changed its ring.
type mover struct {
	node   sim.NodeID
	to     ring
	review tick
}

// NewRings returns the rings of these radii, in metres.
func NewRings(field *Field, inner, outer float64) *Rings {
	return &Rings{
		index: newIndex(field, outer, outer/8),
		inner: inner * inner, outer: outer * outer,
		around: make([]surroundings, field.Len()),
	}
}

// Around returns the other nodes in each ring at t, those of the inner one in order of id. The slices
// are valid until the next call for the same node. The Field's Legs are up to date for them and for node.
func (r *Rings) Around(node sim.NodeID, t sim.Time) (inner, outer []sim.NodeID) {
	s := &r.around[node]
	if t >= s.until || s.revision != r.index.field.revision {
		r.update(node, t, s)
	}
	return s.nodes[:s.ends[inside]], s.nodes[s.ends[inside]:s.ends[between]]
}

// Inner returns the inner ring as Around last gave it.
func (r *Rings) Inner(node sim.NodeID) []sim.NodeID {
	s := &r.around[node]
	return s.nodes[:s.ends[inside]]
}

func (r *Rings) update(node sim.NodeID, t sim.Time, s *surroundings) {
	field := r.index.field
	if t >= s.runsOut || s.revision != field.revision {
		r.list(node, t, s)
	}
	own, now := field.leg(node, t), s.tickOf(t)
	movers := r.movers[:0]
	for i := s.firstDue(0, now); i < len(s.nodes); i = s.firstDue(i, now) {
		other := s.nodes[i]
		lies, until := r.place(own, field.leg(other, t), t, s.runsOut)
		if lies == s.ringAt(i) {
			s.reviews[i] = s.tickOf(until)
			i++
		} else {
			movers = append(movers, mover{other, lies, s.tickOf(until)})
			s.remove(i)
		}
	}
	for _, m := range movers {
		s.insert(m)
	}
	soonest := s.tickOf(min(s.runsOut, own.End))
	for _, review := range s.reviews {
		soonest = min(soonest, review)
	}
	r.movers, s.until = movers, s.listed+sim.Time(soonest)*tickLength
}

// list finds the nodes around one anew, and leaves them all due for a review.
func (r *Rings) list(node sim.NodeID, t sim.Time, s *surroundings) {
	field := r.index.field
	for i := range r.found {
		r.found[i] = r.found[i][:0]
	}
	centre := field.Position(node, t)
	for _, other := range r.index.search(node, t) {
		if other != node {
			lies := r.ringOf(centre.SquaredDistance(field.Position(other, t)))
			r.found[lies] = append(r.found[lies], other)
		}
	}
	slices.Sort(r.found[inside])
	s.ends[inside] = int32(len(r.found[inside]))
	s.ends[between] = s.ends[inside] + int32(len(r.found[between]))
	count := int(s.ends[between]) + len(r.found[beyond])
	s.nodes, s.reviews = roomFor(s.nodes, count), roomFor(s.reviews, count)[:count]
	for _, nodes := range r.found {
		s.nodes = append(s.nodes, nodes...)
	}
	clear(s.reviews)
	s.listed, s.runsOut = t, min(r.index.until, t.Add(math.MaxUint16*tickLength))
	s.revision = field.revision
}

func (r *Rings) ringOf(squared float64) ring {
	var lies ring
	if squared > r.inner {
		lies++
	}
	if squared > r.outer {
		lies++
	}
	return lies
}

// place returns the ring of a node on another leg at t, and an instant up to limit before which it stays there.
func (r *Rings) place(own, other *Leg, t, limit sim.Time) (ring, sim.Time) {
	here, there := own.At(t), other.At(t)
	squared := here.SquaredDistance(there)
	lies := r.ringOf(squared)
	edges := [...]float64{-math.MaxFloat64, r.inner, r.outer, math.MaxFloat64}
	low, high := edges[lies], edges[lies+1]
	until := min(limit, own.End, other.End)

	// After d nanoseconds the squared distance has grown by slope·d + curve·d², which until
	// the horizon is at least slope·d and at most steepest·d.
	horizon := float64(until - t)
	slope := float64(2 * (float64((there.X-here.X)*(other.Velocity.X-own.Velocity.X)) +
		float64((there.Y-here.Y)*(other.Velocity.Y-own.Velocity.Y))))
	steepest := slope + float64(other.Velocity.SquaredDistance(own.Velocity)*horizon)
	if steepest*horizon > high-squared {
		until = min(until, t.Add(time.Duration((high-squared)/steepest)))
	}
	if slope*horizon < low-squared {
		until = min(until, t.Add(time.Duration((low-squared)/slope)))
	}
	return lies, until
}

// firstDue returns the first place from i on whose review is due, or else the length of the list.
func (s *surroundings) firstDue(i int, now tick) int {
	for i < len(s.reviews) && s.reviews[i] > now {
		i++
	}
	return i
}

func (s *surroundings) ringAt(i int) ring {
	switch {
	case i < int(s.ends[inside]):
		return inside
	case i < int(s.ends[between]):
		return between
	}
	return beyond
}

func (s *surroundings) remove(i int) {
	for lies := s.ringAt(i); lies < beyond; lies++ {
		s.ends[lies]--
	}
	s.nodes, s.reviews = slices.Delete(s.nodes, i, i+1), slices.Delete(s.reviews, i, i+1)
}

func (s *surroundings) insert(m mover) {
	i := int(s.ends[between])
	if m.to == inside {
		i, _ = slices.BinarySearch(s.nodes[:s.ends[inside]], m.node)
	}
	for lies := m.to; lies < beyond; lies++ {
		s.ends[lies]++
	}
	s.nodes, s.reviews = slices.Insert(s.nodes, i, m.node), slices.Insert(s.reviews, i, m.review)
}
