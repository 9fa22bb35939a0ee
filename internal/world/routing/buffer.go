package routing

import (
	"slices"

	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// BufferLimit is in packets, for all of a node's destinations.
const BufferLimit = 64

// Buffer is one node's packets that wait for a route, oldest first.
type Buffer []Buffered

// Buffered is a packet that waits.
type Buffered struct {
	Packet  Packet
	Expires sim.Time // for a router that limits the wait
}

// Add drops the oldest packet if there is no room.
func (b *Buffer) Add(n *Network, at sim.NodeID, waiting Buffered) {
	if len(*b) == BufferLimit {
		b.DropOldest(n, at, BufferFull)
	}
	*b = append(*b, waiting)
}

// DropOldest drops one packet.
func (b *Buffer) DropOldest(n *Network, at sim.NodeID, cause radio.Cause) {
	n.Drop(at, (*b)[0].Packet, cause)
	*b = slices.Delete(*b, 0, 1)
}

// DropAll empties the buffer.
func (b *Buffer) DropAll(n *Network, at sim.NodeID, cause radio.Cause) {
	for _, waiting := range *b {
		n.Drop(at, waiting.Packet, cause)
	}
	*b = nil
}

// Release takes the packets for dest out, oldest first.
func (b *Buffer) Release(dest sim.NodeID, take func(*Packet)) {
	all, kept := *b, 0
	for i := range all {
		if waiting := &all[i]; waiting.Packet.Dest == dest {
			take(&waiting.Packet)
		} else {
			all[kept] = *waiting
			kept++
		}
	}
	*b = slices.Delete(all, kept, len(all))
}

// Holds reports whether a packet waits for dest.
func (b *Buffer) Holds(dest sim.NodeID) bool {
	for i := range *b {
		if (*b)[i].Packet.Dest == dest {
			return true
		}
	}
	return false
}
