package aodv

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// variant is the rules in which the kinds of aodv differ. They share the messages, the table and
// the sequence numbers that keep routes free of loops.
type variant interface {
	// widen chooses the ring of a search's next request, and how long to wait for the answer.
	widen(s *search, r *route, now sim.Time)
	// newSeenBy returns what a new request carries for firstSight, which may be nil.
	newSeenBy() *seenBy
	// firstSight notes that a node has heard a request, and reports whether that is news to it.
	firstSight(at, origin sim.NodeID, req *request) bool
	// repeatWait returns how long a node waits before it repeats a request of this signal.
	repeatWait(at sim.NodeID, signal float64) time.Duration
	// nextCheck returns when a node next looks after its waiting packets.
	nextCheck(now sim.Time) sim.Time
	// expiry returns when a route ends whose lifetime is over at due.
	expiry(due sim.Time) sim.Time
	// offeredLife returns the lifetime that a node puts in its reply, if its own route has this left.
	offeredLife(left time.Duration) time.Duration
}

// parameters is the plain values in which they differ.
type parameters struct {
	lifetime      time.Duration // of a route, since it was found or last used
	bufferTimeout time.Duration // how long a packet waits for a route
	// soughtLifetime is the life of the way back that a request leaves at a node that was searching
	// for the request's origin.
	soughtLifetime time.Duration
	hopLimit       int  // of a routed packet
	repairs        bool // a break near the destination is repaired there
	sweeps         bool // routes that ended long ago are deleted
}
