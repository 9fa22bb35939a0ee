package experiment

import (
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// lookupCollector adds to a result's ByNode and ByGroup what each cache was asked, and what it served.
type lookupCollector struct {
	plan            *scenario.Plan
	lookups, served []int // by node
}

func newLookupCollector(plan *scenario.Plan) *lookupCollector {
	return &lookupCollector{plan: plan, lookups: make([]int, plan.AllNodes()), served: make([]int, plan.AllNodes())}
}

func (*lookupCollector) kinds() []event.Kind  { return nil }
func (*lookupCollector) observe(*event.Event) {}

func (c *lookupCollector) inspect(world *engine.World) []engine.Look { //nolint:unparam // it is an inspector
	measured := measuredTime(c.plan)
	world.WatchCaches(func(node sim.NodeID, _ sim.Item, use device.CacheUse) {
		if use == device.Stored || !measured.has(world.Clock.Now()) {
			return
		}
		c.lookups[node]++
		if use == device.Hit {
			c.served[node]++
		}
	})
	return nil
}

func (c *lookupCollector) fill(r *Result) {
	for id := range r.ByNode {
		r.ByNode[id].Lookups, r.ByNode[id].Served = c.lookups[id], c.served[id]
	}
	for id := range c.lookups {
		name := c.plan.Node(sim.NodeID(id)).Group
		if group, has := r.ByGroup[name]; has {
			group.Lookups += c.lookups[id]
			group.Served += c.served[id]
			r.ByGroup[name] = group
		}
	}
}
