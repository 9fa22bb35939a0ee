package appc

import (
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// UseLifetime is how a scenario hands over the rule that the key lifetime names, or nil for the paper's.
func (s *scheme) UseLifetime(rule consistency.Lifetime) { s.rule = rule }

// lifetimeFor asks the user's rule, if there is one. Every promise counts on no copy outliving TTLMax.
func (s *source) lifetimeFor(item sim.Item, head sim.NodeID, t terms) time.Duration {
	if s.params.rule == nil {
		return t.ttl
	}
	version := s.Version(item)
	wanted := s.params.rule.Lifetime(consistency.Proposal{
		Item: item, Version: version, Head: head, Now: s.Now(), Proposed: t.ttl,
		Last: t.last.lifetime, Updates: int(version - t.last.version), QueryInterval: t.queryInterval,
	})
	lifetime := min(max(wanted, 0), s.params.TTLMax)
	if lifetime != wanted {
		s.Count("lifetimes_cut")
	}
	return lifetime
}
