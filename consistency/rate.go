package consistency

import (
	"time"

	"github.com/hopcache/hopcache/internal/portable"
	"github.com/hopcache/hopcache/sim"
)

// Rate estimates how often something happens, weighing an event of age a by e^(−a/window). For a
// Poisson process that has run for a few windows the estimate is unbiased. The zero value has seen
// no events. Always pass one Rate the same window.
type Rate struct {
	weight float64
	at     sim.Time
}

// Add returns the estimate with one more event.
func (r Rate) Add(now sim.Time, window time.Duration) Rate {
	return Rate{weight: r.decayed(now, window) + 1, at: now}
}

// PerSecond returns the estimate at a time no earlier than the last event.
func (r Rate) PerSecond(now sim.Time, window time.Duration) float64 {
	return r.decayed(now, window) / window.Seconds()
}

func (r Rate) decayed(now sim.Time, window time.Duration) float64 {
	return float64(r.weight * portable.Exp(-float64(now.Sub(r.at))/float64(window)))
}
