package aodv

import (
	"cmp"
	"time"

	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/ordered"
)

// DefaultFirstRing is the hops that ns-2 searches until a route to the destination has ended once.
// It declares a TTL_START of 5 but never uses it, as it takes an unknown distance for infinite.
const DefaultFirstRing = diameter

const (
	// A ring grows by ringStep hops while it is below widestRing, and then covers diameter.
	widestRing = 7
	// requestPeriod is how often nodes forget the requests that they heard at least that long ago.
	requestPeriod = 6 * time.Second
	// bitmapNodes is the largest network in which a request has a bit for each node. In a larger one few
	// of them hear it, and the bits of all requests would grow with the square of the nodes.
	bitmapNodes = 10_000
)

// ns2Variant is AODV as ns-2.35 runs it.
type ns2Variant struct {
	network   *routing.Network
	firstRing int32
	seenBy    routing.Arena[seenBy]
	words     routing.Arena[uint64]
}

// seenBy is who has heard one request in this period, and in the last: a bit for each node. It stands
// for the nodes' own tables of requests, and is freed with the request's last packet.
type seenBy struct {
	period       sim.Time
	now, earlier []uint64
	listed       ordered.Map[sim.NodeID, uint32] // in place of the bits: the period in which each heard it
}

func newNS2AODV(n *routing.Network, config Config) *aodv {
	lifetime := cmp.Or(config.RouteLifetime, routeLifetime)
	a := newAODV(n, parameters{lifetime: lifetime, bufferTimeout: bufferTimeout, soughtLifetime: lifetime, hopLimit: diameter, repairs: true})
	a.variant = &ns2Variant{network: n, firstRing: int32(cmp.Or(config.FirstRing, DefaultFirstRing))}
	return a
}

// widen goes beyond both the last ring or reply, and the length of the last route that ended.
// Until one has ended, the ring is no smaller than firstRing, in a repair too.
func (v *ns2Variant) widen(s *search, r *route, now sim.Time) {
	r.noteEnd(now)
	last := int32(max(r.reach, r.endedHops))
	s.ring = last + ringStep
	if last >= widestRing {
		s.ring = diameter
	}
	if last == 0 {
		s.ring = v.firstRing
	}
	if r.endedHops == 0 {
		s.ring = max(s.ring, v.firstRing)
	}
	if s.ring == diameter {
		s.floods++
	}
	r.reach = uint8(s.ring)
	s.deadline = now.Add(s.replyTimeout())
}

// replyTimeout returns how long to wait for the answer to the last request.
func (s *search) replyTimeout() time.Duration {
	var sum, measured time.Duration
	for _, took := range s.hopTimes {
		if took > 0 {
			sum, measured = sum+took, measured+1
		}
	}
	if measured == 0 {
		sum, measured = hopTime, 1
	}
	return min(2*time.Duration(s.ring*max(s.floods, 1))*sum/measured, searchRest)
}

func (v *ns2Variant) newSeenBy() *seenBy {
	nodes := v.network.Medium.Nodes()
	if nodes > bitmapNodes {
		return &seenBy{} // not from the arena, whose blocks would keep the lists of finished requests
	}
	words := nodes/64 + 1
	return v.seenBy.Keep(seenBy{now: v.words.Cut(words), earlier: v.words.Cut(words)})
}

// firstSight remembers a request for one to two periods. One that a full queue held up for longer
// is news again, and so floods the network once more.
func (v *ns2Variant) firstSight(at, _ sim.NodeID, req *request) bool {
	h, period := req.seenBy, v.network.Medium.Clock.Now()/sim.Time(requestPeriod)
	if h.now == nil {
		return h.list(at, uint32(period))
	}
	if period != h.period {
		h.moveOn(period)
	}
	word, bit := uint(at)/64, uint64(1)<<(uint(at)%64)
	if (h.now[word]|h.earlier[word])&bit != 0 {
		return false
	}
	h.now[word] |= bit
	return true
}

// Sift leaves out the nodes that have heard the request before.
func (r *request) Sift(nodes []sim.NodeID, now sim.Time) []sim.NodeID {
	if r.seenBy == nil {
		return nodes
	}
	return r.seenBy.others(nodes, now)
}

// others removes from a list the nodes that surely remember the request now.
func (h *seenBy) others(nodes []sim.NodeID, now sim.Time) []sim.NodeID {
	if h.now == nil || h.period != now/sim.Time(requestPeriod) {
		return nodes
	}
	kept := 0
	for _, at := range nodes {
		word, bit := uint(at)/64, uint(at)%64
		nodes[kept] = at
		kept += int(^(h.now[word] | h.earlier[word]) >> bit & 1) // a branch here could not be predicted
	}
	return nodes[:kept]
}

// list is firstSight without the bits.
func (h *seenBy) list(at sim.NodeID, period uint32) bool {
	if heard := h.listed.Find(at); heard != nil && *heard+1 >= period {
		return false
	}
	*h.listed.At(at) = period
	return true
}

func (h *seenBy) moveOn(period sim.Time) {
	h.now, h.earlier = h.earlier, h.now
	clear(h.now)
	if period > h.period+1 {
		clear(h.earlier)
	}
	h.period = period
}

func (v *ns2Variant) repeatWait(at sim.NodeID, _ float64) time.Duration {
	return v.network.Jitter(at, routing.RebroadcastJitter)
}

// nextCheck is the same instant for all nodes.
func (*ns2Variant) nextCheck(now sim.Time) sim.Time {
	const tick = sim.Time(checkInterval)
	return (now/tick + 1) * tick
}

// expiry lets a route live on until a check finds that its time is up.
func (v *ns2Variant) expiry(due sim.Time) sim.Time { return v.nextCheck(due) }

func (*ns2Variant) offeredLife(left time.Duration) time.Duration { return left.Truncate(time.Second) }
