package radio

import (
	"math"

	"github.com/hopcache/hopcache/sim"
)

// macHeader is the bytes that the link layer adds to a packet.
const macHeader = 28

// Frame is one packet on its way over one hop. The radio does not look into the packet.
type Frame[P any] struct {
	From, To sim.NodeID // To is Nobody for a broadcast
	Bytes    int        // of the packet, without the link layer's header
	Packet   P
}

// Link is a radio model. It never calls its Handler from within Send.
type Link[P any] interface {
	// Send transmits a frame from a node that is on the air.
	Send(Frame[P])
	// Reset makes a node that went off the air forget its frames.
	Reset(sim.NodeID)
}

// Handler is the layer above a Link. A frame is valid only during the call.
type Handler[P any] interface {
	// Receive hands over a frame that a node decoded, with its Medium.Signal.
	Receive(at sim.NodeID, frame *Frame[P], signal float64)
	// Fail reports that the link layer has given up on a frame.
	Fail(frame *Frame[P], cause Cause)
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
)

// paySend charges the sender of these bytes on the air. A unicast is sent just as strongly as its
// addressee needs; a broadcast, or a frame for a node out of range, at full power.
func (m *Medium) paySend(from, to sim.NodeID, bytes int) {
	metres := m.Range
	if to != sim.Nobody {
		metres = min(metres, math.Sqrt(m.SquaredDistance(from, to)))
	}
	m.Spend(from, m.Energy.Send(bytes, metres))
}

// payReceive charges a receiver, and reports whether it lived to the end of the frame.
func (m *Medium) payReceive(node sim.NodeID, bytes int) bool {
	m.Spend(node, m.Energy.Receive(bytes))
	return m.OnAir(node)
}
