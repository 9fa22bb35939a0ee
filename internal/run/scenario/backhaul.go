package scenario

import (
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// HasBackhaul reports whether the sources are behind access points.
func (s *Settings) HasBackhaul() bool { return len(s.Backhaul.AccessPoints) > 0 }

// Wiring returns the description of the backhaul.
func (s *Settings) Wiring() routing.Wiring {
	b := &s.Backhaul
	return routing.Wiring{Sources: s.Workload.Sources, AccessPoints: len(b.AccessPoints), Delay: b.Delay, Bitrate: b.Bitrate}
}

// reviewBackhaul warns of a wire that no query survives, and of a node that was probably meant to be on the air.
func (p *Plan) reviewBackhaul() {
	if !p.HasBackhaul() {
		return
	}
	if 2*p.Backhaul.Delay >= p.Workload.Timeout {
		p.warn("backhaul.delay is %v each way, so no source can answer within workload.timeout (%v)", p.Backhaul.Delay, p.Workload.Timeout)
	}
	last := sim.NodeID(p.Workload.Sources - 1)
	g, _ := p.groupAt(int(last))
	switch scripted := p.Node(last).Scripted; {
	case g != nil && p.ungrouped()+p.groups[0].Count != p.Workload.Sources:
		p.warn("node %d of the group %s is a source, and so off the air; nodes=%d keeps the sources out of the groups",
			last, g.name, p.grouped()+p.Workload.Sources)
	case scripted != nil && p.Mobility.Sources == nil && scripted.FirstMove() != sim.Never:
		p.warn("node %d (%q in mobility.file) is a source, and so off the air; mobility.sources chooses others", last, scripted.Name)
	}
}
