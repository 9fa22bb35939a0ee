package routing

import (
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// shortest is the ideal routing: each hop follows a path of fewest hops in the present topology,
// which it knows at no cost. Without a path it tries the destination itself, if the radio may reach it.
type shortest struct {
	network *Network
	paths   *Paths
	// ifAllRelayed tells whether selfish nodes are why there is no path. It is nil if there are none.
	ifAllRelayed *Paths
}

// Ideal is the Protocol that knows the true topology.
type Ideal struct{}

// NewRouter implements Protocol.
func (Ideal) NewRouter(n *Network) Router {
	s := &shortest{network: n, paths: newPathsAround(n.Medium, n.selfish)}
	if n.selfish.First < n.selfish.End {
		s.ifAllRelayed = NewPaths(n.Medium)
	}
	return s
}

func (s *shortest) Forward(at sim.NodeID, packet Packet) {
	next, _, found := s.paths.Find(at, packet.Dest)
	switch {
	case found:
		s.network.Transmit(at, next, packet)
	case s.network.Traits().SoftRange:
		s.network.Transmit(at, packet.Dest, packet)
	default:
		s.network.Drop(at, packet, s.whyNoPath(at, packet.Dest))
	}
}

func (s *shortest) whyNoPath(from, to sim.NodeID) radio.Cause {
	if s.ifAllRelayed == nil {
		return NoRoute
	}
	_, _, found := s.ifAllRelayed.Find(from, to)
	if found {
		return Selfish
	}
	return NoRoute
}

func (s *shortest) Hops(from, to sim.NodeID) (int, bool) {
	_, hops, ok := s.paths.Find(from, to)
	return hops, ok
}

func (s *shortest) LinkBroke(frame *radio.Frame[Packet]) {
	s.network.DropFrame(frame, radio.LinkBroken)
}

func (*shortest) Resolves() bool { return false }

// The ideal routing sends nothing of its own, and remembers nothing.
func (*shortest) Receive(_, _ sim.NodeID, _ *Packet, _ float64) {}
func (*shortest) Redundant(sim.NodeID, *Packet) bool            { return false }
func (*shortest) Reset(sim.NodeID)                              {}
func (*shortest) Forget(sim.NodeID)                             {}
