package scenario

import (
	"time"

	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// Backhaul is the keys that put the sources behind access points.
type Backhaul struct {
	AccessPoints places        `key:"access_points" help:"Positions of access points, such as [[0, 500], [1000, 500]]; with any, the sources are off the air, on a wire behind them"`
	Delay        time.Duration `key:"delay" default:"10ms" max:"24h" when:"access_points!=[]" else:"there are no backhaul.access_points" help:"One-way delay of the wire between an access point and the sources"`
	Bitrate      float64       `key:"bitrate" default:"100Mbps" unit:"bps" min:"100" max:"1e12" when:"access_points!=[]" else:"there are no backhaul.access_points" help:"Bit rate of each access point's wire, in each direction"`
}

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
	k, _ := p.kindAt(int(last))
	switch scripted := p.Node(last).Scripted; {
	case k != nil && p.ungrouped()+p.kinds[0].Count != p.Workload.Sources:
		p.warn("node %d of the group %s is a source, and so off the air; nodes=%d keeps the sources out of the groups",
			last, k.name, p.grouped()+p.Workload.Sources)
	case scripted != nil && p.Mobility.Sources == nil && scripted.FirstMove() != sim.Never:
		p.warn("node %d (%q in mobility.file) is a source, and so off the air; mobility.sources chooses others", last, scripted.Name)
	}
}
