package aodv

import (
	"time"

	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// RouteRequest is the Message of a packet that searches for a destination (RREQ).
type RouteRequest struct{}

// RouteReply is the Message of a packet that brings a route back to the node that asked (RREP).
type RouteReply struct{}

// RouteError is the Message of a packet that names the routes that its sender has lost (RERR).
type RouteError struct{}

// Size implements sim.Message.
func (RouteRequest) Size() int { return 28 }

// Size implements sim.Message.
func (RouteReply) Size() int { return 24 }

// Size implements sim.Message. Its header adds to that for each route.
func (RouteError) Size() int { return 4 }

// sequence is a destination's count of the routes to itself that it has given out. The highest is
// the freshest, and 0 is none. No run lasts long enough for one to roll over.
type sequence uint32

// offer is a route that a neighbour holds out.
type offer struct {
	sequence sequence
	distance int // hops from the receiver
}

// request is the header of a RouteRequest. It offers a route to its origin.
type request struct {
	asked    sim.Time   // when it set out
	target   sim.NodeID // the destination that is searched for
	id       uint32     // counts the origin's requests
	sequence sequence   // of the origin
	wanted   sequence   // the oldest route to the target that it accepts
	ring     int32      // hops that it may travel
	seenBy   *seenBy    // for ns-2's variant
}

// reply is the header of a RouteReply. It offers a route to the target.
type reply struct {
	asked    sim.Time // when the request set out
	lifetime time.Duration
	target   sim.NodeID
	sequence sequence // of the target
	beyond   uint8    // hops from the node that replied to the target
}

// errorHeader is the header of a RouteError.
type errorHeader struct {
	unreachables []unreachable
	// retiring is set if the sender still forwards what is on its way.
	retiring bool
}

// unreachable says that the sender has no route to dest of this sequence number, or an older one.
type unreachable struct {
	dest     sim.NodeID
	sequence sequence
}

func (*request) Size() int       { return 0 }
func (*reply) Size() int         { return 0 }
func (r *errorHeader) Size() int { return 8 * len(r.unreachables) }

// aodvHeaders is where the headers of all nodes' packets are kept.
type aodvHeaders struct {
	requests     routing.Arena[request]
	replies      routing.Arena[reply]
	reports      routing.Arena[errorHeader]
	unreachables routing.Arena[unreachable]
}
