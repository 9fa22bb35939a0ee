package engine

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// host is the world as the actors see it.
type host struct{ world *World }

func (h host) Send(from, to sim.NodeID, message sim.Message) {
	h.world.post(from, to, message)
	if h.world.allows(from, to, message) {
		h.world.network.Send(from, to, message)
	}
}

func (h host) SendDirect(from, to sim.NodeID, message sim.Message) {
	h.world.post(from, to, message)
	if h.world.allows(from, to, message) {
		h.world.network.SendDirect(from, to, message)
	}
}

func (h host) Broadcast(from sim.NodeID, message sim.Message) {
	h.BroadcastTimed(from, message, sim.Announced)
}

func (h host) Flood(from sim.NodeID, message sim.Message, hops int) {
	h.world.post(from, sim.Nobody, message)
	if h.world.allows(from, sim.Nobody, message) {
		h.world.network.Flood(from, message, hops)
	}
}

func (h host) Hops(from, to sim.NodeID) (int, bool) { return h.world.network.Hops(from, to) }

func (h host) Nodes() int                   { return h.world.plan.Nodes }
func (h host) Energy(id sim.NodeID) float64 { return h.world.Medium.Battery(id).Residual() }
func (h host) Online(id sim.NodeID) bool    { return h.world.nodes[id].disconnections == 0 }

func (h host) Position(id sim.NodeID) sim.Point {
	return sim.Point(h.world.Medium.Field.Position(id, h.world.Clock.Now()))
}

func (h host) Velocity(id sim.NodeID) sim.Point {
	return sim.Point(h.world.Medium.Field.Velocity(id, h.world.Clock.Now()))
}

func (h host) Observe(id sim.NodeID, name string, sample float64) {
	h.world.emit(event.NewValue(id, name, sample, h.world.Clock.Now()))
}

func (h host) Became(id sim.NodeID, role string) {
	h.world.emit(event.Event{Kind: event.Role, Node: id, Text: role})
}

func (h host) Count(id sim.NodeID, name string) {
	h.world.emit(event.Event{Kind: event.Count, Node: id, Text: name})
}

// Send routes a message as a device could.
func (w *World) Send(from, to sim.NodeID, message sim.Message) {
	w.post(from, to, message)
	w.network.Send(from, to, message)
}

func (w *World) post(from, to sim.NodeID, message sim.Message) {
	w.emit(event.Event{Kind: event.Post, Node: from, From: from, To: to, Message: message})
}

// uplink is the world as the network sees it.
type uplink struct{ *World }

func envelope(p *routing.Packet, signal float64) actors.Envelope {
	return actors.Envelope{Message: p.Message, From: p.Origin, Hops: p.Hops, Signal: signal}
}

func (u uplink) Deliver(at sim.NodeID, p *routing.Packet, signal float64) {
	if isBackground(p) {
		u.emit(event.Event{Kind: event.Receive, Node: at, From: p.Origin, To: at, Message: p.Message, Hops: p.Hops})
	} else if u.refuses(at, p.Message) {
		if p.Dest == at { // to miss a broadcast is no drop
			u.Dropped(at, p, noSuchItem)
		}
	} else if e := envelope(p, signal); u.Intercept == nil || !u.Intercept(at, e) {
		u.Hand(at, p.Dest, e)
	}
}

// Hand gives a device a message that was addressed to it or to Nobody, unless the device is down.
func (w *World) Hand(at, addressee sim.NodeID, e actors.Envelope) {
	if d := w.devices[at]; d != nil {
		received := w.draft(event.Receive, at)
		received.From, received.To, received.Message, received.Hops = e.From, addressee, e.Message, e.Hops
		w.publish()
		d.Deliver(device.Envelope(e))
	}
}

func (u uplink) Relay(at sim.NodeID, p *routing.Packet, signal float64) bool {
	d := u.devices[at]
	if d == nil || !d.WatchesRelays() || isBackground(p) {
		return true
	}
	message, pass := d.Relay(device.Envelope(envelope(p, signal)), p.Dest)
	p.Replace(message)
	return pass
}

func (u uplink) Unreachable(p *routing.Packet) {
	u.tell(p.Origin, actors.Unreachable{To: p.Dest, Message: p.Message})
}

func (u uplink) Transmitted(from, to sim.NodeID, p *routing.Packet) {
	sent := u.draft(event.Send, from)
	sent.Peer, sent.From, sent.To = to, p.Origin, p.Dest
	sent.Message, sent.Hops, sent.Bytes, sent.Routing = p.Message, p.Hops, p.Bytes, p.IsRouting()
	u.publish()
}

func (u uplink) Dropped(at sim.NodeID, p *routing.Packet, cause radio.Cause) {
	u.emit(event.Event{Kind: event.Drop, Node: at, From: p.Origin, To: p.Dest, Message: p.Message, Hops: p.Hops, Text: string(cause)})
}
