package drill

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/sim"
)

// The faults of clocks. A drift is far beyond a crystal's, so that it crosses the whole of ε within a run.
const (
	fastestDrift = 0.02
	farOff       = 10 * time.Second
)

func (w *world) schedule(f *fault) {
	m := w.machines[f.node]
	w.clock.At(f.at, sim.Nobody, func() {
		m.struck = append(m.struck, f)
		m.begin(f)
	})
	w.clock.At(f.at.Add(f.lasts), sim.Nobody, func() {
		m.struck = slices.DeleteFunc(m.struck, func(other *fault) bool { return other == f })
		m.end(f)
	})
}

func (m *machine) begin(f *fault) {
	now, signed := m.world.clock.Now(), 1.0
	if f.share < 0.5 {
		signed = -1
	}
	switch f.kind {
	case crash:
		m.kill()
	case cleanStop:
		m.leave()
	case disconnect:
		m.setRadio()
	case stepClock:
		m.step(f.share >= 0.5)
	case driftClock:
		m.clock.drift(now, signed*fastestDrift)
	case farClock:
		m.clock.far = time.Duration(signed) * farOff
	default: // the network and the disk look at the faults in force
	}
}

func (m *machine) end(f *fault) {
	switch f.kind {
	case crash, cleanStop:
		m.boot()
	case stall:
		m.wake()
	case disconnect:
		m.setRadio()
	case stepClock:
		m.step(f.share < 0.5)
	case driftClock:
		m.clock.drift(m.world.clock.Now(), 0)
	case farClock:
		m.clock.far = 0
	default:
	}
}

// step sets the clock to one end of its range.
func (m *machine) step(ahead bool) {
	var offset time.Duration
	if ahead {
		offset = m.clock.bound
	}
	m.clock.step(m.world.clock.Now(), offset)
}
