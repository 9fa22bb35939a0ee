package routing

import "github.com/hopcache/hopcache/sim"

// Header is what a router writes into a packet, and only that router reads. All copies of the
// packet share it, so it never changes.
type Header interface {
	// Size returns the bytes that it adds to its packet.
	Size() int
}

// Sifter is a Header that knows which nodes would ignore its packet.
type Sifter interface {
	// Sift removes those from a list.
	Sift(nodes []sim.NodeID, now sim.Time) []sim.NodeID
}

// SetHeader gives a packet a header, in place of any that it had.
func (p *Packet) SetHeader(h Header) {
	if p.Header != nil {
		p.Bytes -= p.Header.Size()
	}
	p.Header = h
	p.Bytes += h.Size()
}

// NewControl returns a packet of a router's own. Results and traces know it by the type of its
// message, and the header has its content.
func NewControl(from, to sim.NodeID, message sim.Message, content Header) Packet {
	packet := newPacket(from, to, message)
	packet.kind = routing
	packet.SetHeader(content)
	return packet
}

// Arena keeps headers and their lists in blocks, so that they need no allocation of their own. The
// garbage collector frees a block with the last packet that refers to it.
type Arena[T any] struct{ free []T }

// Keep returns a lasting copy of a value.
func (s *Arena[T]) Keep(value T) *T {
	kept := &s.Cut(1)[0]
	*kept = value
	return kept
}

// KeepAll returns a lasting copy of a list.
func (s *Arena[T]) KeepAll(values []T) []T {
	kept := s.Cut(len(values))
	copy(kept, values)
	return kept
}

// Cut returns a lasting list of zero values.
func (s *Arena[T]) Cut(length int) []T {
	const block = 512
	if len(s.free) < length {
		s.free = make([]T, max(block, length))
	}
	piece := s.free[:length:length]
	s.free = s.free[length:]
	return piece
}
