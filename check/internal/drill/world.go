package drill

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/hunt"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/sim"
)

// The properties that only live nodes can lack.
const (
	NeverStops     hunt.Property = "never stops"
	WritesOnce     hunt.Property = "applies each write once"
	ReadsOwnWrites hunt.Property = "reads its own writes"
)

// eventsPerNode is far more than a run needs.
const eventsPerNode = 1_000_000

// world is a case as it runs. Its clock has the true time.
type world struct {
	Case
	clock    agenda.Clock
	members  []core.Member
	machines []*machine
	keys     []key
	log      callLog
	breach   *hunt.Breach
	activity activity

	writes int
	// transmissions counts the hops of datagrams, and a broadcast once for each neighbour.
	transmissions int
}

func newWorld(c Case) *world {
	w := &world{Case: c, keys: keysOf(c.plan.Workload.Items, c.plan.Workload.Sources), log: callLog{commits: map[key][]commit{}}}
	for id := range c.plan.Nodes {
		owner := id < c.plan.Workload.Sources
		w.members = append(w.members, core.Member{Owner: owner, Caches: !owner || !c.bareOwners})
		w.machines = append(w.machines, w.newMachine(id))
	}
	return w
}

func (w *world) newMachine(id int) *machine {
	m := &machine{world: w, id: id, disk: core.Memory{}, rand: sim.NewRand(w.seed, "machine", id)}
	m.timer.Fire, m.reboot.Fire = m.tick, m.boot
	m.clock = clock{bound: w.offset, offset: pick(&m.rand, 0, w.offset, m.rand.Duration(w.offset))}
	m.clock.rate = m.rand.Between(-100e-6, 100e-6)
	records, _ := core.NewStore(w.terms.ClusterID, id, nil) // there is no value to refuse
	_ = m.disk.Apply(records)
	w.after(&m.reboot, m.rand.Duration(100*time.Millisecond))
	return m
}

func (w *world) after(e *agenda.Event, wait time.Duration) {
	w.clock.Schedule(e, w.clock.Now().Add(wait), sim.Nobody)
}

func (w *world) fail(breach *hunt.Breach) {
	if w.breach == nil {
		w.breach = breach
	}
}

func (w *world) failf(property hunt.Property, format string, args ...any) {
	w.fail(breachf(property, format, args...))
}

func breachf(property hunt.Property, format string, args ...any) *hunt.Breach {
	return &hunt.Breach{Property: property, Detail: fmt.Sprintf(format, args...)}
}

// run goes on until a time, a breach, or done reports true.
func (w *world) run(ctx context.Context, until sim.Time, done func() bool) {
	for w.breach == nil && !done() && w.clock.Step(until) {
		if w.clock.Fired()%4096 == 0 && ctx.Err() != nil {
			return
		}
		if w.clock.Fired() > eventsPerNode*uint64(len(w.machines)) {
			w.failf(hunt.NeverHangs, "there were over %d events for each node by %s", eventsPerNode, narrate.Seconds(w.clock.Now()))
		}
	}
}

func (w *world) close() {
	for _, m := range w.machines {
		m.kill()
	}
}

// Judge runs a case. The error is the context's.
func Judge(ctx context.Context, c Case) (hunt.Verdict, error) {
	w := newWorld(c)
	err := engine.Watch(ctx, &w.activity, int64(c.seed), w.play, w.close)
	if hang, stuck := errors.AsType[*engine.HangError](err); stuck { // the world is still in the behaviour's hands
		return hunt.Verdict{Stuck: true, Breach: &hunt.Breach{Property: hunt.NeverHangs, Detail: hang.Error(), Stack: hang.Stack}}, ctx.Err()
	}
	w.close()
	verdict := w.log.judge(c.terms)
	verdict.Faults, verdict.Recovered = len(c.faults), true
	// A wrong answer is graver than a missing one, but a run that was cut short shows only why.
	if w.breach != nil && (verdict.Breach == nil || w.breach.Property != hunt.QueriesSucceed && w.breach.Property != hunt.UpdatesCommit) {
		verdict.Breach = w.breach
	}
	return verdict, ctx.Err()
}

func (w *world) play(ctx context.Context) error {
	w.storm(ctx)
	w.probe(ctx)
	return ctx.Err()
}

// storm runs the load and the faults, and then the recovery.
func (w *world) storm(ctx context.Context) {
	for i := range w.faults {
		w.schedule(&w.faults[i])
	}
	w.startLoad()
	w.run(ctx, sim.Time(storm+w.recovery), func() bool { return false })
}

// probe writes each key and gets it at every node, when all is well again.
func (w *world) probe(ctx context.Context) {
	open := 0
	expect := func(property hunt.Property) func(*call) {
		open++
		return func(c *call) {
			open--
			if c.result.Err != nil && !errors.Is(c.result.Err, core.ErrNotFound) {
				w.failf(property, "after the recovery, %v", c)
			}
		}
	}
	finish := func(property hunt.Property) {
		w.run(ctx, w.clock.Now().Add(2*max(w.terms.WriteTimeout, w.terms.Timeout)), func() bool { return open == 0 })
		if open > 0 && ctx.Err() == nil {
			w.failf(property, "after the recovery, a node is still down")
		}
	}
	for i, k := range w.keys {
		w.machines[(i+1)%len(w.machines)].write(k, wire.Write{Name: k.name, Value: "last " + k.String()}, expect(hunt.UpdatesCommit))
	}
	finish(hunt.UpdatesCommit)
	for _, k := range w.keys {
		for _, m := range w.machines {
			if w.members[m.id].Caches {
				m.get(k, expect(hunt.QueriesSucceed))
			}
		}
		finish(hunt.QueriesSucceed)
	}
}
