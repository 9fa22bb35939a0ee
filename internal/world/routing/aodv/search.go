package aodv

import (
	"time"

	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

const (
	ringStep = 2  // hops by which a small ring grows
	diameter = 30 // hops of a request to the whole network
	// A search gives up when a request to the whole network and this many more went unanswered.
	searchRetries = 3
	// searchRest is the pause after that, and the longest wait for a reply.
	searchRest = 10 * time.Second
	// hopTime is what a request and its reply are assumed to take for each hop, until it is measured.
	hopTime = 30 * time.Millisecond
)

// search is a node's effort to find one destination.
type search struct {
	deadline sim.Time // no request is sent before this
	ring     int32    // of the last request; 0 once it was answered
	floods   int32    // unanswered requests to the whole network
	hopTimes [3]time.Duration
}

// seeks reports whether the node's last search for dest is still unanswered.
func (n *aodvNode) seeks(dest sim.NodeID) bool {
	s := n.searches.Find(dest)
	return s != nil && s.deadline > 0
}

// search sends the next request for dest, unless the last one may still be answered.
func (a *aodv) search(at, dest sim.NodeID) {
	node, now := &a.nodes[at], a.clock.Now()
	s, r := node.searches.At(dest), a.route(at, dest)
	if s.deadline > now {
		return
	}
	if s.floods > searchRetries {
		s.deadline, s.floods = now.Add(searchRest), 0
		a.giveUp(at, dest, r)
		return
	}
	isRetry := s.ring > 0
	a.variant.widen(s, r, now)
	node.sequence++
	node.requests++
	req := a.headers.requests.Keep(request{
		asked: now, target: dest, id: node.requests, sequence: node.sequence, wanted: r.oldestAccepted(now), ring: s.ring,
		seenBy: a.variant.newSeenBy(),
	})
	packet := routing.NewControl(at, sim.Nobody, RouteRequest{}, req)
	a.network.Hasten(at, &packet, isRetry) // most searches are for a relay
	if a.network.Traits().SendsAtOnce {
		// All nodes repeat their searches at the same instants, and would collide every time.
		a.network.Rebroadcast(at, packet)
	} else {
		a.network.Transmit(at, sim.Nobody, packet)
	}
}

func (a *aodv) receiveRequest(at, from sim.NodeID, packet *routing.Packet, req *request, signal float64) {
	if !a.variant.firstSight(at, packet.Origin, req) {
		return
	}
	node, now := &a.nodes[at], a.clock.Now()
	back := a.route(at, packet.Origin)
	adopted := back.adopt(from, offer{req.sequence, packet.Hops + 1}, now)
	if adopted {
		back.keepUntil(a.after(reverseLifetime))
		if node.seeks(packet.Origin) {
			back.reach = back.hops
			back.keepUntil(a.after(a.soughtLifetime))
		}
		a.found(at, packet.Origin, back, 0)
	}
	back.keepUntil(now)

	answer := reply{target: req.target, asked: req.asked}
	known := a.routes.find(at, req.target)
	switch {
	case req.target == at:
		node.sequence++
		answer.sequence, answer.lifetime = node.sequence, a.lifetime
	case !a.network.RelaysSearches(at):
		return
	case !a.network.Relays(at):
		a.network.Drop(at, *packet, routing.Selfish)
		return
	case known != nil && known.usable(now) && known.sequence >= req.wanted:
		answer.sequence, answer.beyond = known.sequence, known.hops
		answer.lifetime = a.variant.offeredLife(known.expires.Sub(now))
		known.hasPrecursors, back.hasPrecursors = true, true
	default:
		a.repeatRequest(at, *packet, req, known, signal)
		return
	}
	if back.usable(now) {
		a.network.Transmit(at, back.next, routing.NewControl(at, packet.Origin, RouteReply{}, a.headers.replies.Keep(answer)))
	}
}

func (a *aodv) repeatRequest(at sim.NodeID, packet routing.Packet, req *request, known *route, signal float64) {
	packet.Hops++
	if packet.Hops >= int(req.ring) {
		return
	}
	if known != nil && known.oldestAccepted(a.clock.Now()) > req.wanted {
		stricter := *req
		stricter.wanted = known.oldestAccepted(a.clock.Now())
		packet.SetHeader(a.headers.requests.Keep(stricter))
	}
	a.network.TransmitAfter(a.variant.repeatWait(at, signal), at, sim.Nobody, packet)
}

func (a *aodv) receiveReply(at, from sim.NodeID, packet *routing.Packet, answer *reply) {
	now, r := a.clock.Now(), a.route(at, answer.target)
	adopted := r.adopt(from, offer{answer.sequence, int(answer.beyond) + packet.Hops + 1}, now)
	if !adopted {
		return
	}
	r.expires, r.reach = a.after(answer.lifetime), r.hops
	a.found(at, answer.target, r, releaseSpacing)
	if packet.Dest == at {
		s := a.nodes[at].searches.At(answer.target)
		s.hopTimes = [...]time.Duration{now.Sub(answer.asked) / time.Duration(r.hops), s.hopTimes[0], s.hopTimes[1]}
		return
	}
	onward := *packet
	onward.Hops++
	if back := a.usable(at, packet.Dest); back != nil {
		r.hasPrecursors = true
		a.network.Transmit(at, a.use(back), onward)
	} else {
		a.network.Drop(at, onward, routing.NoRoute)
	}
}

// found ends a node's search for dest, and sends on the packets that waited for it.
func (a *aodv) found(at, dest sim.NodeID, r *route, spacing time.Duration) {
	if s := a.nodes[at].searches.Find(dest); s != nil {
		s.deadline, s.ring, s.floods = 0, 0, 0
	}
	var delay time.Duration
	a.nodes[at].buffer.Release(dest, func(packet *routing.Packet) {
		a.network.TransmitAfter(delay, at, a.use(r), *packet)
		delay += spacing
	})
}
