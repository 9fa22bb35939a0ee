package experiment

import (
	"github.com/hopcache/hopcache/cluster"
	"strconv"

	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// NodeFigures is one node's part of a result. The counts and joules of all nodes add up to the result's.
type NodeFigures struct {
	Node int    `json:"node" is:"id"`
	Name string `json:"name" help:"Its id in the movement file, which is its number unless the file has ids of its own"`
	// Group is empty for a node that is in none.
	Group string `json:"group"`
	// Mains is set for a node without a battery.
	Mains         bool     `json:"mains"`
	Issued        int      `json:"issued"`
	Answered      int      `json:"answered"`
	Transmissions int      `json:"transmissions"`
	EnergyJoules  float64  `json:"energy_j"`
	HeadSeconds   float64  `json:"head_s" help:"Its time as a cluster head"`
	DeathSeconds  *float64 `json:"death_s" is:"lifetime"`
	Absent        bool     `json:"absent" help:"Set for one of energy.absent_nodes"`

	Lookups    int  `json:"lookups" help:"How often its cache was searched, for its own user or for another"`
	Served     int  `json:"served" help:"The lookups that found a valid copy. Several may be for one query"`
	BeladyHits *int `json:"belady_hits,omitempty" needs:"measure.belady=true" help:"[Belady's bound](roadside.md#beladys-bound) on served"`
}

// nodeCollector makes a result's ByNode.
type nodeCollector struct {
	measured window
	energy   *energyCollector
	terms    roleTerms
	nodes    []NodeFigures
}

func newNodeCollector(plan *scenario.Plan, energy *energyCollector) *nodeCollector {
	measured := measuredTime(plan)
	c := &nodeCollector{measured: measured, energy: energy, terms: newRoleTerms(cluster.Head, measured), nodes: make([]NodeFigures, plan.AllNodes())}
	names := plan.Population.Names()
	for id := range c.nodes {
		row := plan.Node(sim.NodeID(id))
		c.nodes[id] = NodeFigures{Node: id, Group: row.Group, Mains: row.Mains, Absent: energy.absent[sim.NodeID(id)]}
		if names == nil {
			c.nodes[id].Name = strconv.Itoa(id)
		} else if id < len(names) {
			c.nodes[id].Name = names[id]
		}
	}
	return c
}

func (*nodeCollector) kinds() []event.Kind {
	return []event.Kind{event.Query, event.Answer, event.Send, event.Role}
}

func (c *nodeCollector) observe(e *event.Event) {
	node := &c.nodes[e.Node]
	switch {
	case e.Kind == event.Role:
		node.HeadSeconds += c.terms.changeRole(e)
	case !c.measured.counts(e):
	case e.Kind == event.Query:
		node.Issued++
	case e.Kind == event.Answer:
		node.Answered++
	case isTransmission(e):
		node.Transmissions++
	}
}

func (c *nodeCollector) fill(r *Result) {
	for id := range sim.NodeID(len(c.nodes)) {
		c.nodes[id].HeadSeconds += c.terms.end(id, c.measured.end)
		c.nodes[id].EnergyJoules = c.energy.joules[id]
	}
	for _, d := range c.energy.deaths {
		c.nodes[d.node].DeathSeconds = new(d.at.Seconds())
	}
	r.ByNode = c.nodes
}
