package radio

import (
	"math"
	"time"

	"github.com/hopcache/hopcache/energy"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/sim"
)

// ByState is a number for each state of a radio that is on: watts, or joules.
type ByState struct{ Send, Receive, Idle, Sleep float64 }

// states is the energy model that draws watts by the state of each radio.
//
// It keeps whole nanoseconds in each state, and turns them into joules only for whoever asks. So
// time passes without events, and to look at a battery changes nothing.
//
// Invariants: a meter is settled before each change of its state, and then has
// since <= sendingUntil <= receivingUntil. The medium's batteries leave out what the meters hold, until a node dies.
type states struct {
	medium *Medium
	watts  ByState
	nodes  []meter
}

// meter is the past and the known future of one radio: from since it sends, then receives, then idles.
// Under power save it sleeps for a part of that last time.
type meter struct {
	stateTimes
	since, sendingUntil, receivingUntil sim.Time
	// alarm is due no later than the battery runs out, unless more frames come.
	alarm agenda.Event
}

type stateTimes struct{ sending, receiving, idle, sleeping time.Duration }

func newStates(medium *Medium, watts ByState) *states {
	s := &states{medium: medium, watts: watts, nodes: make([]meter, medium.Nodes())}
	check := func() { s.checkBattery(medium.Clock.Origin()) }
	for node := range s.nodes {
		s.nodes[node].alarm.Fire = check
		s.checkBattery(sim.NodeID(node))
	}
	return s
}

// timesOf returns a node's times up to now.
func (s *states) timesOf(node sim.NodeID) stateTimes {
	d, now := &s.nodes[node], s.medium.Clock.Now()
	if !s.medium.OnAir(node) {
		return d.stateTimes
	}
	sent := min(max(d.sendingUntil, d.since), now)
	received := min(max(d.receivingUntil, sent), now)
	var slept time.Duration
	if s.medium.PowerSave != nil {
		slept = s.medium.sleepSince(node, received)
	}
	return stateTimes{d.sending + sent.Sub(d.since), d.receiving + received.Sub(sent), d.idle + now.Sub(received) - slept, d.sleeping + slept}
}

// settle brings a node's times up to now, which must precede every change of its state.
func (s *states) settle(node sim.NodeID) *meter {
	d := &s.nodes[node]
	d.stateTimes = s.timesOf(node)
	d.since = s.medium.Clock.Now()
	d.sendingUntil = max(d.sendingUntil, d.since)
	d.receivingUntil = max(d.receivingUntil, d.sendingUntil)
	return d
}

// joules returns what a node's radio has used up to now.
func (s *states) joules(node sim.NodeID) ByState {
	t := s.timesOf(node)
	w := &s.watts
	return ByState{drawn(w.Send, t.sending), drawn(w.Receive, t.receiving), drawn(w.Idle, t.idle), drawn(w.Sleep, t.sleeping)}
}

func drawn(watts float64, d time.Duration) float64 { return float64(watts * sim.Time(d).Seconds()) }

// battery returns a node's battery less what its radio has used.
func (s *states) battery(node sim.NodeID) energy.Battery {
	battery, used := s.medium.batteries[node], s.joules(node)
	battery.Drain(used.Send + used.Receive + used.Idle + used.Sleep)
	return battery
}

// send begins a frame, during which the node receives nothing.
func (s *states) send(node sim.NodeID, airtime time.Duration) {
	d := s.settle(node)
	d.sendingUntil = max(d.sendingUntil, d.since.Add(airtime))
	d.receivingUntil = max(d.receivingUntil, d.sendingUntil)
	s.advanceAlarm(node)
}

// receive begins a frame that takes a node's receiver. Frames that overlap count once.
func (s *states) receive(node sim.NodeID, airtime time.Duration) {
	if !s.medium.listens(node) {
		return
	}
	d := s.settle(node)
	d.receivingUntil = max(d.receivingUntil, d.since.Add(airtime))
	s.advanceAlarm(node)
}

// enqueue is for the ideal radio, which sends and receives any number of frames at once. They are
// charged one after the other.
func (s *states) enqueue(node sim.NodeID, sending, receiving time.Duration) {
	d := s.settle(node)
	d.sendingUntil = d.sendingUntil.Add(sending)
	d.receivingUntil = d.receivingUntil.Add(sending).Add(receiving)
	s.advanceAlarm(node)
}

// stop is for a radio that is about to go off.
func (s *states) stop(node sim.NodeID) {
	d := s.settle(node)
	d.sendingUntil, d.receivingUntil = d.since, d.since
}

// checkBattery lets a node die if its battery is empty, and otherwise sets its alarm for when it will be.
func (s *states) checkBattery(node sim.NodeID) {
	m := s.medium
	if m.batteries[node].Empty() {
		return
	}
	d := s.settle(node)
	if battery := s.battery(node); battery.Empty() {
		m.batteries[node] = battery
		m.die(node)
	} else if end := s.runsOut(node); end != sim.Never {
		m.Clock.Schedule(&d.alarm, max(end, d.since+1), node)
	}
}

// advanceAlarm brings the alarm forward if a new frame requires it. It goes half of the way to now, so
// that the frames of a whole life move it only some dozens of times.
func (s *states) advanceAlarm(node sim.NodeID) {
	d, end := &s.nodes[node], s.runsOut(node)
	if end == sim.Never || d.alarm.Pending() && d.alarm.Due() <= end {
		return
	}
	s.medium.Clock.Schedule(&d.alarm, d.since.Add(end.Sub(d.since)/2), node)
}

// runsOut returns when the battery of a node that has just been booked is empty, if no more frames come.
func (s *states) runsOut(node sim.NodeID) sim.Time {
	d, left := &s.nodes[node], s.battery(node).Residual()
	if math.IsInf(left, 1) || !s.medium.OnAir(node) {
		return sim.Never
	}
	sending := drawn(s.watts.Send, d.sendingUntil.Sub(d.since))
	receiving := drawn(s.watts.Receive, d.receivingUntil.Sub(d.sendingUntil))
	switch {
	case left <= 0:
		return d.since
	case left <= sending:
		return d.since.Add(sim.Seconds(left / s.watts.Send))
	case left-sending <= receiving:
		return d.sendingUntil.Add(sim.Seconds((left - sending) / s.watts.Receive))
	}
	return s.runsOutAtRest(node, d.receivingUntil, left-sending-receiving)
}

// runsOutAtRest returns when a radio has used these joules, if it neither sends nor receives from an instant on.
func (s *states) runsOutAtRest(node sim.NodeID, from sim.Time, joules float64) sim.Time {
	m, end := s.medium, sim.Never
	if s.watts.Idle > 0 {
		end = from.Add(sim.Seconds(joules / s.watts.Idle))
	}
	if m.PowerSave == nil || end <= m.awakeUntil(node) {
		return end
	}
	dozes := max(from, m.awakeUntil(node))
	return max(dozes, m.PowerSave.runsOut(dozes, joules-drawn(s.watts.Idle, dozes.Sub(from)), &s.watts))
}
