package drill

import (
	"fmt"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// key is one that the callers use.
type key struct {
	owner int
	name  string
}

func (k key) String() string { return fmt.Sprintf("%d/%s", k.owner, k.name) }

// sharedSlot has two names that hash alike.
var sharedSlot = []string{"k179", "k1332"}

func keysOf(items, owners int) []key {
	keys := make([]key, items)
	for i := range keys {
		keys[i] = key{i % owners, fmt.Sprint("key", i)}
		if i/owners < len(sharedSlot) {
			keys[i].name = sharedSlot[i/owners]
		}
	}
	return keys
}

// repeat calls act at random times until end. A mean of 0 is never.
func (w *world) repeat(r *sim.Rand, mean time.Duration, end sim.Time, act func()) {
	at := w.clock.Now().Add(r.Exponential(mean))
	if mean > 0 && at < end {
		w.clock.At(at, sim.Nobody, func() {
			act()
			w.repeat(r, mean, end, act)
		})
	}
}

// startLoad has every node get, and any node write, while the storm lasts.
func (w *world) startLoad() {
	for _, m := range w.machines {
		r := new(sim.NewRand(w.seed, "gets", m.id))
		w.repeat(r, w.plan.Workload.QueryInterval, sim.Time(storm), func() { m.getAny(r, pick(r, w.keys...)) })
	}
	for i, k := range w.keys {
		r := new(sim.NewRand(w.seed, "writes", i))
		w.repeat(r, w.plan.Workload.UpdateInterval/2, sim.Time(storm), func() { w.race(r, k) })
	}
}

// race surrounds a write with gets, since a clock shows only in those that come within ε of it.
func (w *world) race(r *sim.Rand, k key) {
	write, writer := w.drawWrite(r, k), pick(r, w.machines...)
	var before, after []*machine
	for _, m := range w.machines {
		if r.Chance(0.4) {
			before = append(before, m)
		}
		if r.Chance(0.6) {
			after = append(after, m)
		}
	}
	getAt := func(machines []*machine) func() {
		return func() {
			for _, m := range machines {
				m.get(k, nil)
			}
		}
	}
	getAt(before)()
	w.clock.At(w.clock.Now().Add(r.Duration(4*w.hop)), sim.Nobody, func() {
		writer.write(k, write, func(*call) { w.clock.At(w.clock.Now()+1, sim.Nobody, getAt(after)) })
	})
}

// drawWrite gives each write a value that no other has. That of a delete is not stored, but names it in the commit.
func (w *world) drawWrite(r *sim.Rand, k key) wire.Write {
	w.writes++
	padding := pick(r, 0, 0, 0, 400, 400, 400, 3000)
	if r.Chance(0.1) {
		padding = pick(r, 1500, 8000, 30_000, wire.MaxValue-20)
	}
	write := wire.Write{Name: k.name, Delete: r.Chance(0.15), Value: fmt.Sprintf("write %d;", w.writes)}
	write.Value += strings.Repeat(string(rune('a'+w.writes%26)), padding)
	switch r.IntN(8) {
	case 0:
		write.Conditions = []wire.Condition{{Not: true, Any: true}}
	case 1, 2:
		write.Conditions = []wire.Condition{{Versions: []uint64{uint64(len(w.log.commits[k]))}}}
	}
	return write
}

func (m *machine) get(k key, then func(*call)) {
	if m.world.members[m.id].Caches || k.owner == m.id {
		m.call(&call{key: k}, then, func(now core.Instant) *core.Call { return m.node.Get(now, k.owner, k.name, nil) })
	}
}

// getAny is a get that now and then passes the caches, or takes nothing but its own.
func (m *machine) getAny(r *sim.Rand, k key) {
	if !r.Chance(0.1) || !m.world.members[m.id].Caches {
		m.get(k, nil)
		return
	}
	options := pick(r, &core.GetOptions{NoCache: true}, &core.GetOptions{MaxAge: time.Second}, &core.GetOptions{OnlyCached: true})
	m.call(&call{key: k}, nil, func(now core.Instant) *core.Call { return m.node.Get(now, k.owner, k.name, options) })
}

func (m *machine) write(k key, write wire.Write, then func(*call)) {
	m.call(&call{key: k, write: &write}, then, func(now core.Instant) *core.Call { return m.node.Write(now, k.owner, write) })
}

// call records a call, and calls then, unless that is nil, when it returns.
func (m *machine) call(c *call, then func(*call), begin func(core.Instant) *core.Call) {
	w := m.world
	c.node, c.from, c.to = m.id, w.clock.Now(), sim.Never
	w.log.calls = append(w.log.calls, c)
	done := func(r core.Result) {
		if m.dying {
			return
		}
		c.result, c.to = r, w.clock.Now()
		if then != nil {
			then(c)
		}
	}
	m.do(func(now core.Instant) {
		c.boot = m.boots
		begun := begin(now)
		if begun.Ended {
			done(begun.Result)
		} else {
			begun.Done = func() { done(begun.Result) }
		}
	})
}
