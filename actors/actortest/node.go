package actortest

import (
	"slices"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/energy"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// Node is the test's handle on one device.
type Node struct {
	net                   *Network
	id                    sim.NodeID
	crashed, disconnected bool
}

// Option describes a node that is being added.
type Option func(*options)

type options struct {
	at       mobility.Point
	moving   bool
	joules   float64
	behavior func(*actors.Context) actors.Behavior
}

// At places a node, in metres. The default is the origin, and the default radio range is 250.
func At(x, y float64) Option { return func(o *options) { o.at = mobility.Point{X: x, Y: y} } }

// Moving makes a node move as the keys mobility.* say, and not stay where At puts it.
func Moving() Option { return func(o *options) { o.moving = true } }

// Joules sets the charge of a node's battery. The default is energy.initial, 1000 unless set.
func Joules(joules float64) Option { return func(o *options) { o.joules = joules } }

// Running gives a node a behaviour of the test's own, in place of the scheme's.
func Running(start func(*actors.Context) actors.Behavior) Option {
	return func(o *options) { o.behavior = start }
}

// Probe makes a node that does nothing by itself. The test speaks for it with Send or Deliver,
// and expects what it receives.
func Probe() Option { return Running(func(*actors.Context) actors.Behavior { return mute{} }) }

type mute struct{}

func (mute) Receive(actors.Envelope) {}

// Node starts a device with the next id. One that starts after time 0 cannot tell that from a
// restart, and a scheme may be as careful as it is after a crash.
func (n *Network) Node(given ...Option) *Node {
	n.t.Helper()
	if len(n.nodes) == n.plan.Nodes {
		n.fail(`there are %d nodes already; pass "nodes=N" to New for more`, n.plan.Nodes)
	}
	var o options
	for _, apply := range given {
		apply(&o)
	}
	node, medium := &Node{net: n, id: sim.NodeID(len(n.nodes))}, n.world.Medium
	n.nodes = append(n.nodes, node)
	if !o.moving {
		medium.Field.Replace(node.id, mobility.Fixed(o.at))
	}
	if o.joules > 0 {
		medium.Install(node.id, energy.NewBattery(o.joules))
	}
	n.hasStandIns = n.hasStandIns || o.behavior != nil
	medium.Unsilence(node.id)
	n.act(func() { n.world.Start(node.id, o.behavior) })
	return node
}

// ID returns the node's id.
func (n *Node) ID() sim.NodeID { return n.id }

// Role returns the node's present role, or "down" after a crash or an empty battery.
func (n *Node) Role() string {
	if device := n.net.world.Device(n.id); device != nil {
		return device.Role()
	}
	return "down"
}

// Position returns where the node is.
func (n *Node) Position() sim.Point {
	return sim.Point(n.net.world.Medium.Field.Position(n.id, n.net.Now()))
}

// Head returns whose cluster the node is in, as its behaviour shows it, or else Nobody.
func (n *Node) Head() sim.NodeID {
	n.net.t.Helper()
	return n.device().Head()
}

// Energy returns the joules left in the node's battery.
func (n *Node) Energy() float64 { return n.net.world.Medium.Battery(n.id).Residual() }

// Cache returns the copies that the node holds and that are valid now, in order of item.
func (n *Node) Cache() []consistency.Copy {
	if cache := n.net.world.Cache(n.id); cache != nil {
		return cache.Valid(n.net.Now())
	}
	return nil
}

// Copy returns the node's copy of an item, if it has one that is valid now.
func (n *Node) Copy(item sim.Item) (consistency.Copy, bool) {
	for _, c := range n.Cache() {
		if c.Item == item {
			return c, true
		}
	}
	return consistency.Copy{}, false
}

// Behavior returns the behaviour that the node runs, for a test that knows its type.
func (n *Node) Behavior() actors.Behavior {
	n.net.t.Helper()
	return n.behavior()
}

// Table returns the rows of a table that the node's behaviour shows as an actors.Inspector.
func (n *Node) Table(name string) []actors.Row {
	n.net.t.Helper()
	var names []string
	if inspector, ok := n.Behavior().(actors.Inspector); ok {
		for _, table := range inspector.Tables() {
			if names = append(names, table.Name); table.Name == name {
				return table.Rows
			}
		}
	}
	n.net.fail("node %d has no table %q; it has %q", n.id, name, names)
	return nil
}

// Holders returns the nodes that a table lists for an item, in order of id.
func (n *Node) Holders(table string, item sim.Item) []sim.NodeID {
	n.net.t.Helper()
	var holders []sim.NodeID
	for _, row := range n.Table(table) {
		if row.Item == item {
			holders = append(holders, row.Node)
		}
	}
	slices.Sort(holders)
	return holders
}

// Timer is a running timer of a node.
type Timer struct {
	// Name is that of the function that it calls.
	Name string
	Due  sim.Time
}

// Timers returns the node's running timers, the next one first.
func (n *Node) Timers() []Timer {
	n.net.t.Helper()
	var timers []Timer
	for _, t := range n.device().Timers() {
		timers = append(timers, Timer{t.String(), t.Due()})
	}
	return timers
}

func (n *Node) behavior() actors.Behavior {
	n.net.t.Helper()
	return n.net.world.Behavior(n.device().ID())
}

func (n *Node) device() *device.Device {
	n.net.t.Helper()
	d := n.net.world.Device(n.id)
	if d == nil {
		n.net.fail("node %d is down", n.id)
	}
	return d
}
