package live

import (
	"time"

	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/sim"
)

// clock reads the wall clock and the steady one together.
type clock struct {
	began time.Time
	wall  func() time.Time // nil for the system's
	// gap is the wall clock less the steady one, as last read.
	gap time.Duration
}

func newClock(wall func() time.Time) clock { return clock{began: time.Now(), wall: wall} }

// read reads again while the gap moves. A thread that is paused between the two clocks would
// otherwise look like a clock that was set.
func (c *clock) read() (now core.Instant) {
	const noise, attempts = 200 * time.Microsecond, 8
	for range attempts {
		system := time.Now()
		now = core.Instant{Wall: sim.Time(system.UnixNano()), Steady: sim.Time(system.Sub(c.began))}
		if c.wall != nil {
			now.Wall = sim.Time(c.wall().UnixNano())
		}
		moved := now.Wall.Sub(now.Steady) - c.gap
		c.gap += moved
		if moved.Abs() < noise {
			break
		}
	}
	return now
}
