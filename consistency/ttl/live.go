package ttl

import "github.com/hopcache/hopcache/sim"

// Each scheme is a consistency.MessageLister.

func (*fixed) Messages() []sim.Message    { return messages() }
func (*adaptive) Messages() []sim.Message { return messages() }
func (ttr) Messages() []sim.Message       { return messages() }
func (*gwsp) Messages() []sim.Message     { return messages() }

func messages() []sim.Message {
	return []sim.Message{Request{}, Reply{}, Push{}, PushAck{}}
}
