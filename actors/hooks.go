package actors

import (
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/sim"
)

// Hook sees a message on its way to a node, and returns false to stop it.
//
// It may put another message into e.Message, which then goes on in its place. It must not change the
// message itself, which others share, and must not keep e. A message that passes a gateway between two
// clusters is within another, from which [sim.Unwrap] takes it.
type Hook func(e *Envelope, to sim.NodeID) (pass bool)

// Hooks are the places at which a device's messages can be seen. Any may be nil.
//
// A scheme takes a stopped message for one that the network has lost, and so keeps its promise. Stopping
// one from the device itself, such as a query, or replacing any, is at your own risk.
type Hooks struct {
	// Receive sees each message before the behaviour does, queries and notices too. Its to is the device itself.
	Receive Hook
	// Relay sees each message that the device is about to forward for others, before a [Relayer] does.
	Relay Hook
	// Overhear sees each message that a neighbour sends or forwards to another neighbour, as often as the
	// radio decodes it. To stop one only hides it from later hooks.
	Overhear Hook
	// Send sees each message that the device sends, except from within a Send hook. Its to is
	// [sim.Nobody] for a broadcast or a flood.
	Send Hook
}

// Intercept adds hooks. They last through every change of role, until the device crashes.
//
// To wrap a scheme's behaviour, call Intercept, and then make that behaviour and return it as it is. The
// hooks that were added first are nearest to the network: they see an incoming message first, and an
// outgoing one last.
//
// Live nodes refuse a scheme with a Relay or Overhear hook, since they never see those messages.
func (c *Context) Intercept(h Hooks) {
	c.device().Intercept(device.Hooks{
		Receive: h.Receive.forDevice(), Relay: h.Relay.forDevice(), Overhear: h.Overhear.forDevice(), Send: h.Send.forDevice(),
	})
}

func (h Hook) forDevice() device.Hook {
	if h == nil {
		return nil
	}
	return func(e *device.Envelope, to sim.NodeID) bool {
		pass := h((*Envelope)(e), to)
		if e.Message == nil {
			panic("a hook has set the message to nil; to stop a message, return false")
		}
		return pass
	}
}
