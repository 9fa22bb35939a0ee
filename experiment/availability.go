package experiment

import (
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
)

// Availability splits the queries in two. One is cut off if no path led from its node to its source when it was issued.
type Availability struct {
	CutOffIssued   int `json:"cut_off_issued" label:"Queries cut off" show:"400"`
	CutOffAnswered int `json:"cut_off_answered"`
	// CutOffDown counts those of CutOffIssued whose own node was dead or had crashed, which no scheme can answer.
	CutOffDown            int      `json:"cut_off_down"`
	CutOffSuccessRatio    *float64 `json:"cut_off_success_ratio" label:"Success, cut off" unit:"%" better:"more" show:"410"`
	ReachableSuccessRatio *float64 `json:"reachable_success_ratio" label:"Success, reachable" unit:"%" better:"more" show:"420"`
}

// availabilityCollector makes a result's Availability.
type availabilityCollector struct {
	measured window
	world    *engine.World
	cutOff   map[int]bool // the ids of such queries, while they are open
	counts   Availability
}

func (*availabilityCollector) kinds() []event.Kind {
	return []event.Kind{event.Query, event.Answer, event.Fail}
}

func (c *availabilityCollector) inspect(world *engine.World) []engine.Look { //nolint:unparam // it reads the world at events, so needs no pause
	c.world = world
	return nil
}

func (c *availabilityCollector) observe(e *event.Event) {
	switch {
	case !c.measured.counts(e):
	case e.Kind == event.Query:
		c.issue(e)
	case e.Kind == event.Answer && c.cutOff[e.Query]:
		c.counts.CutOffAnswered++
		delete(c.cutOff, e.Query)
	default:
		delete(c.cutOff, e.Query)
	}
}

func (c *availabilityCollector) issue(e *event.Event) {
	if c.world.Reachable(e.Node, e.Item) {
		return
	}
	c.cutOff[e.Query] = true
	c.counts.CutOffIssued++
	if c.world.Device(e.Node) == nil {
		c.counts.CutOffDown++
	}
}

func (c *availabilityCollector) fill(r *Result) {
	a := c.counts
	a.CutOffSuccessRatio = ratio(a.CutOffAnswered, a.CutOffIssued)
	a.ReachableSuccessRatio = ratio(r.Queries.Answered-a.CutOffAnswered, r.Queries.Issued-a.CutOffIssued)
	r.Availability = &a
}
