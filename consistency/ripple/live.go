package ripple

import "github.com/hopcache/hopcache/sim"

// Messages implements consistency.MessageLister.
func (*scheme) Messages() []sim.Message {
	return []sim.Message{Ask{}, Answer{}, Enquiry{}, Offer{}, Seek{}, Beacon{}, Wave{}}
}
