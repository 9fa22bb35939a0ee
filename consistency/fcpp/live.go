package fcpp

import "github.com/hopcache/hopcache/sim"

// Each scheme is a consistency.MessageLister.

func (*flexible) Messages() []sim.Message { return messages() }
func (*gossip) Messages() []sim.Message   { return messages() }
func (poll) Messages() []sim.Message      { return messages() }
func (*lease) Messages() []sim.Message    { return messages() }
func (*pushAck) Messages() []sim.Message  { return messages() }

func messages() []sim.Message {
	return []sim.Message{Renew{}, Grant{}, Invalidate{}, Ack{}, Digest{}, Warn{}, Probe{}, Report{}, Share{}}
}
