package engine

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/proxy"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// node is the life of one device. Faults may overlap, so they are counted.
type node struct {
	behavior actors.Behavior // that it started with
	cache    *consistency.Cache
	fetcher  *consistency.Node                     // what its scheme was given, if it caches
	kept     *consistency.Cache                    // during a reboot
	custom   func(*actors.Context) actors.Behavior // in place of the scheme's
	peak     int                                   // the most bytes that one of its earlier caches held

	disconnections, crashes int32
	conduct                 conduct
	dead                    bool
	absent                  bool // a movement file has taken it out of the scenario
}

// Start boots a device with the scheme's behaviour, or with custom if that is not nil.
func (w *World) Start(id sim.NodeID, custom func(*actors.Context) actors.Behavior) {
	w.nodes[id].custom = custom
	w.boot(id)
}

func (w *World) boot(id sim.NodeID) {
	n, part := &w.nodes[id], w.plan.Node(id).Part
	switch {
	case n.custom != nil:
		w.spawn(id, "node", n.custom)
	case part == scenario.AccessPoint:
		w.spawn(id, event.RoleAccessPoint, func(*actors.Context) actors.Behavior { return accessPoint{} })
	case part == scenario.Source:
		w.spawn(id, "source", func(ctx *actors.Context) actors.Behavior {
			return w.plan.Protocol.Source(consistency.NewSource(ctx, &w.setup, &w.store))
		})
		w.store.redeliver(id)
	default:
		if n.cache, n.kept = n.kept, nil; n.cache == nil {
			n.cache = w.newCache(id)
		}
		w.spawn(id, "node", func(ctx *actors.Context) actors.Behavior {
			n.fetcher = consistency.NewNodeForCopies(ctx, &w.setup, n.cache,
				func(q consistency.Query, c consistency.Copy, from consistency.Origin) {
					w.answer(id, q, c.Version, from)
				})
			return w.behaviourOf(n.fetcher)
		})
	}
}

// behaviourOf returns the scheme's, unless backhaul.proxy makes the node a client.
func (w *World) behaviourOf(n *consistency.Node) actors.Behavior {
	row := w.plan.Node(n.ID())
	if row.Client {
		return proxy.NewClient(n)
	}
	if row.Uplink && w.plan.Backhaul.Proxy {
		proxy.Serve(n)
	}
	return w.plan.Protocol.Node(n)
}

// WatchCaches shows watch how each cache is used. Call it before any device starts.
func (w *World) WatchCaches(watch func(sim.NodeID, sim.Item, device.CacheUse)) {
	w.cacheWatchers = append(w.cacheWatchers, watch)
}

func (w *World) newCache(id sim.NodeID) *consistency.Cache {
	rand := w.stream("eviction from "+w.Clock.Now().String(), int(id))
	row, h := w.plan.Node(id), host{w}
	room := consistency.Room{
		Bytes: row.CacheSize(), Now: w.Clock.Now, Rand: &rand, Admission: row.Admission(),
		Node:       id,
		Position:   func() sim.Point { return h.Position(id) },
		Velocity:   func() sim.Point { return h.Velocity(id) },
		Energy:     func() float64 { return h.Energy(id) },
		SourceHops: func(item sim.Item) (int, bool) { return h.Hops(id, w.setup.SourceOf(item)) },
	}
	cache := consistency.NewCacheIn(room, row.Eviction())
	if w.cacheWatchers != nil {
		cache.Watch(func(item sim.Item, use device.CacheUse) {
			for _, watch := range w.cacheWatchers {
				watch(id, item, use)
			}
		})
	}
	return cache
}

// spawn starts an actor whose behaviour receives under a role, unless it has taken on another.
func (w *World) spawn(id sim.NodeID, role string, start func(*actors.Context) actors.Behavior) {
	n := &w.nodes[id]
	w.devices[id] = w.system.Spawn(id, func(d *device.Device) {
		ctx := (*actors.Context)(d)
		n.behavior = start(ctx)
		if relayer, ok := n.behavior.(actors.Relayer); ok {
			d.Intercept(device.Hooks{Relay: func(e *device.Envelope, to sim.NodeID) bool { return relayer.Relay(actors.Envelope(*e), to) }})
		}
		if d.Role() == "" {
			ctx.Become(role, n.behavior.Receive)
		}
	})
}

// Behavior returns the behaviour that a node started with, or nil while it is down.
func (w *World) Behavior(id sim.NodeID) actors.Behavior { return w.nodes[id].behavior }

// Device returns a node's actor, or nil while it is down.
func (w *World) Device(id sim.NodeID) *device.Device { return w.devices[id] }

// Cache returns a node's cache, or nil if it has none.
func (w *World) Cache(id sim.NodeID) *consistency.Cache { return w.nodes[id].cache }

// PeakCache returns the most bytes that a node has ever had in its cache.
func (w *World) PeakCache(id sim.NodeID) int {
	n := &w.nodes[id]
	if n.cache == nil {
		return n.peak
	}
	return max(n.peak, n.cache.Peak())
}

// tell gives a device a local message, if it is up.
func (w *World) tell(id sim.NodeID, message sim.Message) {
	if d := w.devices[id]; d != nil {
		d.Deliver(device.Envelope{From: id, Message: message})
	}
}

func (w *World) state(id sim.NodeID, state string) {
	w.emit(event.Event{Kind: event.State, Node: id, Text: state})
}

// Disconnect turns a node's radio off, until Reconnect has been called as often.
func (w *World) Disconnect(id sim.NodeID) {
	w.Medium.Silence(id)
	if w.nodes[id].disconnections++; w.nodes[id].disconnections == 1 {
		w.network.Reset(id)
		w.state(id, event.Disconnected)
		w.tell(id, actors.Disconnected{})
	}
}

// Reconnect undoes one Disconnect.
func (w *World) Reconnect(id sim.NodeID) {
	w.Medium.Unsilence(id)
	if w.nodes[id].disconnections--; w.nodes[id].disconnections == 0 {
		w.state(id, event.Reconnected)
		w.tell(id, actors.Reconnected{})
	}
}

func (w *World) setRadio(id sim.NodeID, on bool) {
	if on {
		w.Reconnect(id)
	} else {
		w.Disconnect(id)
	}
}

// Crash stops a device and wipes its memory, until Restart has been called as often.
func (w *World) Crash(id sim.NodeID) {
	w.Medium.Silence(id)
	w.nodes[id].kept = nil
	if w.nodes[id].crashes++; w.devices[id] != nil {
		w.halt(id, event.Crashed)
	}
}

// cacheKeeper is a node's behaviour that can start with copies in its cache. Others count on an empty one.
type cacheKeeper interface{ KeepsCache() }

// reboot is a Crash that the cache of a cacheKeeper survives.
func (w *World) reboot(id sim.NodeID) {
	n := &w.nodes[id]
	cache := n.kept
	if _, keeps := n.behavior.(cacheKeeper); keeps {
		cache = n.cache
	}
	w.Crash(id)
	n.kept = cache
}

// Restart undoes one Crash. A device whose battery is empty stays down.
func (w *World) Restart(id sim.NodeID) {
	w.Medium.Unsilence(id)
	n := &w.nodes[id]
	if n.crashes--; n.crashes == 0 && !n.dead {
		w.state(id, event.Restarted)
		w.boot(id)
	}
}

func (w *World) die(id sim.NodeID) {
	w.nodes[id].dead = true
	w.halt(id, event.Died)
}

func (w *World) halt(id sim.NodeID, state string) {
	w.network.Forget(id)
	w.Medium.SetPromiscuous(id, false)
	w.state(id, state)
	if n := &w.nodes[id]; w.devices[id] != nil {
		w.devices[id].Stop()
		n.peak = w.PeakCache(id)
		w.devices[id], n.behavior, n.cache, n.fetcher = nil, nil, nil, nil
		w.emit(event.Event{Kind: event.Role, Node: id, Text: event.RoleDown})
	}
}

// Partition cuts nodes off from all others, until heal is called.
func (w *World) Partition(nodes []sim.NodeID) (heal func()) {
	return w.enclose(nodes, radio.Inward|radio.Outward, event.Partitioned)
}

func (w *World) enclose(nodes []sim.NodeID, stops radio.Direction, state string) (heal func()) {
	wall := w.Medium.Enclose(nodes, stops)
	for _, id := range nodes {
		w.state(id, state)
	}
	return func() {
		w.Medium.Heal(wall)
		for _, id := range nodes {
			w.state(id, event.Healed)
		}
	}
}
