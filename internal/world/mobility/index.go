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

	until    sim.Time   // when the snapshot runs out
	revision int        // of the field, at the snapshot
	snapshot []sighting // those of a cell lie together
	places   []int32    // of each node in the snapshot
	cells    map[cell]span
	near     [][]sim.NodeID // Candidates' answers; empty until asked for
	found    []sim.NodeID   // by the last search
}

type sighting struct {
	Point
	node sim.NodeID
}

// span is a part of the snapshot.
type span struct{ start, end int32 }

type cell struct{ x, y int64 }

// NewIndex returns an index for neighbours within radius metres.
func NewIndex(field *Field, radius float64) *Index { return newIndex(field, radius, radius/16) }

func newIndex(field *Field, radius, slack float64) *Index {
	return &Index{
		field: field,
		slack: slack,
		reach: radius + float64(2.001*slack), // the thousandth covers rounding
		cells: map[cell]span{},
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
	centre, found := x.snapshot[x.places[node]].Point, x.found[:0]
	home := x.cellOf(centre)
	for cx := home.x - 1; cx <= home.x+1; cx++ {
		for cy := home.y - 1; cy <= home.y+1; cy++ {
			in := x.cells[cell{cx, cy}]
			for _, other := range x.snapshot[in.start:in.end] {
				if centre.SquaredDistance(other.Point) <= x.reach*x.reach {
					found = append(found, other.node)
				}
			}
		}
	}
	x.found = found
	return found
}

func (x *Index) takeSnapshot(t sim.Time) {
	for i := range x.near {
		x.near[i] = x.near[i][:0]
	}
	x.sortIntoCells(t)
	x.until, x.revision = sim.Never, x.field.revision
	for _, track := range x.field.tracks {
		x.until = min(x.until, max(track.StaysUntil(t, x.slack), t+1))
	}
}

// sortIntoCells counts the nodes of each cell, and then gives each cell that much of the snapshot.
func (x *Index) sortIntoCells(t sim.Time) {
	nodes := sim.NodeID(x.field.Len())
	if x.snapshot == nil {
		x.snapshot, x.places = make([]sighting, nodes), make([]int32, nodes)
	}
	clear(x.cells)
	const unplaced = -1
	for node := range nodes {
		home := x.cellOf(x.field.Position(node, t))
		x.cells[home] = span{start: unplaced, end: x.cells[home].end + 1}
	}
	var used int32
	for node := range nodes {
		here := x.field.Position(node, t)
		home := x.cellOf(here)
		in := x.cells[home]
		if in.start == unplaced {
			count := in.end
			in = span{used, used}
			used += count
		}
		x.snapshot[in.end], x.places[node] = sighting{here, node}, in.end
		in.end++
		x.cells[home] = in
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

func (x *Index) cellOf(p Point) cell {
	return cell{int64(math.Floor(p.X / x.reach)), int64(math.Floor(p.Y / x.reach))}
}
