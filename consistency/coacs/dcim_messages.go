package coacs

import "github.com/hopcache/hopcache/sim"

// Validate asks the source about a batch of copies. The paper's CURP.
type Validate struct{ Copies []Doubt }

// Doubt is one copy in a Validate. With either flag the source sends the item if it has changed.
type Doubt struct {
	Held
	Expired, Prefetch bool
}

// Validated lists the copies of a Validate for which no data follows. The paper's SVRP.
type Validated struct {
	Valid, Invalid []Held
	At             sim.Time `transcript:"-"`
}

// Refresh brings the items of a Validate that have changed. The paper's SUDP.
type Refresh struct{ Fresh []Edition }

// Size implements sim.Message.
func (m Validate) Size() int { return word + (2*word+1)*len(m.Copies) }

// Size implements sim.Message.
func (m Validated) Size() int { return stamp + word + 2*word*(len(m.Valid)+len(m.Invalid)) }

// Size implements sim.Message.
func (m Refresh) Size() int { return word + sizeOf(m.Fresh) }

// CarriesItem makes the message count as data.
func (Refresh) CarriesItem() bool { return true }
