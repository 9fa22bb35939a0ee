package aodv

import (
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// LinkBroke repairs the route if the packet is nearer to its destination than to its origin.
// Otherwise it ends every route through the neighbour, and says so.
func (a *aodv) LinkBroke(frame *radio.Frame[routing.Packet]) {
	at, packet, now := frame.From, &frame.Packet, a.clock.Now()
	r := a.route(at, packet.Dest)
	if a.repairs && (r.usable(now) || r.repairing) && packet.Hops > int(r.hops) {
		r.expires, r.repairing = now, true
		if !frame.Arrived {
			a.hold(at, *packet)
		}
		a.search(at, packet.Dest)
		a.setBufferTimer(at)
		return
	}
	a.network.DropFrame(frame, radio.LinkBroken)
	a.network.Withdraw(at, frame.To)
	for dest, r := range a.routes.of(at) {
		if r.leadsTo(frame.To, now) {
			r.end(now)
			a.unreachables = append(a.unreachables, unreachable{dest, r.sequence})
		}
	}
	if len(a.unreachables) > 0 {
		a.network.Transmit(at, sim.Nobody, a.routeError(at))
	}
}

func (r *route) leadsTo(neighbour sim.NodeID, now sim.Time) bool {
	return r.next == neighbour && (r.usable(now) || r.repairing)
}

// giveUp drops the packets of a search that failed. If it was a repair, the nodes upstream hear.
func (a *aodv) giveUp(at, dest sim.NodeID, r *route) {
	a.nodes[at].buffer.Release(dest, func(packet *routing.Packet) { a.network.Drop(at, *packet, routing.NoRoute) })
	if r.repairing {
		r.end(a.clock.Now())
		a.unreachables = append(a.unreachables, unreachable{dest, r.sequence})
		a.network.Transmit(at, sim.Nobody, a.routeError(at))
	}
}

func (a *aodv) receiveError(at, from sim.NodeID, report *errorHeader) {
	now, affected := a.clock.Now(), false
	for _, lost := range report.unreachables {
		r := a.routes.find(at, lost.dest)
		if r == nil || !r.leadsTo(from, now) || r.sequence > lost.sequence {
			continue
		}
		r.end(now)
		r.sequence, affected = lost.sequence, true
		if r.hasPrecursors {
			r.hasPrecursors, a.unreachables = false, append(a.unreachables, lost)
		}
	}
	if affected && !report.retiring {
		a.network.Withdraw(at, from)
	}
	if len(a.unreachables) > 0 {
		a.network.Rebroadcast(at, a.routeError(at))
	}
}

// routeError returns the packet that names the unreachable destinations noted since the last one.
func (a *aodv) routeError(at sim.NodeID) routing.Packet {
	report := a.headers.reports.Keep(errorHeader{unreachables: a.headers.unreachables.KeepAll(a.unreachables)})
	a.unreachables = a.unreachables[:0]
	packet := routing.NewControl(at, sim.Nobody, RouteError{}, report)
	a.network.Hasten(at, &packet, false)
	return packet
}
