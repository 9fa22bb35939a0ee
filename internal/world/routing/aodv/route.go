package aodv

import (
	"time"

	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

const (
	routeLifetime   = 10 * time.Second // unless the user sets another
	reverseLifetime = 6 * time.Second  // of the way back that a request leaves behind
	// deletePeriod is how long a node at least remembers a route that has ended.
	deletePeriod = 15 * time.Second
)

// route is what a node knows of one destination.
//
// Routes form no loop because each step along them leads to a higher sequence number, or to the
// same one and fewer hops. So a node never goes back on either, and after a route has ended it
// accepts only a fresher one.
type route struct {
	expires  sim.Time // in the past for a route that has ended
	sequence sequence
	next     sim.NodeID
	requests routing.DuplicateSet // for the local variant: those of the destination that were seen here

	echoed        bool  // the latest of them has been heard more than once
	hops          uint8 // the last known
	endedHops     uint8 // of the last route that ended, as of noteEnd; 0 if none has
	reach         uint8 // the last ring that was searched, or the hops of the answer since
	repairing     bool  // the next hop is gone, and the nodes upstream have not been told
	hasPrecursors bool  // a neighbour was given this route, and must hear when it breaks
	needed        bool  // marks a route for the length of a sweep
}

func (r *route) usable(now sim.Time) bool { return r.expires > now }

// oldestAccepted returns the lowest sequence number that may replace the route's.
func (r *route) oldestAccepted(now sim.Time) sequence {
	if r.usable(now) || r.repairing {
		return r.sequence
	}
	return r.sequence + 1
}

// adopt takes the route that a neighbour offers, if it is fresher, or as fresh and shorter.
func (r *route) adopt(neighbour sim.NodeID, offer offer, now sim.Time) bool {
	if offer.distance >= routing.MaxHops || offer.sequence < r.oldestAccepted(now) ||
		offer.sequence == r.sequence && offer.distance >= int(r.hops) {
		return false
	}
	r.noteEnd(now)
	r.sequence, r.hops, r.next, r.repairing = offer.sequence, uint8(offer.distance), neighbour, false
	return true
}

// noteEnd brings endedHops up to date, as a route runs out without an event.
func (r *route) noteEnd(now sim.Time) {
	if !r.usable(now) && !r.repairing {
		r.endedHops = r.hops
	}
}

func (r *route) keepUntil(t sim.Time) { r.expires = max(r.expires, t) }

func (r *route) end(now sim.Time) { r.expires, r.repairing = min(r.expires, now), false }

// firstSight notes a request of the route's destination, and reports whether it is new here.
func (r *route) firstSight(id uint32) bool {
	first := r.requests.FirstSight(id)
	if id == r.requests.Latest() {
		r.echoed = !first
	}
	return first
}
