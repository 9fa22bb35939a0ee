package experiment

import (
	"fmt"
	"slices"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/run/belady"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// beladyCollector adds Belady's bounds to a result, and warns where they do not hold. It comes after the lookupCollector.
type beladyCollector struct {
	plan     *scenario.Plan
	measured window
	clock    *agenda.Clock
	itemSize int

	network demand
	caches  []demand // by node
	stored  int      // copies, in all caches
}

// demand is the requests to one cache, or to all as one.
type demand struct {
	requests belady.Requests
	latest   map[sim.Item]sim.Time
	// unasked counts the copies that were taken in although no request for their item was open.
	unasked int
}

func newBeladyCollector(plan *scenario.Plan) *beladyCollector {
	return &beladyCollector{plan: plan, measured: measuredTime(plan), itemSize: plan.CommonItemSize(), caches: make([]demand, plan.AllNodes())}
}

func (*beladyCollector) kinds() []event.Kind { return []event.Kind{event.Query} }

func (c *beladyCollector) observe(e *event.Event) { c.request(&c.network, e.Item) }

func (c *beladyCollector) inspect(world *engine.World) []engine.Look { //nolint:unparam // it is an inspector
	c.clock = world.Clock
	world.WatchCaches(func(node sim.NodeID, item sim.Item, use device.CacheUse) {
		switch {
		case c.clock.Now() >= c.measured.end:
		case use == device.Stored:
			c.stored++
			c.store(&c.network, item)
			c.store(&c.caches[node], item)
		default:
			c.request(&c.caches[node], item)
		}
	})
	return nil
}

func (c *beladyCollector) request(d *demand, item sim.Item) {
	if d.latest == nil {
		d.latest = map[sim.Item]sim.Time{}
	}
	d.latest[item] = c.clock.Now()
	d.requests.Add(item, c.measured.has(c.clock.Now()))
}

func (c *beladyCollector) store(d *demand, item sim.Item) {
	asked, ever := d.latest[item]
	if !ever || c.clock.Now().Sub(asked) > c.plan.Workload.Timeout {
		d.unasked++
	}
}

func (c *beladyCollector) fill(r *Result) {
	pooled, unasked, byGroup := 0, 0, map[string]int{}
	for id := range c.caches {
		node := c.plan.Node(sim.NodeID(id))
		capacity := node.CacheSize() / c.itemSize
		hits := c.caches[id].requests.Hits(capacity)
		pooled += capacity
		unasked += c.caches[id].unasked
		if capacity > 0 {
			byGroup[node.Group] += hits
		}
		if r.ByNode != nil {
			r.ByNode[id].BeladyHits = &hits
		}
	}
	for name, group := range r.ByGroup {
		hits, caches := byGroup[name]
		group.BeladyHits = &hits
		if caches {
			group.ServedRatio, group.BeladyRatio = ratio(group.Served, group.Lookups), ratio(hits, group.Lookups)
		}
		r.ByGroup[name] = group
	}
	r.Queries.BeladyHitRatio = ratio(c.network.requests.Hits(pooled), r.Queries.Issued)
	r.Warnings = slices.Concat(r.Warnings, c.reviewNetwork(&r.Queries), c.reviewCaches(r, unasked))
}

// isNotable passes over rare copies, such as late replies, which cannot move the figures much.
func (c *beladyCollector) isNotable(unasked int) bool { return 100*unasked > c.stored }

func (c *beladyCollector) reviewNetwork(q *Queries) []string {
	const topic = "queries.belady_hit_ratio is no bound here; "
	switch {
	case c.isNotable(c.network.unasked):
		return []string{fmt.Sprintf(topic+"%d of the %d copies that caches took in were for no query, as pushed and prefetched ones are",
			c.network.unasked, c.stored)}
	case q.HitRatio != nil && *q.HitRatio > *q.BeladyHitRatio:
		return []string{topic + "the hit ratio is above it, as it can be if queries fail, or overlap in time"}
	}
	return nil
}

func (c *beladyCollector) reviewCaches(r *Result, unasked int) []string {
	const topic = "belady_hits is no bound here; "
	passed := slices.ContainsFunc(r.ByNode, func(n NodeFigures) bool { return n.Served > *n.BeladyHits })
	for _, group := range r.ByGroup {
		passed = passed || group.Served > *group.BeladyHits
	}
	switch {
	case r.ByNode == nil && r.ByGroup == nil:
	case c.isNotable(unasked):
		return []string{fmt.Sprintf(topic+"%d of the %d copies that caches took in came without a lookup there, as pushed and overheard ones do",
			unasked, c.stored)}
	case passed:
		return []string{topic + "a cache served more, as it can if lookups come while it waits for a copy"}
	}
	return nil
}
