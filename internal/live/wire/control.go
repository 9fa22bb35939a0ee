package wire

import (
	"crypto/sha256"

	"github.com/hopcache/hopcache/sim"
)

// Control is what nodes of revision 2 tell each other. It has exactly one body. It travels as the
// message of a Post from no device, and only to a node whose datagrams have shown that revision.
type Control struct {
	Head    *Head
	Part    *Part
	Ack     *Ack
	Resend  *Resend
	Fetch   *Fetch
	Fetched *Fetched
	Goodbye *Goodbye
}

// Frame returns the frame that carries a control.
func (c Control) Frame() Frame {
	return Frame{Post: &Post{From: int(sim.Nobody), To: int(sim.Nobody), Message: Marshal(c)}}
}

// IsControl reports whether a post's message is a Control.
func (p *Post) IsControl() bool { return p.From == int(sim.Nobody) }

// The sizes within a transfer. With either, a frame fits one datagram whatever its numbers are.
const (
	// PartSize is that of all but the last part of a payload.
	PartSize = 1050
	// MaxHead is the most bytes of a frame that its Head can have.
	MaxHead = 1000
)

// Payload names the bulk of a large frame by its content, so that a message which is sent again need not repeat it.
type Payload struct {
	Digest string // the first 16 bytes of its SHA-256
	Size   int
}

// PayloadOf returns the name of some bytes.
func PayloadOf(data string) Payload {
	digest := sha256.Sum256([]byte(data))
	return Payload{Digest: string(digest[:16]), Size: len(data)}
}

// Parts returns the number of a payload's parts.
func (p Payload) Parts() int { return (p.Size + PartSize - 1) / PartSize }

// Span returns where one of those begins and ends.
func (p Payload) Span(index int) (from, to int) {
	return index * PartSize, min(p.Size, (index+1)*PartSize)
}

// Valid reports whether a frame can have the payload.
func (p Payload) Valid() bool { return len(p.Digest) == 16 && p.Size > 0 && p.Size <= MaxFrame }

// Head is a large frame without its payload, which belongs between Before and After.
type Head struct {
	// Number counts the heads and parts that were sent to this node, repeats too.
	Number  uint64
	Payload Payload
	// Serial counts the frames, and Stamp is when this one was first sent.
	Serial        uint64
	Stamp         sim.Time
	Before, After string
}

// Part is a piece of a payload.
type Part struct {
	Number  uint64
	Payload Payload
	Index   int
	Bytes   string
}

// Ack answers the Head or the Part of a number, with all parts of its payload that the node has.
type Ack struct {
	Number uint64
	Digest string
	Has    PartSet
}

// PartSet has a bit for each part, from the lowest of its first byte.
type PartSet string

// PartSetOf returns the parts for which has is true.
func PartSetOf(parts int, has func(index int) bool) PartSet {
	set := make([]byte, (parts+7)/8)
	for index := range parts {
		if has(index) {
			set[index/8] |= 1 << (index % 8)
		}
	}
	return PartSet(set)
}

// Has reports whether the set has a part.
func (s PartSet) Has(index int) bool { return index/8 < len(s) && s[index/8]&(1<<(index%8)) != 0 }

// Resend asks for some datagrams again, of a frame that was sent all at once.
type Resend struct {
	// Boot and First are of the header of the frame's part 0.
	Boot  Boot
	First uint64
	Parts PartSet
}

// Fetch asks an owner for a key's bucket, past the scheme and all caches.
type Fetch struct {
	Serial uint64
	Name   string
	// Has is the version of the bucket that the sender has, or sim.NoVersion.
	Has sim.Version
}

// Fetched answers a Fetch.
type Fetched struct {
	// Boot and Serial are those of the fetch.
	Boot   Boot
	Serial uint64
	// Bucket is empty if it is the one that the sender has.
	Bucket string
}

// Goodbye is the last frame of a node that stops cleanly.
type Goodbye struct {
	// Released is set if no copy that it was granted will serve again.
	Released bool
}
