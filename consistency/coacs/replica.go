package coacs

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

// replicator is the upkeep of SSUM with replication.
type replicator struct {
	*subscriber
	scheme   *ssumReplica
	requests *consistency.Rates
	travel   time.Duration // of requests, as a moving mean
	// asked is the items for which permission was sought of late, and whether it is yet to be used.
	asked lapse.Map[sim.Item, bool]
}

func newReplicator(k *keeper, scheme *ssumReplica) *replicator {
	return &replicator{
		subscriber: newSubscriber(k, &scheme.Pushing), scheme: scheme,
		requests: consistency.NewRates(k.Context, scheme.Pushing.RateWindow),
	}
}

func (r *replicator) receive(e actors.Envelope) {
	if m, ok := e.Message.(PermitReplica); ok {
		r.asked.Put(m.Item, true, r.Now(), r.Now().Add(r.params.Check))
	} else {
		r.subscriber.receive(e)
	}
}

func (r *replicator) listed(e Edition) {
	if r.subscriber.listed(e); r.holding(e.Item).replica {
		r.Count("replicas")
	}
}

// requested seeks permission only when a copy under another directory would have caught the request.
func (r *replicator) requested(request Request) {
	item := request.Item
	r.subscriber.requested(request)
	if len(request.Trail) > 1 {
		r.travel += (r.Now().Sub(request.Sent) - r.travel) / 8
	}
	if _, asked := r.asked.Live(item, r.Now()); !asked && cameFromAfar(request.Trail) && r.deservesReplica(item) {
		r.asked.Put(item, false, r.Now(), r.Now().Add(r.params.Check))
		r.Send(r.SourceOf(item), AskReplica{item})
	}
	r.requests.Add(item)
}

func (r *replicator) deservesReplica(item sim.Item) bool {
	threshold := r.scheme.Threshold
	if r.travel > r.scheme.CongestedDelay {
		threshold = r.scheme.CongestedThreshold
	}
	return r.scheme.Copies > 1 && r.requests.PerSecond(item) >= r.scheme.Hot && r.demand[item].below(threshold)
}

func (r *replicator) serving(reply *Reply) {
	r.subscriber.serving(reply)
	if permitted, _ := r.asked.Live(reply.Item, r.Now()); permitted && cameFromAfar(reply.Trail) {
		reply.Keep, reply.Replica = true, true
		r.asked.Put(reply.Item, false, r.Now(), r.Now())
	}
}

// cameFromAfar reports whether the asker's nearest directory did not list the item.
func cameFromAfar(trail []sim.NodeID) bool { return len(trail) > 2 }

// replicaSource is the source of SSUM with replication.
type replicaSource struct {
	*publisher
	copies int
}

func (s *replicaSource) Receive(e actors.Envelope) {
	if m, ok := e.Message.(AskReplica); !ok {
		s.publisher.Receive(e)
	} else if len(s.subscribers.Of(m.Item)) < s.copies {
		s.Send(e.From, PermitReplica(m))
	}
}
