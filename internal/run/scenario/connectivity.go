package scenario

import (
	"math"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// reviewConnectivity warns if most nodes have no path to each other, or to an access point.
func (p *Plan) reviewConnectivity() {
	if p.HasBackhaul() {
		p.reviewCoverage()
		return
	}
	snapshots := p.snapshots()
	var nodes, joined int
	for _, points := range snapshots {
		nodes += len(points)
	}
	for _, points := range snapshots {
		size, ok := mobility.LargestPart(points, p.Radio.Range)
		if joined += size; !ok || 2*joined >= nodes {
			return
		}
	}
	if nodes > 0 {
		p.warn("the network is mostly disconnected: with radio.range at %v m, its largest connected part has about %d%% of the nodes",
			p.Radio.Range, 100*joined/nodes)
	}
}

// snapshots returns the positions of the nodes that are on the air, a few times over. They do not
// depend on the seed, because all seeds of a plan share its warnings.
func (p *Plan) snapshots() [][]mobility.Point {
	const most, enoughNodes = 8, 1000
	if p.Script != nil {
		return p.wholeSnapshots(min(1+100*enoughNodes/(p.Nodes+1), most))
	}
	if p.isMixed() {
		return p.wholeSnapshots(min(1+enoughNodes/p.Nodes, most))
	}
	// A large network is judged by a piece of it that is as dense, and as narrow if it is a strip.
	nodes, area := min(p.Nodes, enoughNodes), mobility.Area(p.Area)
	if nodes < p.Nodes && p.ownModel() != nil {
		return nil // nothing says that a piece is like the whole
	}
	if nodes < p.Nodes {
		surface := area.Width * area.Height * float64(nodes) / float64(p.Nodes)
		area.Height = min(area.Width, area.Height, math.Sqrt(surface))
		area.Width = surface / area.Height
		if g := p.Mobility.Group; p.model() == "group" && (area.Height < 4*g.Radius || g.Size > nodes/10) {
			return nil // the piece is too small to stand for the groups
		}
	}
	all := make([][]mobility.Point, min(enoughNodes/nodes, most))
	for i := range all {
		for node := range nodes {
			leg := p.generate(uint64(i), node, area).LegAt(0)
			all[i] = append(all[i], leg.At(0))
		}
	}
	return all
}

// wholeSnapshots returns the positions of all nodes that are on the air, the access points first.
// Each snapshot has another seed, and a later instant of a movement file.
func (p *Plan) wholeSnapshots(count int) [][]mobility.Point {
	all, points := make([][]mobility.Point, count), p.AccessPoints()
	for i := range all {
		for id := points.First; id < points.End; id++ {
			leg := p.track(uint64(i), int(id)).LegAt(0)
			all[i] = append(all[i], leg.At(0))
		}
		var at sim.Time
		if p.Script != nil {
			at = p.watched() / sim.Time(2*count) * sim.Time(2*i+1)
		}
		for id := range p.Nodes {
			switch node := p.Node(sim.NodeID(id)); {
			case node.Wired || node.Uplink:
			case node.Scripted == nil:
				leg := p.track(uint64(i), id).LegAt(0)
				all[i] = append(all[i], leg.At(0))
			case node.Scripted.Present(at):
				all[i] = append(all[i], node.Scripted.Position(at))
			}
		}
	}
	return all
}

// reviewCoverage warns if most nodes have no path to an access point.
func (p *Plan) reviewCoverage() {
	points := p.Wiring().AccessPoints
	var nodes, joined int
	for _, snapshot := range p.snapshots() {
		size, ok := mobility.PartWithFirst(snapshot, p.Radio.Range, points)
		if !ok {
			return
		}
		nodes += len(snapshot) - points
		joined += size - points
	}
	if 2*joined < nodes {
		p.warn("with radio.range at %v m, only about %d%% of the nodes have a path to an access point", p.Radio.Range, 100*joined/nodes)
	}
}

// isMixed reports whether the nodes are of several kinds, so that no piece of the network stands for the whole.
func (p *Plan) isMixed() bool { return p.groups != nil || p.HasBackhaul() }
