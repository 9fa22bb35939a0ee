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

// A source takes no queries, so a node has up to two devices. The sources have the first ids.

func sourceOf(node int) sim.NodeID { return sim.NodeID(node) }
func cacherOf(node int) sim.NodeID { return sim.NodeID(wire.MaxNodes + node) }
func nodeOf(id sim.NodeID) int     { return int(id) % wire.MaxNodes }

// panicPause is how long a device stays down after a panic, so that a scheme which always panics does not spin.
const panicPause = 250 * time.Millisecond

// part is one of a node's devices.
type part struct {
	id       sim.NodeID
	role     string
	behavior func(*actors.Context) actors.Behavior
	device   *device.Device // nil while it is down
	restart  agenda.Event
}

func (n *Node) newSource(ctx *actors.Context) actors.Behavior {
	return n.Scheme.Source(consistency.NewSource(ctx, &n.setup, n.owner))
}

func (n *Node) newCacher(ctx *actors.Context) actors.Behavior {
	rand := sim.NewRand(n.Seed, "eviction", n.ID)
	n.cache = consistency.NewCacheIn(consistency.Room{Bytes: n.CacheSize, Now: n.clock.Now, Rand: &rand}, n.Eviction)
	return n.Scheme.Node(consistency.NewNodeForCopies(ctx, &n.setup, n.cache, n.answer))
}

// spawn starts a device. One that has never run has no promises to wait out.
func (n *Node) spawn(p *part, neverRan bool) {
	n.stepPast(0)
	if !n.running {
		return
	}
	n.guard(func() {
		p.device = n.system.Spawn(p.id, func(d *device.Device) {
			if neverRan {
				d.Backdate(sim.NodeID(n.ID))
			}
			ctx := (*actors.Context)(d)
			behavior := p.behavior(ctx)
			if d.Role() == "" {
				ctx.Become(p.role, behavior.Receive)
			}
		})
	})
	if n.offline {
		n.tell(p, actors.Disconnected{})
	}
}

func (n *Node) startCacher() {
	if n.Members[n.ID].Caches {
		n.spawn(&n.cacher, n.FirstStart)
		n.FirstStart = false
	}
	n.gets.stirred = true
}

func (n *Node) halt(p *part) {
	n.chores.Cancel(&p.restart)
	if p.device != nil {
		p.device.Stop()
		p.device = nil
	}
	if p == &n.cacher {
		n.recallFlights()
	}
}

// restartLater ends a device, and starts it anew after a pause.
func (n *Node) restartLater(p *part, pause time.Duration) {
	n.halt(p)
	p.restart.Fire = n.startCacher
	if p == &n.source {
		p.restart.Fire = n.owner.start
	}
	n.after(&p.restart, pause)
}

func (n *Node) partOf(id sim.NodeID) *part {
	if id == n.source.id {
		return &n.source
	}
	return &n.cacher
}

// tell gives a device a local message at an instant of its own.
func (n *Node) tell(p *part, message sim.Message) {
	n.stepPast(0)
	n.deliver(p, device.Envelope{Message: message, From: p.id})
}

// deliver gives a device a message, if it is up.
func (n *Node) deliver(p *part, e device.Envelope) {
	defer n.rescue()
	if p.device != nil {
		p.device.Deliver(e)
	}
}

// guard runs what may call a behaviour. Schemes survive crashes, so a panic is taken for one.
func (n *Node) guard(run func()) {
	defer n.rescue()
	run()
}

func (n *Node) rescue() {
	switch reason := recover().(type) {
	case nil:
	case fatal:
		n.fail(reason.error)
	case failedCommit:
		n.stats.Restarts[AfterFailedCommit]++
		n.restartLater(&n.source, 0)
	default:
		id, handling := n.system.Handling()
		what, stack := fmt.Sprintf("device %d panicked, handling %s: %v", id, handling, reason), string(debug.Stack())
		n.Log.Error().Str("stack", stack).Msg(what + "; it starts anew")
		if n.OnPanic != nil {
			n.OnPanic(what, stack)
		}
		n.stats.Restarts[AfterPanic]++
		n.restartLater(n.partOf(id), panicPause)
	}
}

// SetOnline turns the node's network off or on, and tells the devices.
func (n *Node) SetOnline(now Instant, on bool) {
	n.advance(now)
	if n.offline == on {
		n.offline = !on
		var news sim.Message = actors.Disconnected{}
		if on {
			news = actors.Reconnected{}
		}
		n.tell(&n.source, news)
		n.tell(&n.cacher, news)
	}
	n.settle()
}
