package appc

import (
	"time"

	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// Each scheme is a consistency.MessageLister.

func (s *scheme) Messages() []sim.Message { return messages(&s.Cluster) }
func (s *cbcct) Messages() []sim.Message  { return messages(&s.Cluster) }

func messages(clusters *cluster.Params) []sim.Message {
	return append([]sim.Message{
		Request{}, Reply{}, Lookup{}, Fetch{}, Borrow{}, Miss{}, Found{}, Lend{}, Pull{}, Grant{}, Renew{},
		Renewal{}, Invalidate{}, Ack{}, Drop{}, Dropped{}, Push{}, Refresh{}, Register{}, CacheCheck{}, Enrol{},
		Resign{}, pendingWork{},
	}, clusters.Messages()...)
}

// Leases lets a live node keep them over a clean restart.
func (s *source) Leases() (*consistency.Grants, time.Duration) { return s.grants, s.params.TTLMax }
