package fcpp

import (
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// Each scheme is a consistency.MessageLister.

func (*flexible) Messages() []sim.Message { return messages() }
func (*gossip) Messages() []sim.Message   { return messages() }
func (poll) Messages() []sim.Message      { return messages() }
func (*lease) Messages() []sim.Message    { return messages() }
func (*pushAck) Messages() []sim.Message  { return messages() }

func messages() []sim.Message {
	return []sim.Message{Renew{}, Grant{}, Invalidate{}, Ack{}, Digest{}, Warn{}, Probe{}, Report{}, Share{}}
}

// Leases lets a live node keep them over a clean restart, and end those of a node that stops cleanly.
func (s *source) Leases() (*consistency.Grants, time.Duration) { return s.leases, s.terms.longest }

// LendsNothing holds under gossip too, since no source waits for a copy that was passed on.
func (*node) LendsNothing() {}
