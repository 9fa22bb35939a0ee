// Package workload draws who asks for which item when, and when items change. It knows nothing of
// schemes, so every scheme meets the same load.
package workload

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/portable"
)

// Arrivals is a series of instants with a mean interval.
type Arrivals struct {
	Mean time.Duration
	// Periodic spaces them evenly, from a random phase. Otherwise they are a Poisson process.
	Periodic bool
}

// First returns the time until the first arrival.
func (a Arrivals) First(rand *sim.Rand) time.Duration {
	if a.Periodic {
		return rand.Duration(a.Mean)
	}
	return rand.Exponential(a.Mean)
}

// Next returns the time from one arrival to the next.
func (a Arrivals) Next(rand *sim.Rand) time.Duration {
	if a.Periodic {
		return a.Mean
	}
	return rand.Exponential(a.Mean)
}

// Zipf draws rank r, from 0, with a probability proportional to 1/(r+1)^exponent. Unlike the
// standard library's, it takes exponents up to 1, the usual range for caches.
type Zipf struct{ cumulative []float64 }

// NewZipf returns the distribution over this many ranks.
func NewZipf(ranks int, exponent float64) Zipf {
	cumulative, sum := make([]float64, ranks), 0.0
	for r := range cumulative {
		sum += portable.Pow(float64(r+1), -exponent)
		cumulative[r] = sum
	}
	return Zipf{cumulative}
}

// Draw returns a rank below limit, as if there were only that many.
func (z Zipf) Draw(rand *sim.Rand, limit int) int {
	rank, _ := slices.BinarySearch(z.cumulative[:limit-1], rand.Between(0, z.cumulative[limit-1]))
	return rank
}

// Interest is the items that one node asks for, in order of id, which is their order of popularity.
type Interest struct {
	chosen         []sim.NodeID // the sources whose items these are, in order; nil for all
	sources, count int
	favourite      int // the place in that order of the most popular
	drift          *Drift
}

// Everything is an interest in all items.
func Everything(items int) Interest { return Interest{count: items} }

// Favouring makes another place in the order the most popular. Those after it follow, and then those before.
func (in Interest) Favouring(place int) Interest {
	in.favourite = place
	return in
}

// Len returns the number of items.
func (in Interest) Len() int { return in.count }

// Drifting makes the order of popularity change. The drift has Len ranks.
func (in Interest) Drifting(drift *Drift) Interest {
	in.drift = drift
	return in
}

// Draw returns one item.
func (in Interest) Draw(rand *sim.Rand, popularity Zipf, now sim.Time) sim.Item {
	rank := (in.favourite + in.drift.Original(popularity.Draw(rand, in.count), now)) % in.count
	if in.chosen == nil {
		return sim.Item(rank)
	}
	return sim.Item(rank/len(in.chosen)*in.sources + int(in.chosen[rank%len(in.chosen)]))
}
