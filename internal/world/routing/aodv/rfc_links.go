package aodv

import (
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// watchedNeighbour is one that has sent a hello, so that its silence means something (§6.9).
type watchedNeighbour struct{ lastHello, heard sim.Time }

// markActive notes that a node is part of an active route. Only then does it send hellos (§6.9).
func (a *rfcAODV) markActive(at sim.NodeID) {
	node, now := &a.nodes[at], a.clock.Now()
	node.activeUntil = now.Add(a.lifetime)
	if a.usesHellos() && !node.helloTimer.Pending() {
		a.clock.Schedule(&node.helloTimer, max(node.helloDue, now), at)
	}
}

// sendHello sends a hello, unless another broadcast has stood in for it (§6.9).
func (a *rfcAODV) sendHello(at sim.NodeID) {
	node, now := &a.nodes[at], a.clock.Now()
	if node.activeUntil <= now {
		return
	}
	if node.helloDue <= now {
		hello := routing.NewControl(at, sim.Nobody, RouteHello{}, a.headers.hellos.Keep(rfcHello{node.sequence}))
		hello.Timing = sim.InWindow
		a.broadcast(at, hello)
	}
	a.clock.Schedule(&node.helloTimer, node.helloDue, at)
}

// receiveHello is §6.9, but that it never lowers a sequence number.
func (a *rfcAODV) receiveHello(at, from sim.NodeID, hello *rfcHello) {
	node, now := &a.nodes[at], a.clock.Now()
	r := a.routeToNeighbour(at, from, now.Add(helloLifetime))
	r.adopt(from, offer{hello.sequence, 1})
	*node.watched.At(from) = watchedNeighbour{lastHello: now, heard: now}
	if !node.linkTimer.Pending() {
		a.clock.Schedule(&node.linkTimer, now.Add(helloLifetime), at)
	}
}

func (a *rfcAODV) hear(at, neighbour sim.NodeID) {
	if w := a.nodes[at].watched.Find(neighbour); w != nil {
		w.heard = a.clock.Now()
	}
}

// checkLinks takes the links to silent neighbours for lost, if their last hello is within DELETE_PERIOD (§6.9).
func (a *rfcAODV) checkLinks(at sim.NodeID) {
	node, now, next := &a.nodes[at], a.clock.Now(), sim.Never
	deletePeriod := deleteFactor * max(a.lifetime, rfcHelloInterval)
	node.watched.DeleteFunc(func(neighbour sim.NodeID, w *watchedNeighbour) bool {
		deadline := w.heard.Add(helloLifetime)
		if deadline > now {
			next = min(next, deadline)
			return false
		}
		if now.Sub(w.lastHello) <= deletePeriod {
			a.linkLost(at, neighbour)
		}
		return true
	})
	if next != sim.Never {
		a.clock.Schedule(&node.linkTimer, next, at)
	}
}

// LinkBroke is the link layer's notification of §6.10.
func (a *rfcAODV) LinkBroke(frame *radio.Frame[routing.Packet]) {
	a.network.DropFrame(frame, radio.LinkBroken)
	a.linkLost(frame.From, frame.To)
}

// linkLost ends the routes through a neighbour: §6.11, case (i).
func (a *rfcAODV) linkLost(at, neighbour sim.NodeID) {
	for dest, r := range a.nodes[at].routes.All() {
		r.expire(a.clock.Now())
		if r.active && r.next == neighbour {
			r.end()
			a.addUnreachable(dest, r)
		}
	}
	a.sendError(at)
}

// receiveError is §6.11, case (iii), but that it never lowers a sequence number.
func (a *rfcAODV) receiveError(at, from sim.NodeID, unreachables []unreachable) {
	for _, lost := range unreachables {
		r := a.active(at, lost.dest)
		if r != nil && r.next == from {
			r.end()
			r.sequence = max(r.sequence, lost.sequence)
			a.addUnreachable(lost.dest, r)
		}
	}
	a.sendError(at)
}

// addUnreachable adds a route that has ended to the next error, if a neighbour uses it.
func (a *rfcAODV) addUnreachable(dest sim.NodeID, r *rfcRoute) {
	if r.precursors.some {
		a.unreachables = append(a.unreachables, unreachable{dest, r.sequence})
		a.affected.addAll(r.precursors)
		r.precursors = precursors{}
	}
}

// sendError sends the error to the one neighbour that it concerns, or else to all (§6.11).
func (a *rfcAODV) sendError(at sim.NodeID) {
	node, now := &a.nodes[at], a.clock.Now()
	unreachables, affected := a.unreachables, a.affected
	a.unreachables, a.affected = a.unreachables[:0], precursors{}
	if len(unreachables) == 0 || node.errorLimit.next() > now || !a.network.Medium.OnAir(at) {
		return
	}
	node.errorLimit.spend(now)
	report := a.headers.reports.Keep(rfcError{errorHeader{unreachables: a.headers.unreachables.KeepAll(unreachables)}})
	if affected.several {
		packet := routing.NewControl(at, sim.Nobody, RouteError{}, report)
		a.network.Hasten(at, &packet, false)
		a.broadcast(at, packet)
	} else {
		a.network.Transmit(at, affected.first, routing.NewControl(at, affected.first, RouteError{}, report))
	}
}
