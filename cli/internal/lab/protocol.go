package lab

import (
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

// The hub and a child talk in lines of JSON, over the child's standard input and output. Pipes lose
// nothing and keep the order, so every loss and delay is the scenario's. And a child sees at once when the hub has gone.

// order is a line from the hub. Its parts are carried out in this order.
type order struct {
	// Due is when it should be, in Unix nanoseconds.
	Due int64
	// Open is the first order of a child that runs a node, and Keep that of the one that keeps the folder.
	Open *opening `json:",omitempty"`
	Keep bool     `json:",omitempty"`

	View    *view         `json:",omitempty"`
	Arrival *live.Arrival `json:",omitempty"`
	Call    *call         `json:",omitempty"`
	Status  bool          `json:",omitempty"`
}

type opening struct {
	Dir string
	ID  int
	// First is set at time 0, when no node has promises of an earlier run to wait out.
	First bool
	Seed  uint64
}

// view is what a node's own radio, battery and routing would tell it.
type view struct {
	Online bool
	// Joules is math.MaxFloat64 on mains power, since JSON has no infinity.
	Joules float64
	// Hops has the distance to each node, or -1.
	Hops []int
	// Position is as of At, in Unix nanoseconds.
	Position, Velocity sim.Point
	At                 int64
}

// call is a get, or a put if it has data.
type call struct {
	ID   int
	Key  string
	Data []byte `json:",omitempty"`
}

// report is a line from a child. One that has no part says that the child is ready.
type report struct {
	// Sent is in Unix nanoseconds.
	Sent int64

	Packet *live.Packet `json:",omitempty"`
	Reply  *reply       `json:",omitempty"`
	Status *live.Status `json:",omitempty"`
	// Late is how long after it was due an order came, if that counts as late.
	Late time.Duration `json:",omitempty"`
	// Folder is the one that the child keeps.
	Folder string `json:",omitempty"`
	// Failure is why the child is about to end.
	Failure string `json:",omitempty"`
}

// outcome is how a call ended.
type outcome uint8

const (
	succeeded outcome = iota
	failed
	unknown // a write that may still take effect
)

type reply struct {
	ID        int
	Outcome   outcome
	Version   live.Version
	Committed time.Time
	Origin    consistency.Origin
	Data      []byte
}
