package live

import "github.com/hopcache/hopcache/internal/live/core"

// Transport carries a node's datagrams in place of UDP. It may lose, repeat and reorder them.
type Transport interface {
	// Send and Hops are called under the node's lock, so they must not wait long, nor call the node.
	Send(Packet) error
	// Hops returns the distance to a node, if a route to it is known.
	Hops(to int) (hops int, known bool)
	// Receive waits for what comes next. One goroutine calls it. An error stops the node.
	Receive() (Arrival, error)
	// Close makes Receive return an error.
	Close() error
}

// Reach is how far a Packet goes.
type Reach uint8

// The reaches.
const (
	// Routed is to one node, over any number of hops.
	Routed = Reach(core.Routed)
	// Direct is to one neighbour.
	Direct = Reach(core.Direct)
	// Broadcast is to all neighbours. A flood is a broadcast that each node repeats.
	Broadcast = Reach(core.Broadcast)
)

// Packet is a datagram on its way out.
type Packet struct {
	Reach Reach
	// To is a node, or -1 in a broadcast.
	To int
	// Bytes are sealed, and at most 1,200. The transport may keep them.
	Bytes []byte
	// ID is that of the message, and is not 0. The packet is its part number Part, from 0, of Parts.
	ID          uint64
	Part, Parts int
	// Kind names a scheme's message as a simulated result does. It is "" for a ping or a write, which only live nodes send.
	// Their acknowledgements of parts are "PartsAck", and their reads past the scheme "OwnerRead" and "OwnerReply".
	Kind string
	// Data and Size say how the simulator would count the message.
	Data bool
	Size int
}

// Arrival is a datagram on its way in, or word that one has failed.
type Arrival struct {
	// Bytes belong to the node from now on.
	Bytes []byte
	// Hops and Signal are as in an actors.Envelope, or 0 if unknown.
	Hops   int
	Signal float64
	// Failed, in place of Bytes, is the ID of a Direct packet that the neighbour did not take.
	Failed uint64
}

// link is a Transport as the core sees it.
type link struct{ Transport }

func (l link) Send(p core.Packet) error {
	return l.Transport.Send(Packet{
		Reach: Reach(p.Reach), To: p.To, Bytes: p.Bytes,
		ID: p.ID, Part: p.Part, Parts: p.Parts, Kind: p.Kind, Data: p.Data, Size: p.Size,
	})
}
