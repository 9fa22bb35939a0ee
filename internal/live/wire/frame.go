package wire

import (
	"github.com/hopcache/hopcache/sim"
)

// Frame is what one host tells another, in one datagram or in several. It has exactly one body.
type Frame struct {
	// Opened and Saves count the changes of the sender's store: when its process began, and now.
	// They are 0 if it owns no keys.
	Opened, Saves uint64

	Post   *Post
	Flood  *Flood
	Write  *Request
	Result *Result
	Ping   *Ping
	Pong   *Pong
}

// Post carries a scheme's message to one device, or to those in range.
type Post struct {
	// From and To are devices. To is -1 in a broadcast.
	From, To int
	// Routed is set if the message may take several hops.
	Routed  bool
	Message string
}

// Flood carries a scheme's message to all devices within some hops.
type Flood struct {
	ID FloodID
	// Hops counts the transmissions so far, this one too.
	Hops, Limit int
	Message     string
}

// FloodID is different for each flood.
type FloodID struct {
	From   int // a device
	Began  sim.Time
	Serial uint64
}

// Write is a put or a delete.
type Write struct {
	Name       string
	Delete     bool
	Value      string
	Conditions []Condition
}

// Condition matches a key that exists, and is at one of the versions.
type Condition struct {
	// Not is set if the write needs the condition not to match.
	Not bool
	// Any stands for every version.
	Any      bool
	Versions []uint64
}

// Request asks an owner for a write. All its attempts have the same serial number.
type Request struct {
	Serial  uint64
	Attempt int // from 1
	// Deadline is when the owner stops taking it, and so may forget it.
	Deadline sim.Time
	// Write is empty in an attempt that follows the verdict Waiting.
	Write Write
}

// Result answers a Request.
type Result struct {
	// Boot and Serial are those of the request.
	Boot   Boot
	Serial uint64
	// Attempt is 0 if the owner has stored the outcome. Otherwise it holds only for this attempt and those before.
	Attempt int
	Outcome Outcome
}

// Outcome is what became of a write.
type Outcome struct {
	Verdict Verdict
	// Version and Committed are those of the key afterwards.
	Version   uint64
	Committed sim.Time
}

// Verdict says whether a write was applied, or why not.
type Verdict uint8

// The verdicts.
const (
	Created Verdict = iota
	Changed
	NotFound
	ConditionFailed
	SlotFull
	Busy
	DiskFailed
	ClockAhead
	// Stuck is a write that is stored, and will be committed when the disk allows.
	Stuck
	// Waiting is a large write that is stored, so that further attempts need not carry it. It is of revision 2.
	Waiting
)

// Ping asks for a Pong. It is answered whatever its stamp.
type Ping struct {
	// First asks for a Ping in return.
	First   bool
	Witness Witness
}

// Pong answers a Ping.
type Pong struct {
	// Echo is the ping's stamp.
	Echo    sim.Time
	Witness Witness
}

// Witness tells an owner the highest Frame.Saves that was heard from it, and from which of its boots.
type Witness struct {
	Boot  Boot
	Saves uint64
}
