package actors

import (
	"fmt"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/sim"
)

// Context is all that a behaviour can know and do. It lasts until its device crashes or dies, so a
// behaviour may keep it.
type Context device.Device

// ID returns the device's id.
func (c *Context) ID() sim.NodeID { return c.device().ID() }

// Now returns the time. Behaviours can take all clocks to be synchronized, on live nodes too.
func (c *Context) Now() sim.Time { return c.device().Now() }

// Booted returns when the device started. After time 0, it may have crashed and forgotten
// promises that others still rely on. On a live node it is 0 for a device that has surely never run before.
func (c *Context) Booted() sim.Time { return c.device().Booted() }

// Began returns when the run began. That is 0 in a simulated run. On a live node, whose clock has
// Unix time, it is when that node started.
func (c *Context) Began() sim.Time { return c.device().Began() }

// Uptime returns how long the device has run. On a live node that is not always the time since Booted.
func (c *Context) Uptime() time.Duration { return c.Now().Sub(max(c.Booted(), c.Began())) }

// Rand returns the device's own random stream.
func (c *Context) Rand() *sim.Rand { return c.device().Rand() }

// Energy returns the joules left in the device's battery, which are infinite on mains power.
func (c *Context) Energy() float64 { return c.host().Energy(c.ID()) }

// Position returns where the device is, as from a GPS receiver without error.
func (c *Context) Position() sim.Point { return c.host().Position(c.ID()) }

// Velocity returns how the device moves at this instant, in metres a second.
func (c *Context) Velocity() sim.Point { return c.host().Velocity(c.ID()) }

// Fading reports whether the radio's signal varies by chance from frame to frame, so that one
// [Envelope.Signal] says little about distance.
func (c *Context) Fading() bool { return c.host().Fading() }

// Online reports whether the device's radio is on. It says nothing about who is in range.
func (c *Context) Online() bool { return c.host().Online(c.ID()) }

// Send routes a message to any node. It may be lost, or overtaken by a later one. A message to the
// device itself costs nothing, and arrives after the present one has been handled.
func (c *Context) Send(to sim.NodeID, message sim.Message) {
	message, pass := c.device().Outgoing(to, message)
	if pass && !c.loopBack(to, message) {
		c.host().Send(c.ID(), to, message)
	}
}

// SendDirect sends a message over one hop, without a route search. If the neighbour does not
// respond, the device receives an [Unreachable].
func (c *Context) SendDirect(to sim.NodeID, message sim.Message) {
	message, pass := c.device().Outgoing(to, message)
	if pass && !c.loopBack(to, message) {
		c.host().SendDirect(c.ID(), to, message)
	}
}

// Broadcast sends a message once, unacknowledged, to all nodes in range.
func (c *Context) Broadcast(message sim.Message) {
	message, pass := c.device().Outgoing(sim.Nobody, message)
	if pass {
		c.host().Broadcast(c.ID(), message)
	}
}

// Flood sends a message to all nodes within this many hops. Each of them repeats it once, unless SetRelay says otherwise.
func (c *Context) Flood(message sim.Message, hops int) {
	message, pass := c.device().Outgoing(sim.Nobody, message)
	if pass {
		c.host().Flood(c.ID(), message, hops)
	}
}

// Hops returns the distance to a node, if the device's routing layer knows it.
func (c *Context) Hops(to sim.NodeID) (hops int, known bool) { return c.host().Hops(c.ID(), to) }

// Become takes on a role: from now on receive gets the device's messages.
func (c *Context) Become(role string, receive func(Envelope)) {
	d := c.device()
	d.Become(role, func(actor.Context) { receive(Envelope(d.Received())) })
}

// Count adds one to a named counter, which the run's result lists.
func (c *Context) Count(name string) { c.host().Count(c.ID(), name) }

// Observe records one sample of a named value, such as the length of a queue. The run's result has
// their number, mean, median, 95th percentile and maximum, and comparisons and reports show the
// mean. A name is lower-case letters, digits and underscores, and a sample is a finite number.
func (c *Context) Observe(name string, sample float64) { c.host().Observe(c.ID(), name, sample) }

// ShowHead tells the replay whose cluster the device is in: its own if it is a head, or Nobody's.
// It changes nothing in the run. Package cluster calls it for the schemes that use it.
func (c *Context) ShowHead(head sim.NodeID) {
	if head < sim.Nobody || int(head) >= c.host().Nodes() {
		panic(fmt.Sprintf("node %d is shown as head, but does not exist", head))
	}
	c.device().SetHead(head)
}

// Log returns a logger that stamps each line with the virtual time and the device.
func (c *Context) Log() *zerolog.Logger { return c.device().Log() }

func (c *Context) device() *device.Device { return (*device.Device)(c) }
func (c *Context) host() device.Host      { return c.device().Host() }

func (c *Context) loopBack(to sim.NodeID, message sim.Message) bool {
	if to < 0 || int(to) >= c.host().Nodes() {
		panic(fmt.Sprintf("%s sent to node %d, which does not exist", sim.MessageName(message), to))
	}
	if to != c.ID() {
		return false
	}
	c.device().DeliverLater(device.Envelope{Message: message, From: to})
	return true
}
