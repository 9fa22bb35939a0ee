// Package radio carries frames between nodes that are in range of each other.
package radio

import (
	"slices"

	"github.com/hopcache/hopcache/energy"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// Config describes the radio that all nodes have.
type Config struct {
	Range   float64 // metres
	Bitrate float64 // bits a second
	Loss    float64 // the chance that one receiver misses one frame
	Energy  energy.Model
	// Watts, unless nil, replaces Energy by a draw for each state of the radio.
	Watts *ByState
	// SINR is nil unless the radio follows power.
	SINR *SINR
	// PowerSave is nil if radios never sleep.
	PowerSave *PowerSave
	Seed      uint64
}

// Medium is the physical world that every radio model shares: who is where, who is on the air,
// which walls stand between them, and what is left in their batteries.
//
// Invariant: a node whose battery has run out is silenced for good.
type Medium struct {
	Config
	Clock *agenda.Clock
	Field *mobility.Field
	// Died is called when a battery has run out: in the same instant, but in an event of its own,
	// so that it may do anything.
	Died func(sim.NodeID)

	propagation propagation
	longest     float64 // its longest link
	batteries   []energy.Battery
	states      *states       // or nil
	wakeful     []wakefulness // nil without power save
	silenced    []int32       // reasons for which each node is off the air
	silences    int           // their sum
	wired       []bool        // nil if no node is
	walls       []*Wall
	losses      []sim.Rand
	airtime     float64         // nanoseconds, which a Duration might not hold
	promiscuous []bool          // nil until a node is
	index       *mobility.Index // of the longest link
}

// NewMedium returns a medium with every node on the air.
func NewMedium(config Config, clock *agenda.Clock, field *mobility.Field, batteries []energy.Battery) *Medium {
	m := &Medium{
		Config: config, Clock: clock, Field: field, batteries: batteries,
		Died:     func(sim.NodeID) {},
		silenced: make([]int32, field.Len()),
		losses:   make([]sim.Rand, field.Len()),
	}
	for node := range m.losses {
		m.losses[node] = sim.NewRand(config.Seed, "loss", node)
	}
	m.propagation = twoRay{config.Range}
	if config.SINR != nil {
		m.propagation = newLogDistance(m)
	}
	if config.PowerSave != nil {
		m.wakeful = make([]wakefulness, field.Len())
	}
	if config.Watts != nil {
		m.Energy = energy.Model{}
		m.states = newStates(m, *config.Watts)
	}
	m.longest = m.propagation.longestLink()
	m.index = mobility.NewIndex(field, m.longest)
	return m
}

// Nodes returns the number of nodes.
func (m *Medium) Nodes() int { return len(m.silenced) }

// OnAir reports whether node can send and receive.
func (m *Medium) OnAir(node sim.NodeID) bool { return m.silenced[node] == 0 }

// Silence takes node off the air until Unsilence has been called as often.
func (m *Medium) Silence(node sim.NodeID) {
	if m.states != nil {
		m.states.stop(node)
	}
	m.silenced[node]++
	m.silences++
}

// Unsilence undoes one Silence.
func (m *Medium) Unsilence(node sim.NodeID) {
	m.silences--
	if m.states == nil {
		m.silenced[node]--
		return
	}
	m.states.settle(node)
	m.silenced[node]--
	m.states.checkBattery(node)
}

// Wall stops signals between the nodes inside it and the rest.
type Wall struct {
	inside []bool
	stops  Direction
}

// Direction is the way in which a signal crosses a wall.
type Direction uint8

// The directions.
const (
	Inward Direction = 1 << iota
	Outward
)

// Partition builds a wall around these nodes that no signal passes.
func (m *Medium) Partition(nodes []sim.NodeID) *Wall { return m.Enclose(nodes, Inward|Outward) }

// Enclose builds a wall around these nodes that stops signals in some directions. Walls may overlap.
func (m *Medium) Enclose(nodes []sim.NodeID, stops Direction) *Wall {
	wall := &Wall{inside: make([]bool, m.Nodes()), stops: stops}
	for _, node := range nodes {
		wall.inside[node] = true
	}
	m.walls = append(m.walls, wall)
	return wall
}

// Heal takes a wall down.
func (m *Medium) Heal(wall *Wall) {
	m.walls = slices.DeleteFunc(m.walls, func(w *Wall) bool { return w == wall })
}

// Partitioned reports whether any wall stands.
func (m *Medium) Partitioned() bool { return len(m.walls) > 0 }

// audible reports whether a signal can get from one node to the other, distance aside.
func (m *Medium) audible(from, to sim.NodeID) bool { return m.OnAir(to) && !m.walled(from, to) }

func (m *Medium) walled(from, to sim.NodeID) bool {
	for _, wall := range m.walls {
		crossing := Inward
		if wall.inside[from] {
			crossing = Outward
		}
		if wall.inside[from] != wall.inside[to] && wall.stops&crossing != 0 {
			return true
		}
	}
	return false
}

// SquaredDistance returns the square of the present distance between two nodes.
func (m *Medium) SquaredDistance(a, b sim.NodeID) float64 {
	now := m.Clock.Now()
	return m.Field.Position(a, now).SquaredDistance(m.Field.Position(b, now))
}

// LongestLink returns the metres beyond which no two nodes are linked.
func (m *Medium) LongestLink() float64 { return m.longest }

// uneven reports whether more than distance decides on a link. Only then are some beyond the range.
func (m *Medium) uneven() bool { return m.longest > m.Range }

// Linked reports whether to could decode a frame that from sent now, fading and other frames aside.
func (m *Medium) Linked(from, to sim.NodeID) bool {
	if !m.audible(from, to) || m.SquaredDistance(from, to) > m.longest*m.longest {
		return false
	}
	return !m.uneven() || !m.propagation.obstructed(from, to)
}

// Signal returns the mean power received over a squared distance, as a multiple of the least power
// that decodes.
func (m *Medium) Signal(squaredDistance float64) float64 {
	return m.propagation.signal(squaredDistance)
}

// Misses draws whether node misses a frame that it would otherwise decode.
func (m *Medium) Misses(node sim.NodeID) bool { return m.losses[node].Chance(m.Loss) }

// Neighbour is a node that a signal reaches.
type Neighbour struct {
	ID              sim.NodeID
	SquaredDistance float64
}

// Neighbours appends the nodes to which node is Linked, in order of id.
func (m *Medium) Neighbours(node sim.NodeID, into []Neighbour) []Neighbour {
	before := len(into)
	into = m.within(m.index, m.longest, node, into)
	if !m.uneven() {
		return into
	}
	linked := slices.DeleteFunc(into[before:], func(n Neighbour) bool { return m.propagation.obstructed(node, n.ID) })
	return into[:before+len(linked)]
}

// within appends the nodes within an index's radius to which node is audible now, in order of id.
func (m *Medium) within(index *mobility.Index, radius float64, node sim.NodeID, into []Neighbour) []Neighbour {
	now := m.Clock.Now()
	centre, candidates := m.Field.Position(node, now), index.Candidates(node, now)
	legs, allAudible := m.Field.LegsAt(now, candidates), m.silences == 0 && !m.Partitioned()
	for _, other := range candidates {
		squared := centre.SquaredDistance(legs[other].At(now))
		if squared <= radius*radius && other != node && (allAudible || m.audible(node, other)) {
			into = append(into, Neighbour{other, squared})
		}
	}
	return into
}
