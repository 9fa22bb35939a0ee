package radio

import (
	"math"

	"github.com/hopcache/hopcache/energy"
	"github.com/hopcache/hopcache/sim"
)

// Battery returns a copy of node's battery as it is now.
func (m *Medium) Battery(node sim.NodeID) energy.Battery {
	if m.states != nil {
		return m.states.battery(node)
	}
	return m.batteries[node]
}

// Used returns the joules that node's radio has used in each state. They are 0 without Config.Watts.
func (m *Medium) Used(node sim.NodeID) ByState {
	if m.states == nil {
		return ByState{}
	}
	return m.states.joules(node)
}

// Install gives a node another battery, before it has used any energy.
func (m *Medium) Install(node sim.NodeID, battery energy.Battery) {
	m.batteries[node] = battery
	if m.states != nil {
		m.states.checkBattery(node)
	}
}

// Spend drains node's battery, and takes the node off the air for good when that runs out.
func (m *Medium) Spend(node sim.NodeID, joules float64) {
	m.pay(node, joules)
	if m.states != nil {
		m.states.checkBattery(node)
	}
}

func (m *Medium) pay(node sim.NodeID, joules float64) {
	battery := &m.batteries[node]
	if battery.Empty() {
		return
	}
	lasted := battery.Drain(joules)
	if !lasted {
		m.die(node)
	}
}

// payIfAble charges a node only if its battery lasts, and reports whether it did.
func (m *Medium) payIfAble(node sim.NodeID, joules float64) bool {
	battery := m.batteries[node]
	lasts := battery.Drain(joules)
	if lasts {
		m.batteries[node] = battery
	}
	return lasts
}

func (m *Medium) die(node sim.NodeID) {
	m.Silence(node)
	m.Clock.At(m.Clock.Now(), node, func() { m.Died(node) })
}

// paySend charges the sender of these bytes on the air. A unicast is sent just as strongly as its
// addressee needs; a broadcast, or a frame for a node out of range, at full power.
func (m *Medium) paySend(from, to sim.NodeID, bytes int) {
	metres := m.Range
	if to != sim.Nobody {
		metres = min(metres, math.Sqrt(m.SquaredDistance(from, to)))
	}
	m.pay(from, m.Energy.Send(bytes, metres))
}

// payReceive charges a receiver, and reports whether it lived to the end of the frame.
func (m *Medium) payReceive(node sim.NodeID, joules float64) bool {
	m.pay(node, joules)
	return m.OnAir(node)
}

// decodes reports whether a node gets a frame that its receiver has followed to the end, and charges it.
func (m *Medium) decodes(from, at sim.NodeID, joules float64) bool {
	return m.audible(from, at) && m.payReceive(at, joules) && !m.Misses(at)
}
