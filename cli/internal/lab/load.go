package lab

import (
	"fmt"
	"time"
)

// A hand-over between the hub and a node is late beyond tolerance. A run with more than lateShare of
// those, or with one beyond stall, measured the machine rather than the scheme.
const (
	tolerance = 20 * time.Millisecond
	lateShare = 0.01
	stall     = 250 * time.Millisecond
)

// startTime is what a node may take to start. That time is real, and no sign of load.
const startTime = 500 * time.Millisecond

// load watches whether the hub and the nodes keep up with the clock.
type load struct {
	handovers, late int
	worst           time.Duration // of the late ones
}

// Timing says whether a lab kept time.
type Timing struct {
	// Overloaded is set if the live figures mean little. The audit's verdict holds all the same.
	Overloaded bool `json:"overloaded"`
	// Handovers counts the datagrams, calls and replies that passed between the hub and a node.
	Handovers int `json:"handovers"`
	Late      int `json:"late"`
	// WorstMillis is the delay of the latest, or 0 if none was late.
	WorstMillis float64 `json:"worst_ms"`
}

func (l *load) note(delay time.Duration) {
	l.handovers++
	if delay > tolerance {
		l.noteLate(delay)
	}
}

func (l *load) noteLate(delay time.Duration) {
	l.late++
	l.worst = max(l.worst, delay)
}

func (l *load) timing() Timing {
	return Timing{
		Overloaded: float64(l.late) > lateShare*float64(l.handovers) || l.worst > stall,
		Handovers:  l.handovers, Late: l.late, WorstMillis: l.worst.Seconds() * 1000,
	}
}

// checkClock returns an error if the system's clock was set since zero, or the machine slept. The
// nodes' stamps then no longer fit the hub's times.
func checkClock(zero time.Time) error {
	now := time.Now()
	step := now.Round(0).Sub(zero.Round(0)) - now.Sub(zero)
	if step.Abs() > stall {
		return fmt.Errorf("the system's clock jumped by %v during the run, so its times cannot be compared", step.Round(time.Millisecond))
	}
	return nil
}

func (t Timing) String() string {
	text := fmt.Sprintf("%d of %d datagrams and calls came over %d ms late", t.Late, t.Handovers, tolerance.Milliseconds())
	if t.Late > 0 {
		text += fmt.Sprintf(", the worst by %.0f ms", t.WorstMillis)
	}
	if t.Overloaded {
		return "TOO LOADED for the live figures to mean much: " + text + ". Use fewer nodes, or an idle machine"
	}
	return "the machine kept up: " + text
}
