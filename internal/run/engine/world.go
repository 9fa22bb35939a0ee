// Package engine puts a run together: the clock, the medium, the network, the actors and the
// audit. Experiments and the test kit drive the same World.
package engine

import (
	"cmp"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/energy"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/run/audit"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// World is one run. Whatever can make a behaviour run must be called within Guard or Run.
type World struct {
	Clock  *agenda.Clock
	Medium *radio.Medium
	// Intercept, if set, sees each message before its device does, and keeps it by returning true.
	Intercept func(at sim.NodeID, e actors.Envelope) bool

	plan      *scenario.Plan
	setup     consistency.Setup
	network   routing.Layer
	awaited   map[sim.NodeID]awaited // by selfish node
	system    *device.System
	nodes     []node
	devices   []*device.Device // nil while down; apart from nodes, since every message needs one
	queries   queries
	store     store
	commits   audit.CommitLog
	observers []event.Observer
	abandoned bool // by Play
	audience  audience
	emitted   event.Event // kept here so that observing allocates nothing

	cacheWatchers []func(sim.NodeID, sim.Item, device.CacheUse)
}

// nodeBytes is about the heap that a node needs.
const nodeBytes = 12_000

// New returns a world at time 0 in which no device has started. The caller must Close it. An error is the plan's fault.
func New(plan *scenario.Plan, log zerolog.Logger, observers ...event.Observer) (*World, error) {
	if err := cmp.Or(plan.CheckDensity(), plan.CheckMemory(availableMemory)); err != nil {
		return nil, err
	}
	reserveHugePages(plan.AllNodes() * nodeBytes)
	w := &World{Clock: &agenda.Clock{}, plan: plan, nodes: make([]node, plan.AllNodes()), observers: observers}
	w.devices = make([]*device.Device, plan.AllNodes())
	w.setup = consistency.Setup{
		Requirement: plan.Requirement(),
		Items:       plan.Workload.Items, Sources: plan.Workload.Sources,
		Timeout: plan.Workload.Timeout, Retry: plan.Workload.Retry,
	}
	w.Medium = radio.NewMedium(plan.Medium(), w.Clock, mobility.NewField(plan.Tracks()), w.batteries())
	w.Medium.Died = w.die
	network, err := w.newNetwork()
	if err != nil {
		return nil, err
	}
	w.network = network
	w.system = device.NewSystem(w.Clock, host{w}, uint64(plan.Seed), log)
	w.queries.deadline.Fire = w.expireQueries
	w.store = store{world: w, versions: map[sim.Item]sim.Version{}, waiting: map[sim.Item][]sim.Time{}}
	for _, observer := range plan.Observers() {
		w.Watch(observer)
	}
	return w, nil
}

func (w *World) stream(purpose string, index int) sim.Rand {
	return sim.NewRand(uint64(w.plan.Seed), purpose, index)
}

func (w *World) batteries() []energy.Battery {
	batteries := make([]energy.Battery, len(w.nodes))
	for i := range batteries {
		batteries[i] = w.battery(sim.NodeID(i))
	}
	return batteries
}

func (w *World) battery(id sim.NodeID) energy.Battery {
	row := w.plan.Node(id)
	if row.Mains {
		return energy.Mains()
	}
	rand, joules := w.stream("battery", int(id)), row.Settings.Energy.Initial
	return energy.NewBattery(rand.Between(joules.Min, joules.Max))
}

// Setup returns what all devices know.
func (w *World) Setup() *consistency.Setup { return &w.setup }

// Close stops all actors, unless Play has left the world to a behaviour that does not return.
func (w *World) Close() {
	if !w.abandoned {
		w.stopDevices()
	}
}

func (w *World) stopDevices() {
	for _, d := range w.devices {
		if d != nil {
			d.Stop()
		}
	}
}

func (w *World) emit(e event.Event) {
	w.emitted = e
	w.publish()
}

// draft and publish are emit for the most frequent events, which are then not copied.
func (w *World) draft(kind event.Kind, node sim.NodeID) *event.Event {
	w.emitted = event.Event{Kind: kind, Node: node}
	return &w.emitted
}

func (w *World) publish() {
	w.emitted.At = w.Clock.Now()
	for _, observe := range w.observers {
		observe(&w.emitted)
	}
}
