package radio

import "github.com/hopcache/hopcache/sim"

// phy is the physical layer under the DCF: who senses a frame, and who decodes it. It keeps the
// DCF's carriers up to date.
type phy interface {
	// begin puts a node's frame on the air.
	begin(from sim.NodeID, frame *phyFrame)
	// end returns the nodes that got the frame that ends now, and whether its addressee is among them.
	// It charges them these joules, and makes the bystanders of an exchange wait for its end. The slice
	// is valid until the next frame begins or ends.
	end(from sim.NodeID, frame *transmission, joules float64) (decoders []sim.NodeID, arrived bool)
	// signals appends the power at which each of these nodes has just decoded a frame.
	signals(from sim.NodeID, decoders []sim.NodeID, into []float64) []float64
	// reset makes a node lose the frame that it is receiving.
	reset(node sim.NodeID)

	// idle reports whether a node finds the channel free.
	idle(node sim.NodeID) bool
	// reserved reports whether an overheard exchange keeps a node from accepting an RTS.
	reserved(node sim.NodeID) bool
	// receivingUntil returns the end of a frame for which a node's timeout must wait, or 0.
	receivingUntil(node sim.NodeID) sim.Time
}
