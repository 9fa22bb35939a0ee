package fcpp

import (
	"math"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// endless takes any instant to sim.Never.
const endless time.Duration = math.MaxInt64

// terms are the parameters of Algorithms 1 and 2.
type terms struct {
	// lease is l, as far as it needs no allowance. An allowance may stretch it to longest.
	lease, longest time.Duration
	// delay is D.
	delay time.Duration
	// slack is 1 − p.
	slack float64
	// window is the time over which rates are measured, or 0 if the lease does not depend on them.
	window time.Duration
}

func fixed(lease, delay time.Duration) terms {
	return terms{lease: lease, longest: lease, delay: delay}
}

// adaptive reports whether the lease depends on rates.
func (t terms) adaptive() bool { return t.window > 0 }

// safeLease is the longest that keeps δ under any fault: a node that misses an invalidation got its
// lease before that was sent, and the update commits D after it.
func (p *params) safeLease(r consistency.Requirement) time.Duration { return r.Delta + p.UpdateDelay }

func (p *params) terms(r consistency.Requirement) terms {
	delay := p.UpdateDelay
	if r.Level == consistency.Strong {
		delay = endless
	}
	if p.Lease != auto {
		return fixed(p.Lease, delay)
	}
	t := fixed(p.safeLease(r), delay)
	t.window = p.RateWindow
	switch {
	case r.Level == consistency.Weak:
		t.lease, t.longest = p.MaxLease, p.MaxLease
	case r.Level == consistency.Delta && r.Probability < 1:
		t.longest, t.slack = max(t.lease, p.MaxLease), 1-r.Probability
	}
	return t
}

// ignored has what the tags of params cannot say.
func (p *params) ignored(r consistency.Requirement) map[string]string {
	if r.Level == consistency.Weak || r.Level == consistency.Delta && r.Probability < 1 {
		return nil
	}
	return map[string]string{"fcpp.max_lease": "δ bounds the lease, unless the level is weak or p is below 1"}
}

func (p *params) promise(r consistency.Requirement) consistency.Promise {
	switch {
	case r.Level != consistency.Delta:
		return r.Level.Promise()
	case p.Lease > p.safeLease(r):
		return consistency.PromiseNone
	case r.Probability < 1:
		return consistency.PromiseProbabilistic
	}
	return consistency.PromiseDelta
}

// passable is how long after its grant a copy may serve at a node that the source does not know of,
// and so does not wait for.
func (p *params) passable(r consistency.Requirement) time.Duration {
	if p.promise(r) == consistency.PromiseNone {
		return endless
	}
	if r.Level == consistency.Strong {
		return 0
	}
	return r.Delta
}

// cheapest returns the lease for a node with these rates, given the answers that it may give at risk.
// The cost in section III.D.5 is monotonic in l, and falls only if queries outnumber updates, so
// the cheapest lease is either none or the longest that is allowed.
func (t terms) cheapest(queries, updates, allowance float64) time.Duration {
	switch {
	case queries < updates:
		return 0
	case allowance < 1 || queries == 0:
		return t.lease
	}
	return t.lease + min(sim.Seconds(allowance/queries), t.longest-t.lease)
}
