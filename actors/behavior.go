// Package actors runs every device as a Proto.Actor actor on a virtual clock.
//
// A device's protocol is a [Behavior]. It learns only from the messages that it receives, and acts
// only through its [Context]. To write a caching scheme, start at package consistency; to test
// one, at package actortest. To see or stop the messages of a scheme that exists, use [Context.Intercept].
package actors

import "github.com/hopcache/hopcache/sim"

// Behavior is what a device does with messages.
type Behavior interface {
	Receive(Envelope)
}

// Envelope is a message as it arrives.
type Envelope struct {
	Message sim.Message
	// From is the node that first sent the message, or the device itself for a local one.
	From sim.NodeID
	// Hops is the number of transmissions that brought it here.
	Hops int
	// Signal is the received power on the last hop, as a multiple of the least power that decodes.
	// It is 1 at the edge of the radio's range, and falls with the fourth power of distance. On the
	// radio sinr it follows that radio's path loss, shadowing and fading instead.
	Signal float64
}

// Relayer is a Behavior that looks at the messages that its device forwards for others.
type Relayer interface {
	// Relay returns false to end the message's journey here, for instance after answering it.
	Relay(e Envelope, to sim.NodeID) bool
}

// Inspector is a Behavior that shows its tables to tests and reports.
type Inspector interface {
	// Tables must not change the behaviour's state.
	Tables() []Table
}

// Table is a snapshot of one of a behaviour's tables.
type Table struct {
	Name string
	Rows []Row
}

// Row says that a node has something to do with an item, such as holding it, until some time.
type Row struct {
	Item  sim.Item
	Node  sim.NodeID
	Until sim.Time
}

// Local is embedded in messages that arise within a device, and never go on the air.
type Local struct{}

// Size implements sim.Message.
func (Local) Size() int { return 0 }

// Disconnected tells a device that its radio went off. The device itself keeps running.
type Disconnected struct{ Local }

// Reconnected tells a device that its radio is on again.
type Reconnected struct{ Local }

// Unreachable tells a device that a neighbour did not respond to a Context.SendDirect.
// A message can also be lost without this notice.
type Unreachable struct {
	Local
	To      sim.NodeID
	Message sim.Message
}
