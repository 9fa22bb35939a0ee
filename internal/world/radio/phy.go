package radio

import "github.com/hopcache/hopcache/sim"

// phy is the physical layer under the DCF: who senses a frame, and who decodes it. It keeps the
// DCF's carriers up to date.
type phy interface {
	// begin puts a node's frame on the air.
	begin(from sim.NodeID, frame *burst)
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

// manners are the rules in which the DCFs of ns-2 and of ns-3 differ.
type manners struct {
	// rtsAbove is the bytes of the largest unicast frame that needs no RTS.
	rtsAbove int
	// eager is a node that needs no backoff for a frame that finds the channel idle.
	eager bool
	// wary is a node that is in one exchange at a time, and senses the channel before a CTS and
	// before the data that follows one.
	wary bool
	// urgentFirst lets urgent frames jump the queue.
	urgentFirst bool
}
