package scenario

import (
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// Part is what a node is there for.
type Part uint8

// The parts, in the order of their ids.
const (
	// Source owns items, and issues no queries.
	Source Part = iota
	// Caching is a node that runs the scheme for a user.
	Caching
	// AccessPoint joins the air to the sources' wire. It caches nothing and asks nothing.
	AccessPoint
)

// Node is a row of the plan's table of nodes.
type Node struct {
	Part Part
	// Group is the name of its entry in groups, or "".
	Group string
	// Mains is set if it has no battery to run out.
	Mains bool
	// Static is set if its keys keep it in one place.
	Static bool
	// Wired is set for a source behind access points. It is never on the air.
	Wired bool
	// Uplink is set for an access point, whether or not it runs the scheme.
	Uplink bool
	// Client is set for a caching node that runs no scheme, under backhaul.proxy.
	Client bool
	// Scripted is its part in mobility.file, or nil.
	Scripted *mobility.ScriptedNode
	// Favourite is the place of its most popular item among those that it asks for.
	Favourite int
	// Settings hold its keys of movement, battery, cache, queries and churn.
	Settings *Settings

	own *Plan // of which Settings is a part
}

// Eviction returns the policy of the node's cache.
func (n Node) Eviction() consistency.Eviction { return n.own.Eviction(n.Settings.Cache.Policy) }

// AllNodes returns the length of the table of nodes: the key nodes, and the access points after them.
func (p *Plan) AllNodes() int { return p.Nodes + len(p.Backhaul.AccessPoints) }

// Node returns a row of the table of nodes.
func (p *Plan) Node(id sim.NodeID) Node {
	n := Node{Part: Caching, Settings: p.Settings, own: p}
	if int(id) >= p.Nodes {
		n.Part, n.Mains, n.Static, n.Uplink = AccessPoint, true, true, true
		return n
	}
	g, _ := p.groupAt(int(id))
	switch {
	case g != nil:
		n.Group, n.Mains, n.Favourite = g.name, g.mains, g.Favourite
		n.Settings, n.own = g.plan.Settings, g.plan
		n.Static = g.isFixed() || g.plan.model() == "static"
		n.Uplink = g.isWired()
		n.Mains = n.Mains || n.Uplink && !g.has(batteryKey)
	case p.Script != nil:
		n.Scripted = &p.Script.Nodes[id]
	default:
		n.Static = p.model() == "static"
	}
	if int(id) < p.Workload.Sources {
		n.Part, n.Mains, n.Wired = Source, true, p.HasBackhaul()
	}
	n.Client = n.Part == Caching && !n.Uplink && p.Backhaul.Proxy && p.Backhaul.Group != ""
	return n
}

// ungrouped returns how many nodes, the first ones, belong to no group.
func (p *Plan) ungrouped() int { return p.Nodes - p.grouped() }

func (p *Plan) grouped() (nodes int) {
	for _, g := range p.groups {
		nodes += g.Count
	}
	return nodes
}

// groupAt returns a node's group and its place in that, or nil. The groups take the last ids.
func (p *Plan) groupAt(id int) (g *group, place int) {
	place = id - p.ungrouped()
	for _, g := range p.groups {
		if 0 <= place && place < g.Count {
			return g, place
		}
		place -= g.Count
	}
	return nil, 0
}

// Tracks returns the movement of each node, for one run.
func (p *Plan) Tracks() []mobility.Track {
	tracks := make([]mobility.Track, p.AllNodes())
	for id := range tracks {
		tracks[id] = p.track(uint64(p.Seed), id)
	}
	return tracks
}

func (p *Plan) track(seed uint64, id int) mobility.Track {
	g, place := p.groupAt(id)
	switch {
	case id >= p.Nodes:
		return mobility.Fixed(p.Backhaul.AccessPoints[id-p.Nodes])
	case g != nil:
		return g.track(seed, place)
	case p.Script != nil:
		return p.Script.Nodes[id].Track()
	}
	return p.generate(seed, id, mobility.Area(p.Area))
}
