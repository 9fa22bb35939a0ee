package mobility

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/sim"
)

// StartAt makes another of the file's own times the run's time 0.
func (s *Script) StartAt(origin sim.Time) {
	shift := origin - s.Origin
	for i := range s.Nodes {
		s.Nodes[i].shiftSwitches(shift, s.Transient)
		s.Nodes[i].shiftLegs(shift)
	}
	if s.End > 0 {
		s.End = max(s.End-shift, 0)
	}
	s.Origin = origin
}

func (n *ScriptedNode) shiftSwitches(shift sim.Time, transient bool) {
	var switches []Switch
	switch {
	case shift < 0 && transient:
		switches = []Switch{{At: 0}, {At: -shift, On: n.Present(0)}}
	case !n.Present(max(shift, 0)):
		switches = []Switch{{At: 0}}
	}
	for _, s := range n.Switches {
		if s.At > max(shift, 0) {
			switches = append(switches, Switch{At: s.At - shift, On: s.On})
		}
	}
	n.Switches = switches
}

func (n *ScriptedNode) shiftLegs(shift sim.Time) {
	legs := n.legs[scriptedTrack(n.legs).find(shift):]
	if shift < 0 {
		legs = slices.Insert(legs, 0, Leg{Start: shift, End: 0, From: legs[0].From})
	}
	legs[0].From, legs[0].Start = legs[0].At(shift), shift
	for i := range legs {
		legs[i].Start = legs[i].Start.Add(-shift.Sub(0))
		legs[i].End = legs[i].End.Add(-shift.Sub(0))
	}
	n.legs = legs
}

// PutFirst gives the nodes with these ids in the file the first ids of the run. The others keep their order.
func (s *Script) PutFirst(names []string) error {
	population := NewPopulation(len(s.Nodes), s)
	chosen := make([]bool, len(s.Nodes))
	nodes := make([]ScriptedNode, 0, len(s.Nodes))
	for _, name := range names {
		id, found := population.InFile(name)
		if !found {
			return fmt.Errorf("%s has no node %s%s", s.Path, textfile.Quote(name), s.Hint(name))
		}
		if chosen[id] {
			return fmt.Errorf("%s is named twice", textfile.Quote(name))
		}
		chosen[id] = true
		nodes = append(nodes, s.Nodes[id])
	}
	for id, node := range s.Nodes {
		if !chosen[id] {
			nodes = append(nodes, node)
		}
	}
	s.Nodes = nodes
	return nil
}

// Hint ends the message about an id that the file lacks.
func (s *Script) Hint(typed string) string {
	const listed = 5
	names := s.names()
	return textfile.Hint(typed, names, "; its first ids are "+textfile.Quote(strings.Join(names[:min(len(names), listed)], ", ")))
}

func (s *Script) names() []string {
	names := make([]string, len(s.Nodes))
	for i := range s.Nodes {
		names[i] = s.Nodes[i].Name
	}
	return names
}

// FirstMove returns when the first node leaves its place, or sim.Never.
func (s *Script) FirstMove() sim.Time {
	first := sim.Never
	for _, node := range s.Nodes {
		first = min(first, node.FirstMove())
	}
	return first
}

// FirstMove returns when the node leaves its place, or sim.Never.
func (n *ScriptedNode) FirstMove() sim.Time {
	moves := func(leg Leg) bool { return leg.Velocity != Point{} || leg.From != n.legs[0].From }
	if i := slices.IndexFunc(n.legs, moves); i >= 0 {
		return n.legs[i].Start
	}
	return sim.Never
}
