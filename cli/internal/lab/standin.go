package lab

import (
	"math"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

// standIns is the scheme that the hub's world runs. Each of its devices stands for a process.
type standIns struct {
	consistency.Scheme
	hub *hub
}

func (s standIns) Node(n *consistency.Node) actors.Behavior     { return s.hub.boot(n.Context) }
func (s standIns) Source(n *consistency.Source) actors.Behavior { return s.hub.boot(n.Context) }

// datagram is a sealed datagram as a message of the hub's world.
type datagram struct{ *live.Packet }

// isPing holds for all that is no message of the scheme, since a lab writes only at the owners.
func isPing(packet *live.Packet) bool { return packet.Kind == "" }

// Size adds the header of UDP. The network adds that of IP.
func (d datagram) Size() int {
	const udpHeader = 8
	return len(d.Bytes) + udpHeader
}

func (d datagram) CarriesItem() bool { return d.Data }

// StandsFor lets a fault name the message within.
func (d datagram) StandsFor() string { return d.Kind }

// standIn carries one node's datagrams and calls between its process and the hub's world.
type standIn struct {
	hub *hub
	id  sim.NodeID
	// ctx is nil while the node is down. So is process, except before time 0.
	ctx     *actors.Context
	process *process
	// deferred are the updates that came while it was down. As in the simulator, they wait.
	deferred []sim.Item
}

func (s *standIn) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case datagram:
		s.arrive(m, e)
	case consistency.Query:
		s.order(order{View: s.view(), Call: s.hub.calls.query(s.id, m)})
	case actors.Unreachable:
		if !s.hub.plain {
			s.order(order{Arrival: &live.Arrival{Failed: m.Message.(datagram).ID}})
		}
	case actors.Disconnected, actors.Reconnected:
		s.order(order{View: s.view()})
	}
}

// arrive renews the node's view only with a routed datagram, which may have brought a route.
func (s *standIn) arrive(d datagram, e actors.Envelope) {
	o := order{Arrival: &live.Arrival{Bytes: d.Bytes}}
	if !s.hub.plain {
		o.Arrival.Hops, o.Arrival.Signal = e.Hops, e.Signal
	}
	if d.Reach == live.Routed {
		o.View = s.view()
	}
	s.order(o)
}

func (s *standIn) transmit(packet *live.Packet) {
	to := sim.NodeID(packet.To)
	if isPing(packet) {
		s.hub.meter.ping(s.ctx.Now())
	}
	switch {
	case isPing(packet) && !s.hub.plain:
		s.hub.nodes[to].takePing(packet)
	case packet.Reach == live.Broadcast:
		s.ctx.Broadcast(datagram{packet})
	case packet.Reach == live.Direct && !s.hub.plain:
		s.ctx.SendDirect(to, datagram{packet})
	default: // over UDP, a message to a neighbour is routed like any other
		s.ctx.Send(to, datagram{packet})
	}
}

// takePing passes by the radio. On it, pings would search for routes and keep them alive, which no simulated node does.
func (s *standIn) takePing(packet *live.Packet) {
	if s.ctx != nil {
		s.order(order{Arrival: &live.Arrival{Bytes: packet.Bytes}})
	}
}

func (s *standIn) update(item sim.Item) {
	if s.ctx == nil {
		s.deferred = append(s.deferred, item)
		return
	}
	s.order(order{Call: s.hub.calls.update(item, s.ctx.Now())})
}

// view returns nil if a node is told nothing but its first.
func (s *standIn) view() *view {
	if s.hub.plain {
		return nil
	}
	v := s.plainView()
	v.Online = s.ctx.Online()
	v.Position, v.Velocity, v.At = s.ctx.Position(), s.ctx.Velocity(), s.hub.wallTime(s.ctx.Now()).UnixNano()
	for to := range v.Hops {
		hops, known := s.ctx.Hops(sim.NodeID(to))
		if !known {
			hops = -1
		}
		v.Hops[to] = hops
	}
	return v
}

// plainView is what a node on UDP believes: that its radio is on, and that a route of two hops leads to every node.
func (s *standIn) plainView() *view {
	v := &view{Online: true, Joules: min(s.ctx.Energy(), math.MaxFloat64), Hops: make([]int, len(s.hub.nodes))}
	for to := range v.Hops {
		v.Hops[to] = 2
	}
	return v
}

func (s *standIn) order(o order) {
	o.Due = s.hub.wallTime(s.ctx.Now()).UnixNano()
	s.hub.load.handovers++
	s.hub.fail(s.id, s.process.order(o))
}
