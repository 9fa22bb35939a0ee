package aodv

import (
	"cmp"
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// rfcSearch is a node's effort to find one destination.
type rfcSearch struct {
	deadline sim.Time // of the last request
	dest     sim.NodeID
	ring     int32 // of the next request
	floods   int32 // unanswered requests to the whole network
	asked    bool  // a request has been sent
}

// search begins one, unless it is under way. The first ring goes beyond the last known distance (§6.4).
func (a *rfcAODV) search(at, dest sim.NodeID, r *rfcRoute) {
	node := &a.nodes[at]
	if node.searchFor(dest) >= 0 {
		return
	}
	ring := int32(ttlStart)
	if r.hops > 0 {
		ring = min(int32(r.hops)+ttlIncrement, netDiameter)
	}
	node.searches = append(node.searches, rfcSearch{deadline: a.clock.Now(), dest: dest, ring: ring})
	a.continueSearches(at)
}

// searchFor returns the place of the node's search for dest, or -1.
func (n *rfcNode) searchFor(dest sim.NodeID) int {
	return slices.IndexFunc(n.searches, func(s rfcSearch) bool { return s.dest == dest })
}

// continueSearches takes the searches whose time is up a step further, the longest overdue first.
func (a *rfcAODV) continueSearches(at sim.NodeID) {
	node, now := &a.nodes[at], a.clock.Now()
	if !a.network.Medium.OnAir(at) {
		a.Reset(at)
		return
	}
	for len(node.searches) > 0 {
		first := slices.MinFunc(node.searches, func(a, b rfcSearch) int { return cmp.Compare(a.deadline, b.deadline) })
		i := node.searchFor(first.dest)
		allowed := max(first.deadline, node.requestLimit.next()) // §6.3: RREQ_RATELIMIT
		failed := first.floods > requestRetries && first.deadline <= now
		switch {
		case failed || !node.buffer.Holds(first.dest): // §6.3
			node.searches = slices.Delete(node.searches, i, i+1)
			node.buffer.Release(first.dest, func(packet *routing.Packet) { a.network.Drop(at, *packet, routing.NoRoute) })
		case allowed > now:
			a.clock.Schedule(&node.searchTimer, allowed, at)
			return
		default:
			a.request(at, &node.searches[i])
		}
	}
}

// request is §6.3.
func (a *rfcAODV) request(at sim.NodeID, s *rfcSearch) {
	node, now := &a.nodes[at], a.clock.Now()
	node.sequence++
	node.requests++
	node.requestLimit.spend(now)
	req := a.headers.requests.Keep(rfcRequest{
		target: s.dest, id: node.requests, sequence: node.sequence, wanted: a.entry(at, s.dest).sequence, ring: s.ring,
	})
	packet := routing.NewControl(at, sim.Nobody, RouteRequest{}, req)
	a.network.Hasten(at, &packet, s.asked) // most searches are for a relay
	a.broadcast(at, packet)
	s.asked = true
	s.widen(now)
}

// widen sets the deadline of the request that was just sent, and the ring of the next.
func (s *rfcSearch) widen(now sim.Time) {
	if s.ring == netDiameter { // §6.3: binary exponential backoff
		s.deadline = now.Add(netTraversal << s.floods)
		s.floods++
		return
	}
	s.deadline = now.Add(2 * nodeTraversal * time.Duration(s.ring+timeoutBuffer)) // §6.4: RING_TRAVERSAL_TIME
	s.ring += ttlIncrement
	if s.ring > ttlThreshold {
		s.ring = netDiameter
	}
}

// found ends a node's search for dest, and sends on the packets that waited for it (§6.2).
func (a *rfcAODV) found(at, dest sim.NodeID, r *rfcRoute) {
	node := &a.nodes[at]
	i := node.searchFor(dest)
	if i < 0 {
		return
	}
	node.searches = slices.Delete(node.searches, i, i+1)
	node.buffer.Release(dest, func(packet *routing.Packet) { a.send(at, r, *packet) })
}

// receiveRequest is §6.5.
func (a *rfcAODV) receiveRequest(at, from sim.NodeID, packet *routing.Packet, req *rfcRequest) {
	now := a.clock.Now()
	if a.entry(at, from).blacklistedUntil > now { // §6.8
		return
	}
	a.routeToNeighbour(at, from, now.Add(a.lifetime))
	if packet.Origin == at {
		return
	}
	back, distance := a.entry(at, packet.Origin), packet.Hops+1
	first := back.requests.FirstSight(req.id)
	if !first {
		return
	}
	back.adopt(from, offer{req.sequence, distance})
	if !back.validSequence { // the request is older than a route to its origin that has ended
		return
	}
	back.keepUntil(now.Add(2*netTraversal - 2*time.Duration(distance)*nodeTraversal))
	a.found(at, packet.Origin, back)

	known := a.active(at, req.target)
	switch {
	case req.target == at: // §6.6.1, with the rule of §6.1
		node := &a.nodes[at]
		node.sequence = max(node.sequence, req.wanted)
		a.reply(at, packet.Origin, back, rfcReply{target: at, sequence: node.sequence, lifetime: a.myRouteTimeout()})
	case !a.network.RelaysSearches(at):
	case !a.network.Relays(at):
		a.network.Drop(at, *packet, routing.Selfish)
	case known != nil && known.validSequence && known.sequence >= req.wanted:
		known.precursors.add(back.next) // §6.6.2
		back.precursors.add(known.next)
		a.reply(at, packet.Origin, back, known.offerOf(req.target, now))
		a.reply(at, req.target, known, back.offerOf(packet.Origin, now)) // §6.6.3
	case distance < int(req.ring):
		a.repeatRequest(at, *packet, req)
	}
}

// repeatRequest asks for a route at least as fresh as the node's own number (§6.5).
func (a *rfcAODV) repeatRequest(at sim.NodeID, packet routing.Packet, req *rfcRequest) {
	packet.Hops++
	if known := a.nodes[at].routes.Find(req.target); known != nil {
		known.expire(a.clock.Now())
		if known.sequence > req.wanted {
			stricter := *req
			stricter.wanted = known.sequence
			packet.SetHeader(a.headers.requests.Keep(stricter))
		}
	}
	a.broadcast(at, packet)
}

func (r *rfcRoute) offerOf(dest sim.NodeID, now sim.Time) rfcReply {
	return rfcReply{target: dest, sequence: r.sequence, beyond: r.hops, lifetime: r.expires.Sub(now)}
}

func (a *rfcAODV) reply(at, to sim.NodeID, way *rfcRoute, answer rfcReply) {
	a.network.Transmit(at, way.next, routing.NewControl(at, to, RouteReply{}, a.headers.replies.Keep(answer)))
}

// receiveReply is §6.7.
func (a *rfcAODV) receiveReply(at, from sim.NodeID, packet *routing.Packet, answer *rfcReply) {
	now := a.clock.Now()
	// The offer is weighed first. If its target is the sender, meeting it would make the offer no better than the route.
	adopted := answer.target != at && a.adoptReply(at, from, packet, answer)
	neighbour := a.routeToNeighbour(at, from, now.Add(a.lifetime))
	if !adopted || packet.Dest == at {
		return
	}
	onward := *packet
	onward.Hops++
	back := a.active(at, packet.Dest)
	if back == nil {
		a.network.Drop(at, onward, routing.NoRoute)
		return
	}
	back.keepUntil(now.Add(a.lifetime))
	neighbour.precursors.add(back.next)
	a.entry(at, answer.target).precursors.add(back.next)
	a.network.Transmit(at, back.next, onward)
}

func (a *rfcAODV) adoptReply(at, from sim.NodeID, packet *routing.Packet, answer *rfcReply) bool {
	r := a.entry(at, answer.target)
	adopted := r.adopt(from, offer{answer.sequence, int(answer.beyond) + packet.Hops + 1})
	if adopted {
		r.expires = a.clock.Now().Add(answer.lifetime)
		a.found(at, answer.target, r)
	}
	return adopted
}

// ControlFailed ignores for a while the requests of a neighbour that a reply did not reach (§6.8).
func (a *rfcAODV) ControlFailed(frame *radio.Frame[routing.Packet]) {
	if _, isReply := frame.Packet.Header.(*rfcReply); isReply {
		a.entry(frame.From, frame.To).blacklistedUntil = a.clock.Now().Add(blacklistTimeout)
	}
	a.linkLost(frame.From, frame.To)
}
