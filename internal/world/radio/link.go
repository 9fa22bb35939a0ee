package radio

import (
	"errors"
	"fmt"

	"github.com/hopcache/hopcache/sim"
)

// macHeader is the bytes that the link layer adds to a packet.
const macHeader = 28

// Frame is one packet on its way over one hop. The radio does not look into the packet.
type Frame[P any] struct {
	From, To sim.NodeID // To is Nobody for a broadcast
	Bytes    int        // of the packet, without the link layer's header
	Packet   P
	// Urgent frames go to the front of the queue of ns-2's radio.
	Urgent bool
	// Timing is how a broadcast goes under power save. A unicast is always Announced.
	Timing sim.Timing
	// Spread is for an announced broadcast that is costly to lose. It keeps out of the rush that follows a window.
	Spread bool
	// Arrived is set once the addressee has the packet. Its sender may still give up on it, when
	// the acknowledgements are lost.
	Arrived bool
}

// Link is a radio model. From within Send it calls its Handler only to report QueueFull.
type Link[P any] interface {
	// Send transmits a frame from a node that is on the air.
	Send(Frame[P])
	// Reset makes a node that went off the air forget its frames.
	Reset(sim.NodeID)
	// Withdraw fails, as RouteBroken, the chosen packets that still wait at a node for a neighbour.
	Withdraw(from, to sim.NodeID, chosen func(*P) bool)
	// Traits tells the layer above what it must allow for.
	Traits() Traits
}

// Traits are the ways in which radios differ for the layer above.
type Traits struct {
	// NeedsARP is a radio on which a node must ask for a neighbour's address.
	NeedsARP bool
	// SoftRange is a radio on which a frame may get through between nodes that are not Linked.
	SoftRange bool
	// SendsAtOnce is a radio that draws no backoff on an idle channel, so frames of one instant collide.
	SendsAtOnce bool
}

// New returns the radio that has this name in a scenario.
func New[P any](model string, medium *Medium, handler Handler[P]) (Link[P], error) {
	switch {
	case (model == "sinr") != (medium.SINR != nil):
		return nil, fmt.Errorf("radio model %q does not fit the medium's propagation", model)
	case model == "ideal" && medium.PowerSave != nil:
		return nil, errors.New("the ideal radio has no power save")
	case model == "sinr":
		return NewSINR(medium, handler), nil
	case model == "ideal":
		return NewIdeal(medium, handler), nil
	case model == "dcf":
		return NewDCF(medium, handler), nil
	}
	return nil, fmt.Errorf("unknown radio model %q", model)
}

// Handler is the layer above a Link. A frame is valid only during the call. It may send and
// withdraw, but not Reset.
type Handler[P any] interface {
	// Receive hands over a frame that a node decoded, with its power as a multiple of the least that decodes.
	Receive(at sim.NodeID, frame *Frame[P], signal float64)
	// Fail reports that the link layer has given up on a frame.
	Fail(frame *Frame[P], cause Cause)
}

// Overhearer is a Handler that is also shown the packets that its nodes decode but were not meant
// to get. The ideal radio has none of those.
type Overhearer[P any] interface {
	Overhear(at sim.NodeID, frame *Frame[P])
}

// Sieve is a Handler that can tell which nodes would ignore a broadcast. That spares most of the work of a flood.
type Sieve[P any] interface {
	// Sift returns the decoders without those, in place. A radio need not ask.
	Sift(decoders []sim.NodeID, frame *Frame[P]) []sim.NodeID
}

// Cause is why a packet was dropped, as results and traces name it.
type Cause string

// The causes that arise in the link layer.
const (
	// Lost is a frame that its addressee missed. The sender does not learn of it.
	Lost Cause = "loss"
	// LinkBroken is a frame whose addressee did not respond. The sender learns of it.
	LinkBroken Cause = "link_broken"
	// OffAir is a packet whose holder is, or went, off the air.
	OffAir Cause = "off_air"
	// QueueFull is a frame that found no room in its sender's queue, or lost it to an urgent one.
	QueueFull Cause = "queue_full"
	// RouteBroken is a frame that was still queued when a route through its addressee broke.
	RouteBroken Cause = "route_broken"
)
