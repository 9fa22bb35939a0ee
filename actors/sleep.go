package actors

import (
	"fmt"
	"time"

	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/sim"
)

// The methods in this file steer power save and relaying. A live node ignores them: it stays awake,
// goes on relaying, and broadcasts at once. A crash undoes them.

// BeaconInterval returns the time between the windows of power save, or 0 without power save.
func (c *Context) BeaconInterval() time.Duration {
	if radio, ok := c.host().(device.Radio); ok {
		return radio.BeaconInterval()
	}
	return 0
}

// StayAwake keeps the device's radio from sleeping for this long at least. Each of its frames says
// so, and a neighbour that has heard one sends to it without waiting for a window. A later call can
// lengthen the time, but not shorten it.
func (c *Context) StayAwake(d time.Duration) {
	if radio, ok := c.host().(device.Radio); ok {
		radio.StayAwake(c.ID(), c.Now().Add(d))
	}
}

// BroadcastTimed is Broadcast with a choice of how the message goes under power save.
func (c *Context) BroadcastTimed(message sim.Message, timing sim.Timing) {
	if timing > sim.AtOnce {
		panic(fmt.Sprintf("%s is broadcast with the timing %d, which does not exist", sim.MessageName(message), timing))
	}
	radio, ok := c.host().(device.Radio)
	if !ok {
		c.Broadcast(message)
		return
	}
	message, pass := c.device().Outgoing(sim.Nobody, message)
	if pass {
		radio.BroadcastTimed(c.ID(), message, timing)
	}
}

// SetRelay says whether the device repeats floods, and repeats and answers the route searches for
// others, as it does at first. One that stops ends the routes that lead through it.
//
// A scheme that chooses its relays should keep them awake. From the first call on, the device's floods
// and searches do not wait for a window of power save, and sleepers get a second copy.
func (c *Context) SetRelay(on bool) {
	c.SetFloodRelay(on)
	if radio, ok := c.host().(device.Radio); ok {
		radio.SetSearchRelay(c.ID(), on)
	}
}

// SetFloodRelay is SetRelay for floods alone. It leaves route searches as they are.
func (c *Context) SetFloodRelay(on bool) {
	if radio, ok := c.host().(device.Radio); ok {
		radio.SetFloodRelay(c.ID(), on)
	}
}
