package radio

import (
	"math"
	"time"

	"github.com/hopcache/hopcache/sim"
)

// PowerSave describes the power management of IEEE 802.11's ad hoc mode. Each beacon interval begins
// with a window (the ATIM window) in which all radios are awake. Outside it, a radio sleeps unless
// something keeps it awake.
//
// This file has who is awake when. Windows cost no events, since that follows from the time alone.
// powersave.go has which frame a station may send.
type PowerSave struct {
	Interval, Window time.Duration // the window is the shorter
	// Early lets a radio sleep once the announced frames have come, and not only when the interval ends.
	Early bool
}

// intervalStart returns when the interval that contains t began.
func (p *PowerSave) intervalStart(t sim.Time) sim.Time { return t - t%sim.Time(p.Interval) }

// windowEnd returns when the window closes in the interval that contains t.
func (p *PowerSave) windowEnd(t sim.Time) sim.Time { return p.intervalStart(t).Add(p.Window) }

func (p *PowerSave) inWindow(t sim.Time) bool { return t < p.windowEnd(t) }

// waitEnd returns until when a radio waits for the frames that were announced in the interval that contains t.
func (p *PowerSave) waitEnd(t sim.Time) sim.Time {
	rest := p.Interval - p.Window
	if p.Early {
		rest /= 2
	}
	return p.windowEnd(t).Add(rest)
}

// outsideWindows returns how much of the time from one instant to another lies outside the windows.
func (p *PowerSave) outsideWindows(from, to sim.Time) time.Duration {
	upTo := func(t sim.Time) time.Duration {
		return t.Sub(0)/p.Interval*(p.Interval-p.Window) + max(0, t.Sub(p.windowEnd(t)))
	}
	if from >= to {
		return 0
	}
	return upTo(to) - upTo(from)
}

// runsOut returns when a radio that wakes only for the windows, from now on, has used these joules.
func (p *PowerSave) runsOut(now sim.Time, joules float64, watts *ByState) sim.Time {
	window := drawn(watts.Idle, p.Window)
	interval := window + drawn(watts.Sleep, p.Interval-p.Window)
	if interval == 0 {
		return sim.Never
	}
	// Count from the start of this interval, as if the radio had dozed since then.
	start := p.intervalStart(now)
	asleep := p.outsideWindows(start, now)
	joules += drawn(watts.Idle, now.Sub(start)-asleep) + drawn(watts.Sleep, asleep)
	whole := math.Ceil(joules/interval) - 1
	joules -= float64(whole * interval)
	start = start.Add(sim.Seconds(float64(whole * p.Interval.Seconds())))
	if watts.Idle > 0 && (joules <= window || watts.Sleep == 0) {
		return start.Add(sim.Seconds(joules / watts.Idle))
	}
	return start.Add(p.Window).Add(sim.Seconds((joules - window) / watts.Sleep))
}

// wakefulness is what keeps one radio awake outside the windows.
type wakefulness struct {
	// promised is told to the neighbours in every frame, so only a crash takes it back.
	promised sim.Time
	// needed is for the radio's own work: a frame to send, an exchange, or announced frames.
	needed sim.Time
	// slept is the radio's sleep up to settled.
	slept   time.Duration
	settled sim.Time
}

// StayAwake keeps a node's radio awake until then at least.
func (m *Medium) StayAwake(node sim.NodeID, until sim.Time) {
	if m.PowerSave != nil && until > m.wakeful[node].promised {
		m.setWakefulness(node, until, m.wakeful[node].needed)
	}
}

// ForgetPromise undoes StayAwake, for a node that has crashed.
func (m *Medium) ForgetPromise(node sim.NodeID) {
	if m.PowerSave != nil {
		m.setWakefulness(node, 0, m.wakeful[node].needed)
	}
}

// Slept returns how long power save has let a node's radio sleep, or would have while it was off the air.
func (m *Medium) Slept(node sim.NodeID) time.Duration {
	if m.PowerSave == nil {
		return 0
	}
	w := &m.wakeful[node]
	return w.slept + m.sleepSince(node, w.settled)
}

// sleepSince returns a node's sleep from an instant up to now. Its wakefulness must not have changed in between.
func (m *Medium) sleepSince(node sim.NodeID, from sim.Time) time.Duration {
	return m.PowerSave.outsideWindows(max(from, m.awakeUntil(node)), m.Clock.Now())
}

func (m *Medium) setWakefulness(node sim.NodeID, promised, needed sim.Time) {
	if m.states != nil {
		m.states.settle(node)
	}
	m.wakeful[node] = wakefulness{promised: promised, needed: needed, slept: m.Slept(node), settled: m.Clock.Now()}
	if m.states != nil {
		m.states.advanceAlarm(node)
	}
}

// promise returns until when a node's frames say that it stays awake. On mains power that is for ever.
func (m *Medium) promise(node sim.NodeID) sim.Time {
	if math.IsInf(m.batteries[node].Residual(), 1) {
		return sim.Never
	}
	return m.wakeful[node].promised
}

func (m *Medium) awakeUntil(node sim.NodeID) sim.Time {
	return max(m.promise(node), m.wakeful[node].needed)
}

// listens reports whether a node notices a frame that begins now. It then receives that to its end.
func (m *Medium) listens(node sim.NodeID) bool {
	return m.OnAir(node) && (m.PowerSave == nil || m.awake(node))
}

func (m *Medium) awake(node sim.NodeID) bool {
	now := m.Clock.Now()
	return now < m.awakeUntil(node) || m.PowerSave.inWindow(now)
}
