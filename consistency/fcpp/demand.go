package fcpp

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
	"github.com/hopcache/hopcache/sim/portable"
)

// demand is the source's estimate of the two rates that decide a lease. One node's queries for one
// item are too few to go by, and so are one item's updates. So a node is taken to be like the item's
// other readers, and an item like the others that are read, as far as these are like each other.
type demand struct {
	ctx     *actors.Context
	window  time.Duration
	updates *consistency.Rates
	items   crowd                      // of update rates
	readers lapse.Map[sim.Item, crowd] // of query rates
}

// crowdMemory is the number of windows after which a report weighs less than a hundredth.
const crowdMemory = 5

func newDemand(ctx *actors.Context, window time.Duration) *demand {
	return &demand{ctx: ctx, window: window, updates: consistency.NewRates(ctx, window)}
}

// weigh takes in the query rate that a node reports, and returns its r and the item's ω.
func (d *demand) weigh(item sim.Item, reported float64) (queries, updates float64) {
	now, span, measured := d.ctx.Now(), d.span(), d.updates.PerSecond(item)
	readers, _ := d.readers.Live(item, now)
	readers.fade(now, d.window)
	readers.add(reported, span)
	d.readers.Put(item, readers, now, now.Add(crowdMemory*d.window))
	d.items.fade(now, d.window)
	d.items.add(measured, span)
	return readers.estimate(reported, span), d.items.estimate(measured, span)
}

// span is the seconds of plain counting that would measure a rate as precisely as consistency.Rates
// does by now. It is the time since the start at first, and two windows in the end.
func (d *demand) span() float64 {
	faded := portable.Exp(-float64(d.ctx.Uptime()) / float64(d.window))
	return 2 * d.window.Seconds() * (1 - faded) / (1 + faded)
}

// crowd sums up measurements of the rates of Poisson processes, for an empirical Bayes estimate.
// A count k over a span T has the mean rT, and k(k − 1) has the mean (rT)². So the sums give the
// mean and the variance of the true rates, without the noise of counting.
type crowd struct {
	counts, spans  float64 // of k and T
	pairs, squares float64 // of k(k − 1) and T²
	at             sim.Time
}

func (c *crowd) fade(now sim.Time, window time.Duration) {
	left := portable.Exp(-float64(now.Sub(c.at)) / float64(window))
	*c = crowd{float64(left * c.counts), float64(left * c.spans), float64(left * c.pairs), float64(left * c.squares), now}
}

func (c *crowd) add(rate, span float64) {
	count := float64(rate * span)
	c.counts += count
	c.spans += span
	c.pairs += float64(count * (count - 1))
	c.squares += float64(span * span)
}

// estimate moves a measured rate towards the crowd's mean, by the share of its variance that is noise.
func (c *crowd) estimate(rate, span float64) float64 {
	if c.counts == 0 || span == 0 {
		return rate
	}
	mean := c.counts / c.spans
	variance := max(0, c.pairs/c.squares-float64(mean*mean))
	noise := mean / span
	return rate + float64(noise/(noise+variance)*(mean-rate))
}
