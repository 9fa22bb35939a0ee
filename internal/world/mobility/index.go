package mobility

import (
	"math"
	"slices"

	"github.com/hopcache/hopcache/sim"
)

// Index finds the nodes near a node without looking at all the others.
//
// It sorts a snapshot of the positions into a grid, and keeps it for as long as no node can have
// strayed more than a slack from it. Two nodes within the radius of each other were then within
// the radius and twice the slack in the snapshot. It takes no memory until it is asked.
type Index struct {
	field        *Field
	slack, reach float64

	until    sim.Time // when the snapshot runs out
	revision int      // of the field, at the snapshot
	snapshot []sighting
	first    map[cell]sim.NodeID // one node of each occupied cell
	near     [][]sim.NodeID      // Candidates' answers; empty until asked for
	found    []sim.NodeID        // by the last search
}

type sighting struct {
	Point
	next sim.NodeID // the next node of the same cell, or Nobody
}

type cell struct{ x, y int64 }

// NewIndex returns an index for neighbours within radius metres.
func NewIndex(field *Field, radius float64) *Index { return newIndex(field, radius, radius/16) }

func newIndex(field *Field, radius, slack float64) *Index {
	return &Index{
		field: field,
		slack: slack,
		reach: radius + float64(2.001*slack), // the thousandth covers rounding
		first: map[cell]sim.NodeID{},
	}
}

// Candidates returns, in order of id, every node within the radius of node at t, node itself, and
// some that are a little further. The slice is valid until t changes.
func (x *Index) Candidates(node sim.NodeID, t sim.Time) []sim.NodeID {
	if x.near == nil {
		x.near = make([][]sim.NodeID, x.field.Len())
	}
	if x.outdated(t) || len(x.near[node]) == 0 {
		found := x.search(node, t)
		slices.Sort(found)
		x.near[node] = append(roomFor(x.near[node], len(found)), found...)
	}
	return x.near[node]
}

func (x *Index) outdated(t sim.Time) bool { return t >= x.until || x.revision != x.field.revision }

// search finds the candidates anew, in no order. The slice is valid until the next search.
func (x *Index) search(node sim.NodeID, t sim.Time) []sim.NodeID {
	if x.outdated(t) {
		x.takeSnapshot(t)
	}
	centre, found := x.snapshot[node].Point, x.found[:0]
	home := x.cellOf(centre)
	for cx := home.x - 1; cx <= home.x+1; cx++ {
		for cy := home.y - 1; cy <= home.y+1; cy++ {
			for other := x.firstIn(cell{cx, cy}); other != sim.Nobody; other = x.snapshot[other].next {
				if centre.SquaredDistance(x.snapshot[other].Point) <= x.reach*x.reach {
					found = append(found, other)
				}
			}
		}
	}
	x.found = found
	return found
}

func (x *Index) takeSnapshot(t sim.Time) {
	if x.snapshot == nil {
		x.snapshot = make([]sighting, x.field.Len())
	}
	clear(x.first)
	for i := range x.near {
		x.near[i] = x.near[i][:0]
	}
	x.until, x.revision = sim.Never, x.field.revision
	for i, track := range x.field.tracks {
		node := sim.NodeID(i)
		here := x.field.Position(node, t)
		x.until = min(x.until, max(track.StaysUntil(t, x.slack), t+1))
		home := x.cellOf(here)
		x.snapshot[i], x.first[home] = sighting{here, x.firstIn(home)}, node
	}
}

// roomFor returns an empty list that is kept for long, with room for count. That grows by an
// eighth, where append would double it.
func roomFor[T sim.NodeID | tick](list []T, count int) []T {
	if cap(list) < count {
		return slices.Grow([]T(nil), count+count/8)
	}
	return list[:0]
}

func (x *Index) firstIn(c cell) sim.NodeID {
	if node, ok := x.first[c]; ok {
		return node
	}
	return sim.Nobody
}

func (x *Index) cellOf(p Point) cell {
	return cell{int64(math.Floor(p.X / x.reach)), int64(math.Floor(p.Y / x.reach))}
}
