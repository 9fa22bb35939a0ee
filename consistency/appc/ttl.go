package appc

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// adapt returns the TTL after a renewal, given the updates since the last one and the mean time
// between queries.
func (s *scheme) adapt(ttl time.Duration, updates int, queryInterval, delta time.Duration) time.Duration {
	seconds := ttl.Seconds()
	switch {
	case updates > 1:
		seconds *= s.Shrink
	case updates == 0:
		seconds *= 1 + s.Growth
	}
	return s.clamp(sim.Seconds(float64(s.Beta*seconds)+float64((1-s.Beta)*queryInterval.Seconds())), delta)
}

func (s *scheme) clamp(ttl, delta time.Duration) time.Duration {
	return min(max(ttl, s.TTLMin), s.TTLMax, delta)
}

func (s *scheme) longestTTL(delta time.Duration) time.Duration { return s.clamp(s.TTLMax, delta) }

// renewalPeriod gives a head four chances to renew a copy that has passed the threshold.
func (s *scheme) renewalPeriod() time.Duration { return max(s.TTLThreshold/4, 100*time.Millisecond) }
