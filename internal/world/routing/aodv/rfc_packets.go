package aodv

import (
	"time"

	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// RouteHello is the Message of a packet that tells the neighbours that its sender is still there (§6.9).
type RouteHello struct{}

// Size implements sim.Message. A hello has the form of a reply.
func (RouteHello) Size() int { return RouteReply{}.Size() }

// rfcRequest is the header of a RouteRequest (§5.1). Its flag G is always set, and D never.
type rfcRequest struct {
	target   sim.NodeID
	id       uint32
	sequence sequence // of the origin
	wanted   sequence // of the target; 0 stands for the flag U
	ring     int32    // the TTL that it set out with
}

// rfcReply is the header of a RouteReply (§5.2). It offers a route to the target.
type rfcReply struct {
	lifetime time.Duration
	target   sim.NodeID
	sequence sequence
	beyond   uint8 // hops from the node that replied to the target
}

// rfcHello is the header of a RouteHello.
type rfcHello struct{ sequence sequence }

// The sizes of the messages are ns-2's. These headers bring them to the RFC's, with UDP's header.
func (*rfcRequest) Size() int { return routing.UDPHeader + 24 - RouteRequest{}.Size() }
func (*rfcReply) Size() int   { return routing.UDPHeader + 20 - RouteReply{}.Size() }
func (*rfcHello) Size() int   { return routing.UDPHeader + 20 - RouteHello{}.Size() }

// rfcError is the header of a RouteError (§5.3).
type rfcError struct{ errorHeader }

func (r *rfcError) Size() int { return routing.UDPHeader + r.errorHeader.Size() }

// rfcHeaders is where the headers of all nodes' packets are kept.
type rfcHeaders struct {
	requests     routing.Arena[rfcRequest]
	replies      routing.Arena[rfcReply]
	hellos       routing.Arena[rfcHello]
	reports      routing.Arena[rfcError]
	unreachables routing.Arena[unreachable]
}

// rateLimiter holds one kind of a node's messages to rateLimit in any second.
type rateLimiter struct {
	freeAt [rateLimit]sim.Time // a ring: a second after each of the latest
	oldest uint8
}

// next returns the first instant at which another message may be sent.
func (q *rateLimiter) next() sim.Time { return q.freeAt[q.oldest] }

func (q *rateLimiter) spend(now sim.Time) {
	q.freeAt[q.oldest] = now.Add(time.Second)
	q.oldest = (q.oldest + 1) % rateLimit
}
