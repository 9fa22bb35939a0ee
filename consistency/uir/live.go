package uir

import "github.com/hopcache/hopcache/sim"

// Messages implements consistency.MessageLister.
func (*scheme) Messages() []sim.Message {
	return []sim.Message{Request{}, Reply{}, Report{}, UpdatedReport{}}
}
