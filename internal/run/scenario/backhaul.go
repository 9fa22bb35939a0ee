package scenario

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// HasBackhaul reports whether the sources are behind access points.
func (s *Settings) HasBackhaul() bool {
	return len(s.Backhaul.AccessPoints) > 0 || s.Backhaul.Group != ""
}

// Wiring returns the description of the backhaul.
func (p *Plan) Wiring() routing.Wiring {
	b, points := &p.Backhaul, p.AccessPoints()
	wiring := routing.Wiring{Sources: p.Workload.Sources, AccessPoints: int(points.End - points.First), Delay: b.Delay, Bitrate: b.Bitrate}
	if b.Group != "" {
		wiring.FirstHost = points.First
	}
	return wiring
}

// AccessPoints returns the ids of backhaul.group, or else those of backhaul.access_points.
func (p *Plan) AccessPoints() routing.Span {
	first := p.ungrouped()
	for _, g := range p.groups {
		if g.isWired() {
			return routing.Span{First: sim.NodeID(first), End: sim.NodeID(first + g.Count)}
		}
		first += g.Count
	}
	return routing.Span{First: sim.NodeID(p.Nodes), End: sim.NodeID(p.AllNodes())}
}

// isWired reports whether the group is backhaul.group.
func (g *group) isWired() bool { return strings.EqualFold(g.name, g.plan.Backhaul.Group) }

func (p *Plan) checkBackhaul() error {
	b, points := &p.Backhaul, p.AccessPoints()
	misbehaving := p.Misbehaviour.Selfish + p.Misbehaviour.Flooding
	if b.Group == "" {
		return nil
	}
	if _, _, err := p.Groups.find(b.Group + ".count"); err != nil {
		return fmt.Errorf("backhaul.group: %w", err)
	}
	switch {
	case len(b.AccessPoints) > 0:
		return errors.New("backhaul.group and backhaul.access_points are both set; the access points either all run the scheme, or none does")
	case points.First == points.End:
		return fmt.Errorf("backhaul.group: the group %s has no node", textfile.Quote(b.Group))
	case int(points.First) < p.Workload.Sources:
		return fmt.Errorf("backhaul.group: node %d of the group %s is a source; nodes=%d keeps the sources out of the groups",
			points.First, b.Group, p.grouped()+p.Workload.Sources)
	case int(points.End) > p.Nodes-misbehaving:
		return fmt.Errorf("backhaul.group: the selfish and flooding nodes take the last ids, and some are in the group %s; list it earlier", b.Group)
	}
	return nil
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
