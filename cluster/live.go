package cluster

import "github.com/hopcache/hopcache/sim"

// Messages returns the messages that clusters send, for a scheme to list beside its own as a
// consistency.MessageLister. The scheme must also list the state that it hands over.
func Messages() []sim.Message {
	return []sim.Message{Hello{}, Beacon{}, BeaconRequest{}, Leave{}, Advert{}, Handover{}, Transit{}, Bounce{}}
}

// Messages is the function Messages, and adds those of the backbone if there is one.
func (p *Params) Messages() []sim.Message {
	if p.Backbone {
		return append(Messages(), BackboneHello{}, SourceHello{})
	}
	return Messages()
}
