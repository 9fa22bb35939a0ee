package appc

import (
	"time"

	"github.com/hopcache/hopcache/actors"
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

// amnesiaEnds returns when every grant has expired that a device may have forgotten in a crash.
func (s *scheme) amnesiaEnds(ctx *actors.Context, delta time.Duration) sim.Time {
	if ctx.Booted() == 0 {
		return 0
	}
	return ctx.Booted().Add(s.clamp(s.TTLMax, delta))
}

// renewalPeriod gives a head four chances to renew a copy that has passed the threshold.
func (s *scheme) renewalPeriod() time.Duration { return max(s.TTLThreshold/4, 100*time.Millisecond) }
