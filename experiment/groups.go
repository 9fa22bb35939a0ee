package experiment

import (
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// GroupFigures is the part of a result that belongs to the nodes of one entry of the key groups.
// Each figure is defined as the one for all nodes is.
type GroupFigures struct {
	Nodes             int      `json:"nodes"`
	Issued            int      `json:"issued"`
	Answered          int      `json:"answered" of:"issued" rest:"failed queries"`
	SuccessRatio      *float64 `json:"success_ratio" label:"NAME: success" unit:"%" better:"more" show:"500"`
	HitRatio          *float64 `json:"hit_ratio" over:"answered" better:"more"`
	LatencyMeanMillis *float64 `json:"latency_mean_ms" over:"answered" label:"NAME: latency" unit:"ms" better:"less" show:"500"`
	StaleAnswers      int      `json:"stale_answers"`
	StaleRatio        *float64 `json:"stale_ratio" over:"answered" label:"NAME: stale answers" unit:"%" better:"less" show:"500"`
	Transmissions     int      `json:"transmissions"`
	EnergyJoules      float64  `json:"energy_j" label:"NAME: energy" unit:"J" better:"less" show:"500"`
	DeadNodes         int      `json:"dead_nodes"`
	FirstDeathSeconds *float64 `json:"first_death_s" is:"lifetime"`

	// These are the sums of those of NodeFigures, and their shares of the lookups.
	Lookups     int      `json:"lookups"`
	Served      int      `json:"served"`
	BeladyHits  *int     `json:"belady_hits,omitempty" needs:"measure.belady=true"`
	ServedRatio *float64 `json:"served_ratio,omitempty" needs:"measure.belady=true" label:"NAME: lookups served" unit:"%" better:"more" show:"510" help:"served as a share of lookups, in a group that has caches"`
	BeladyRatio *float64 `json:"belady_ratio,omitempty" needs:"measure.belady=true" label:"NAME: Belady's bound" unit:"%" show:"510" help:"The same for belady_hits"`
}

// groupCollector makes a result's ByGroup.
type groupCollector struct {
	measured window
	energy   *energyCollector
	byName   map[string]*groupTotals
	byNode   []*groupTotals // nil for a node that is in no group
}

type groupTotals struct {
	GroupFigures
	hits    int
	latency float64 // milliseconds in all
}

func hasGroups(plan *scenario.Plan) bool {
	for id := range sim.NodeID(plan.AllNodes()) {
		if plan.Node(id).Group != "" {
			return true
		}
	}
	return false
}

func newGroupCollector(plan *scenario.Plan, energy *energyCollector) *groupCollector {
	c := &groupCollector{measured: measuredTime(plan), energy: energy, byName: map[string]*groupTotals{}, byNode: make([]*groupTotals, plan.AllNodes())}
	for id := range c.byNode {
		name := plan.Node(sim.NodeID(id)).Group
		if name == "" {
			continue
		}
		if c.byName[name] == nil {
			c.byName[name] = &groupTotals{}
		}
		if !energy.absent[sim.NodeID(id)] {
			c.byName[name].Nodes++
		}
		c.byNode[id] = c.byName[name]
	}
	return c
}

func (*groupCollector) kinds() []event.Kind {
	return []event.Kind{event.Query, event.Answer, event.Send}
}

func (c *groupCollector) observe(e *event.Event) {
	group := c.byNode[e.Node]
	switch {
	case group == nil || !c.measured.counts(e):
	case e.Kind == event.Query:
		group.Issued++
	case e.Kind == event.Answer:
		group.answer(e)
	case isTransmission(e):
		group.Transmissions++
	}
}

func (g *groupTotals) answer(e *event.Event) {
	g.Answered++
	g.latency += float64(e.At.Sub(e.Since)) / 1e6
	if e.Origin != consistency.FromSource {
		g.hits++
	}
	if e.Staleness > 0 {
		g.StaleAnswers++
	}
}

func (g *groupTotals) die(at sim.Time) {
	g.DeadNodes++
	if g.FirstDeathSeconds == nil {
		g.FirstDeathSeconds = new(at.Seconds())
	}
}

func (c *groupCollector) fill(r *Result) {
	for id, group := range c.byNode {
		if group != nil {
			group.EnergyJoules += c.energy.joules[id]
		}
	}
	for _, d := range c.energy.deaths {
		if c.byNode[d.node] != nil {
			c.byNode[d.node].die(d.at)
		}
	}
	r.ByGroup = map[string]GroupFigures{}
	for name, g := range c.byName {
		g.SuccessRatio = ratio(g.Answered, g.Issued)
		g.HitRatio = ratio(g.hits, g.Answered)
		g.LatencyMeanMillis = ratio(g.latency, g.Answered)
		g.StaleRatio = ratio(g.StaleAnswers, g.Answered)
		r.ByGroup[name] = g.GroupFigures
	}
}
