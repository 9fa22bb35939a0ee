package appc

import (
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// under returns the parameters as they apply under a requirement: with a promise, δ cuts both
// bounds of the TTL, and TTL_th shrinks with the lower one.
func (s *scheme) under(r consistency.Requirement) *scheme {
	if r.Level == consistency.Weak || s.TTLMax <= r.Delta {
		return s
	}
	cut := *s
	cut.TTLMin, cut.TTLMax = min(s.TTLMin, r.Delta), min(s.TTLMax, r.Delta)
	if cut.TTLMin < s.TTLMin {
		cut.TTLThreshold = sim.Seconds(s.TTLThreshold.Seconds() * cut.TTLMin.Seconds() / s.TTLMin.Seconds())
	}
	return &cut
}

// adapt returns the TTL after a renewal, given the updates since the last one and the mean time
// between queries.
func (s *scheme) adapt(ttl time.Duration, updates int, queryInterval time.Duration) time.Duration {
	seconds := ttl.Seconds()
	switch {
	case updates > 1:
		seconds *= s.Shrink
	case updates == 0:
		seconds *= 1 + s.Growth
	}
	ttl = sim.Seconds(float64(s.Beta*seconds) + float64((1-s.Beta)*queryInterval.Seconds()))
	return min(max(ttl, s.TTLMin), s.TTLMax)
}

// threshold is TTL_th for a copy with this lifetime. It never reaches into the first half, or a
// short-lived copy would be due for renewal as soon as it arrived.
func (s *scheme) threshold(lifetime time.Duration) time.Duration {
	return min(s.TTLThreshold, lifetime/2)
}

// renewalPeriod gives a head four chances to renew a copy that has passed the threshold.
func (s *scheme) renewalPeriod() time.Duration {
	return max(s.threshold(s.TTLMin)/4, 100*time.Millisecond)
}
