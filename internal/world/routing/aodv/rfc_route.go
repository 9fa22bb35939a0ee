package aodv

import (
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// rfcRoute is a node's entry for one destination (§6.2). It is never deleted, which §6.4 allows.
//
// Routes form no loop because a sequence number here never falls, and one that the node may have
// passed on is raised when its route ends. Where the RFC can be read otherwise, this decides.
type rfcRoute struct {
	expires          sim.Time
	blacklistedUntil sim.Time             // §6.8, for a neighbour
	requests         routing.DuplicateSet // of the destination, that were seen here (§6.5)
	precursors       precursors
	sequence         sequence
	next             sim.NodeID
	hops             uint8 // the last known
	active           bool  // as of the last expire
	// validSequence is the RFC's flag that the destination gave it out for this route.
	validSequence bool
}

// precursors is the neighbours that use a route. Beyond one it does not matter who they are (§6.11).
type precursors struct {
	first         sim.NodeID
	some, several bool
}

func (p *precursors) add(neighbour sim.NodeID) {
	if !p.some {
		p.first, p.some = neighbour, true
	}
	p.several = p.several || neighbour != p.first
}

func (p *precursors) addAll(others precursors) {
	if others.some {
		p.add(others.first)
	}
	p.several = p.several || others.several
}

// expire ends a route whose time is up, as that happens without an event.
func (r *rfcRoute) expire(now sim.Time) {
	if r.active && r.expires <= now {
		r.end()
		r.precursors = precursors{}
	}
}

// end raises the sequence number of a route that breaks or expires (§6.1, §6.11).
func (r *rfcRoute) end() {
	if r.validSequence {
		r.sequence++
	}
	r.active, r.validSequence, r.expires = false, false, 0
}

func (r *rfcRoute) keepUntil(t sim.Time) { r.expires = max(r.expires, t) }

// adopt takes the route that a neighbour offers, by the four cases of §6.7. The caller gives it a lifetime.
func (r *rfcRoute) adopt(neighbour sim.NodeID, offer offer) bool {
	fresher := offer.sequence > r.sequence
	better := offer.sequence == r.sequence && (!r.validSequence || offer.distance < int(r.hops))
	if !fresher && !better || offer.distance >= routing.MaxHops {
		return false
	}
	r.sequence, r.next, r.hops = offer.sequence, neighbour, uint8(offer.distance)
	r.active, r.validSequence = true, true
	return true
}

// entry returns a node's entry for dest, which it first adds if it is missing. The pointer lasts
// until the node's next entry is added.
func (a *rfcAODV) entry(at, dest sim.NodeID) *rfcRoute {
	r := a.nodes[at].routes.At(dest)
	r.expire(a.clock.Now())
	return r
}

// active returns a node's route to dest if it can be used now, or nil.
func (a *rfcAODV) active(at, dest sim.NodeID) *rfcRoute {
	r := a.nodes[at].routes.Find(dest)
	if r == nil || !r.active || r.expires <= a.clock.Now() {
		return nil
	}
	return r
}

// renew gives a route a full lifetime, if it is active and leads through this neighbour.
func (a *rfcAODV) renew(at, dest, neighbour sim.NodeID) {
	r := a.active(at, dest)
	if r != nil && r.next == neighbour {
		r.keepUntil(a.clock.Now().Add(a.lifetime))
	}
}

// routeToNeighbour makes the route to a neighbour that was just heard a direct one, and leaves its sequence
// number as it is (§6.5, §6.7).
func (a *rfcAODV) routeToNeighbour(at, neighbour sim.NodeID, until sim.Time) *rfcRoute {
	r := a.entry(at, neighbour)
	r.next, r.hops, r.active = neighbour, 1, true
	r.keepUntil(until)
	a.found(at, neighbour, r)
	return r
}
