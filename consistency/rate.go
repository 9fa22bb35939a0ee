package consistency

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
	"github.com/hopcache/hopcache/sim/portable"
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

// rateMemory is the number of windows after which an event weighs less than a hundredth.
const rateMemory = 5

// Rates estimates for each item how often something happens to it, such as a query or an update.
// It allows for a device that has run for less than a window, and forgets items that fall quiet.
type Rates struct {
	ctx    *actors.Context
	window time.Duration
	byItem lapse.Map[sim.Item, Rate]
}

// NewRates returns estimates that have seen no events.
func NewRates(ctx *actors.Context, window time.Duration) *Rates {
	return &Rates{ctx: ctx, window: window}
}

// Add counts an event. A decision that the event prompts should read the estimate first, because
// one that includes its own occasion is too high.
func (r *Rates) Add(item sim.Item) {
	now := r.ctx.Now()
	rate, _ := r.byItem.Live(item, now)
	r.byItem.Put(item, rate.Add(now, r.window), now, now.Add(rateMemory*r.window))
}

// PerSecond returns an item's estimate.
func (r *Rates) PerSecond(item sim.Item) float64 {
	now := r.ctx.Now()
	rate, seen := r.byItem.Live(item, now)
	observed := 1 - portable.Exp(-float64(r.ctx.Uptime())/float64(r.window))
	if !seen || observed == 0 {
		return 0
	}
	return rate.PerSecond(now, r.window) / observed
}
