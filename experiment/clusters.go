package experiment

import (
	"maps"
	"slices"

	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/sim"
)

// clusterCollector makes a result's Clusters.
type clusterCollector struct {
	terms     roleTerms
	clustered bool
	headTime  float64 // seconds in all, of terms that have ended

	gateways    *roleTerms // nil without a backbone
	gatewayTime float64
}

func newClusterCollector(measured window, hasBackbone bool) *clusterCollector {
	c := &clusterCollector{terms: newRoleTerms(cluster.Head, measured)}
	if hasBackbone {
		c.gateways = new(newRoleTerms(cluster.Gateway, measured))
	}
	return c
}

func (*clusterCollector) kinds() []event.Kind { return []event.Kind{event.Role} }

func (c *clusterCollector) observe(e *event.Event) {
	c.clustered = c.clustered || e.Text == cluster.Undecided || e.Text == cluster.Head
	c.headTime += c.terms.changeRole(e)
	if c.gateways != nil {
		c.gatewayTime += c.gateways.changeRole(e)
	}
}

func (c *clusterCollector) fill(r *Result) {
	if !c.clustered {
		return
	}
	measured := c.terms.measured
	for _, node := range slices.Sorted(maps.Keys(c.terms.since)) {
		c.headTime += c.terms.end(node, measured.end)
	}
	r.Clusters = &Clusters{
		HeadsMean: c.headTime / measured.end.Sub(measured.start).Seconds(),
		Handovers: r.Counters["handovers"], Merges: r.Counters["merges"],
	}
	if c.gateways != nil {
		for _, node := range slices.Sorted(maps.Keys(c.gateways.since)) {
			c.gatewayTime += c.gateways.end(node, measured.end)
		}
		r.Clusters.BackboneMean = new(r.Clusters.HeadsMean + c.gatewayTime/measured.end.Sub(measured.start).Seconds())
	}
}

// roleTerms knows since when each node of one role has had it.
type roleTerms struct {
	role     string
	measured window
	since    map[sim.NodeID]sim.Time
}

func newRoleTerms(role string, measured window) roleTerms {
	return roleTerms{role, measured, map[sim.NodeID]sim.Time{}}
}

// changeRole takes an event.Role, and returns the measured seconds of the term that it ends, or 0.
func (h roleTerms) changeRole(e *event.Event) float64 {
	seconds := h.end(e.Node, e.At)
	if e.Text == h.role {
		h.since[e.Node] = e.At
	}
	return seconds
}

// end returns the measured seconds of a node's term, or 0 if it has another role.
func (h roleTerms) end(node sim.NodeID, at sim.Time) float64 {
	since, hasRole := h.since[node]
	if !hasRole {
		return 0
	}
	delete(h.since, node)
	return h.measured.overlap(since, at).Seconds()
}
