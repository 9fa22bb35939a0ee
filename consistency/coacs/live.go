package coacs

import "github.com/hopcache/hopcache/sim"

// Each scheme is a consistency.MessageLister.

func (*plain) Messages() []sim.Message       { return messages() }
func (*ssum) Messages() []sim.Message        { return messages() }
func (*ssumReplica) Messages() []sim.Message { return messages() }
func (*dcim) Messages() []sim.Message        { return messages() }

func messages() []sim.Message {
	return []sim.Message{
		Bid{}, Announce{}, Resign{}, Request{}, Fetch{}, Alive{}, Reply{}, Claim{}, Listed{}, Delete{}, Check{},
		Checked{}, Subscribe{}, Unsubscribe{}, Push{}, Verify{}, Verified{}, AskReplica{}, PermitReplica{},
		Validate{}, Validated{}, Refresh{},
	}
}
