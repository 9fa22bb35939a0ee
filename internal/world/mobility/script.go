package mobility

import (
	"math"
	"slices"
	"sort"
	"time"

	"github.com/hopcache/hopcache/sim"
)

// Script is the content of a movement file. Runs share it, and never change it.
type Script struct {
	// Nodes are in the order of their ids in a run: that of the file's ids if those are numbers,
	// and otherwise that of their first appearance.
	Nodes []ScriptedNode
	// Origin is the file's own time at the run's time 0. All other times here are the run's.
	Origin sim.Time
	// End is when the file has no more to tell. It is 0 if the file only places its nodes.
	End sim.Time
	// Transient is whether nodes exist only while they are on. Otherwise they have a place at all times.
	Transient bool
	// Companions are the other files that were read.
	Companions []string
	// Spread is whether Path is a folder or a pattern. Its files are the Companions.
	Spread bool
	// Warnings name what was read in spite of a flaw.
	Warnings []string
	// Path is that of the file, and Format what it was taken for.
	Path, Format string
	// Taken says which column of a table was taken for what. It is "" for other formats.
	Taken string
}

// ScriptedNode is the movement of one node of a file.
type ScriptedNode struct {
	// Name is the node's id in the file.
	Name string
	// Switches are in time order. A node is present until the first one.
	Switches []Switch

	legs []Leg // without gaps, from time 0 to Never
}

// Switch takes a node out of the scenario, or brings it back.
type Switch struct {
	At sim.Time
	On bool
}

// Track returns the node's movement. It may be asked about any instant, in any order.
func (n *ScriptedNode) Track() Track { return scriptedTrack(n.legs) }

// Present reports whether the node is on at t.
func (n *ScriptedNode) Present(t sim.Time) bool {
	passed := sort.Search(len(n.Switches), func(i int) bool { return n.Switches[i].At > t })
	return passed == 0 || n.Switches[passed-1].On
}

// Changes returns the switches that make a difference: off, on, off and so on, at rising times.
func (n *ScriptedNode) Changes() []Switch {
	var changes []Switch
	for i, s := range n.Switches {
		overruled := i+1 < len(n.Switches) && n.Switches[i+1].At == s.At
		if on := len(changes)%2 == 0; !overruled && s.On != on {
			changes = append(changes, s)
		}
	}
	return changes
}

// Position returns where the node is at t.
func (n *ScriptedNode) Position(t sim.Time) Point {
	return n.legs[scriptedTrack(n.legs).find(t)].At(t)
}

// Absence returns for how long the node is off before end.
func (n *ScriptedNode) Absence(end sim.Time) (total time.Duration) {
	for _, s := range slices.Backward(n.Switches) {
		if s.At < end && !s.On {
			total += end.Sub(s.At)
		}
		end = min(end, s.At)
	}
	return total
}

// Identify gives out every number that bears on a run.
func (s *Script) Identify(put func(...uint64)) {
	for _, node := range s.Nodes {
		put(uint64(len(node.legs)), uint64(len(node.Switches)))
		for _, leg := range node.legs {
			put(uint64(leg.Start), bits(leg.From.X), bits(leg.From.Y), bits(leg.Velocity.X), bits(leg.Velocity.Y))
		}
		for _, change := range node.Switches {
			if change.On {
				put(uint64(change.At))
			} else {
				put(^uint64(change.At))
			}
		}
	}
}

func bits(x float64) uint64 { return math.Float64bits(x + 0) } // adding 0 turns −0 into 0

// Extent returns the size of the smallest rectangle that holds every position.
func (s *Script) Extent() Area {
	low, high := Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}
	for _, node := range s.Nodes {
		for _, leg := range node.legs {
			low = Point{min(low.X, leg.From.X), min(low.Y, leg.From.Y)}
			high = Point{max(high.X, leg.From.X), max(high.Y, leg.From.Y)}
		}
	}
	return Area{high.X - low.X, high.Y - low.Y}
}

type scriptedTrack []Leg

func (legs scriptedTrack) find(t sim.Time) int {
	return sort.Search(len(legs)-1, func(i int) bool { return legs[i].End > t })
}

func (legs scriptedTrack) LegAt(t sim.Time) Leg { return legs[legs.find(t)] }

// StaysUntil adds up the way ahead, jumps included. It looks only so far, because an earlier
// answer is always right and a file may hold a long stay as thousands of legs.
func (legs scriptedTrack) StaysUntil(t sim.Time, metres float64) sim.Time {
	const lookAhead = 32
	first := legs.find(t)
	here := legs[first].At(t)
	for _, leg := range legs[first:min(first+lookAhead, len(legs))] {
		if metres -= here.Distance(leg.At(t)); metres <= 0 {
			return t
		}
		speed := Point{}.Distance(leg.Velocity)
		way := float64(speed * float64(leg.End-t))
		if way >= metres {
			return t.Add(time.Duration(metres / speed))
		}
		metres, here, t = metres-way, leg.At(leg.End), leg.End
	}
	return t
}
