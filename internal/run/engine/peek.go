package engine

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/sim"
)

// peeker looks into the caches, and queries a node whose valid copy would break the promise if it
// were served. Only the answer is judged, so a scheme may hold such a copy and not serve it.
type peeker struct {
	world *World
	bound time.Duration
	until sim.Time

	// changed has the nodes that have handled a message at this instant, and look follows them.
	changed []sim.NodeID
	look    agenda.Event
	// asked has the last copy that caused a query. One that is not served would else cause them without end.
	asked map[holding]consistency.Copy
	valid []consistency.Copy // kept so that a look allocates nothing
}

type holding struct {
	node sim.NodeID
	item sim.Item
}

// Peek makes the world query every copy that could break the promise, from now until some time.
// It does nothing unless the promise bounds each single answer.
func (w *World) Peek(until sim.Time) {
	bound, bounded := w.plan.StalenessBound()
	if !bounded {
		return
	}
	p := &peeker{world: w, bound: bound, until: until, asked: map[holding]consistency.Copy{}}
	p.look.Fire = p.inspectChanged
	w.observers = append(slices.Clip(w.observers), p.observe)
}

func (w *World) schedulePeeks() {
	if w.plan.Workload.Peek {
		w.Peek(sim.Time(w.plan.Duration))
	}
}

func (p *peeker) observe(e *event.Event) {
	clock := p.world.Clock
	relays := e.Kind == event.Send && e.Node != e.From && !e.Routing
	restarts := e.Kind == event.State && e.Text == event.Restarted
	switch {
	case e.Kind == event.Commit:
		overdue := e.At.Add(p.bound).Add(time.Nanosecond)
		if overdue < p.until {
			clock.At(overdue, sim.Nobody, p.inspectAll)
		}
	case e.Kind == event.Receive, relays, restarts:
		if len(p.world.store.versions) == 0 || e.At >= p.until {
			return
		}
		p.changed = append(p.changed, e.Node)
		if !p.look.Pending() {
			clock.Schedule(&p.look, e.At, sim.Nobody)
		}
	}
}

func (p *peeker) inspectAll() {
	for id := range p.world.nodes {
		p.inspect(sim.NodeID(id))
	}
}

func (p *peeker) inspectChanged() {
	for i := 0; i < len(p.changed); i++ { //nolint:intrange // a query may add to them
		p.inspect(p.changed[i])
	}
	p.changed = p.changed[:0]
}

func (p *peeker) inspect(id sim.NodeID) {
	w, n := p.world, &p.world.nodes[id]
	if n.cache == nil || n.absent || n.conduct != honest {
		return
	}
	now := w.Clock.Now()
	p.valid = n.cache.AppendValid(p.valid[:0], now)
	for _, c := range p.valid {
		staleness, err := w.commits.Staleness(c.Item, c.Version, now)
		if err == nil && staleness > p.bound && p.asked[holding{id, c.Item}] != c {
			p.asked[holding{id, c.Item}] = c
			w.Query(id, c.Item)
		}
	}
}
