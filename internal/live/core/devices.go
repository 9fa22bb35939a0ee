package core

import (
	"fmt"
	"runtime/debug"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// panicPause is how long a device stays down after a panic, so that a scheme which always panics does not spin.
const panicPause = 250 * time.Millisecond

// devices supervises the scheme's behaviours, and holds their clock. A source takes no queries, so a node has up to two.
//
// Invariants: the clock is never behind the wall clock, and at most ε ahead. No behaviour is called
// from within another. No panic gets out: schemes survive crashes, so a panic is taken for one.
type devices struct {
	*env
	clock          *agenda.Clock // a hybrid logical clock
	system         *device.System
	source, cacher process
	cache          *consistency.Cache // the cacher's; nil while that is down
	// former is the cache from before the cacher's last start, for callers who accept an old copy.
	// The wall clock has been set forward by formerStep since.
	former     *consistency.Cache
	formerStep time.Duration
}

// process is one device, through all its restarts.
type process struct {
	id       sim.NodeID
	role     string
	device   *device.Device  // nil while it is down
	behavior actors.Behavior // the last that was started
	restart  agenda.Event
}

// The sources have the first ids.
func sourceOf(node int) sim.NodeID { return sim.NodeID(node) }
func cacherOf(node int) sim.NodeID { return sim.NodeID(wire.MaxNodes + node) }
func nodeOf(id sim.NodeID) int     { return int(id) % wire.MaxNodes }

func (d *devices) byID(id sim.NodeID) *process {
	if id == d.source.id {
		return &d.source
	}
	return &d.cacher
}

// stamp returns the time as the behaviours see it.
func (d *devices) stamp() sim.Time { return d.clock.Now() }

// stepPast is rule 1. An input that has no stamp passes 0.
func (d *devices) stepPast(stamp sim.Time) { d.runUntil(max(d.stamp(), stamp) + 1) }

// runUntil fires the devices' timers up to a time, and goes on after a panic.
func (d *devices) runUntil(limit sim.Time) {
	for d.clock.Next() <= limit {
		d.guard(func() { d.clock.Step(limit) })
	}
	d.clock.Step(limit)
}

// reset ends both devices, and sets their clock to the wall clock.
func (d *devices) reset() {
	d.haltBoth()
	d.clock = &agenda.Clock{}
	d.clock.Step(d.now.Wall)
	d.system = device.NewSystem(d.clock, &d.node.messenger, d.Seed, d.Log)
}

func (d *devices) newBehavior(p *process, ctx *actors.Context) actors.Behavior {
	setup := &consistency.Setup{Requirement: d.Requirement, Items: wire.Items, Sources: wire.MaxNodes, Timeout: d.Timeout, Retry: d.Retry}
	if p == &d.source {
		return d.Scheme.Source(consistency.NewSource(ctx, setup, d.node.owner))
	}
	rand := sim.NewRand(d.Seed, "eviction", d.ID)
	room := consistency.Room{
		Bytes: d.CacheSize, Now: d.clock.Now, Rand: &rand, Admission: d.Admission,
		Node: ctx.ID(), Position: ctx.Position, Velocity: ctx.Velocity, Energy: ctx.Energy,
		SourceHops: func(item sim.Item) (int, bool) { return ctx.Hops(setup.SourceOf(item)) },
	}
	d.cache = consistency.NewCacheIn(room, d.Eviction)
	answer := func(q consistency.Query, c consistency.Copy, from consistency.Origin) {
		d.node.getter.answer(q.ID, &c, from)
	}
	return d.Scheme.Node(consistency.NewNodeForCopies(ctx, setup, d.cache, answer))
}

// spawn starts a device. One that has never run has no promises to wait out.
func (d *devices) spawn(p *process, neverRan bool) {
	d.stepPast(0)
	if !d.running {
		return
	}
	d.guard(func() {
		p.device = d.system.Spawn(p.id, func(started *device.Device) {
			if neverRan {
				started.Backdate(sim.NodeID(d.ID))
			}
			ctx := (*actors.Context)(started)
			p.behavior = d.newBehavior(p, ctx)
			if started.Role() == "" {
				ctx.Become(p.role, p.behavior.Receive)
			}
		})
	})
	if d.offline {
		d.tellOfNetwork(p)
	}
}

func (d *devices) startCacher() {
	if d.Members[d.ID].Caches {
		d.spawn(&d.cacher, d.FirstStart)
		d.FirstStart = false
	}
	d.node.getter.wake()
}

func (d *devices) haltBoth() {
	d.halt(&d.source)
	d.halt(&d.cacher)
}

func (d *devices) halt(p *process) {
	d.timers.Cancel(&p.restart)
	if p.device != nil {
		p.device.Stop()
		p.device = nil
	}
	if p != &d.cacher {
		return
	}
	if d.cache != nil && d.cache.Used() > 0 {
		d.former, d.formerStep = d.cache, 0
	}
	d.cache = nil
	d.node.getter.requeue()
}

func (d *devices) clockWasSet(step time.Duration) { d.formerStep += step }

// peek returns the cache's copy, valid or not. It has no data if there is none.
func (d *devices) peek(item sim.Item) (held consistency.Copy) {
	if d.cache != nil {
		held, _ = d.cache.Peek(item)
	}
	return held
}

func (d *devices) hasValid(item sim.Item) bool { return d.peek(item).ValidAt(d.stamp()) }

// peekAnywhere is peek, with the former cache as a last resort. It also returns the time by the clock of that copy.
func (d *devices) peekAnywhere(item sim.Item) (held consistency.Copy, now sim.Time) {
	held = d.peek(item)
	if held.Data != nil || d.former == nil {
		return held, d.stamp()
	}
	held, _ = d.former.Peek(item)
	return held, d.stamp().Add(-d.formerStep)
}

func (d *devices) evict(item sim.Item) { d.run(&d.cacher, func() { d.cache.Remove(item) }) }

// run calls a function within a device that is up.
func (d *devices) run(p *process, act func()) {
	p.device.NewTimer(act).Reset(0)
	d.runUntil(d.stamp())
}

func (d *devices) restartLater(p *process, pause time.Duration) {
	d.halt(p)
	p.restart.Fire = d.startCacher
	if p == &d.source {
		p.restart.Fire = d.node.owner.start
	}
	d.after(&p.restart, pause)
}

func (d *devices) tellOfNetwork(p *process) {
	var news sim.Message = actors.Reconnected{}
	if d.offline {
		news = actors.Disconnected{}
	}
	d.stepPast(0)
	d.tell(p, news)
}

// tell is deliver for a local message. It spares a hit the copy of an envelope.
func (d *devices) tell(p *process, m sim.Message) {
	defer d.recoverPanic()
	if p.device != nil {
		p.device.Deliver(device.Envelope{Message: m, From: p.id})
	}
}

// deliver gives a device a message, if it is up.
func (d *devices) deliver(p *process, e device.Envelope) {
	if p.device != nil {
		d.guard(func() { p.device.Deliver(e) })
	}
}

// deliverLater is for use within a behaviour. The message is lost if the device restarts first.
func (d *devices) deliverLater(to sim.NodeID, wait time.Duration, e device.Envelope) {
	p := d.byID(to)
	addressee := p.device
	d.clock.At(d.stamp().Add(wait), to, func() {
		if addressee != nil && addressee == p.device {
			addressee.Deliver(e)
		}
	})
}

// guard runs what may call the scheme's code.
func (d *devices) guard(run func()) {
	defer d.recoverPanic()
	run()
}

func (d *devices) recoverPanic() {
	switch reason := recover().(type) {
	case nil:
	case fatal:
		d.node.fail(reason.error)
	case failedCommit:
		d.stats.Restarts[AfterFailedCommit]++
		d.restartLater(&d.source, 0)
	default:
		id, handling := d.system.Handling()
		what, stack := fmt.Sprintf("device %d panicked, handling %s: %v", id, handling, reason), string(debug.Stack())
		d.Log.Error().Str("stack", stack).Msg(what + "; it starts anew")
		if d.OnPanic != nil {
			d.OnPanic(what, stack)
		}
		d.stats.Restarts[AfterPanic]++
		d.restartLater(d.byID(id), panicPause)
	}
}
