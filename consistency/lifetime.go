package consistency

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// Lifetime is a rule for the lifetimes of APPC's copies: a [LifetimeFunc], or a type of your own.
// Register one with extend.Lifetime.
type Lifetime interface {
	// Lifetime is called for each copy that a source grants, renews or pushes. The result is cut to
	// between 0 and the scheme's longest lifetime, so no rule can break a promise. Runs share the rule,
	// so it must not change.
	Lifetime(Proposal) time.Duration
}

// Proposal is what a source knows when it gives a head a copy.
type Proposal struct {
	Item    sim.Item
	Version sim.Version
	Head    sim.NodeID
	Now     sim.Time
	// Proposed is the lifetime that the scheme would give by itself.
	Proposed time.Duration
	// Last is the lifetime of the last copy of the item that this head was given, and Updates the number
	// of versions since. Both are 0 if the source remembers none.
	Last    time.Duration
	Updates int
	// QueryInterval is the mean time between queries for the item, as the head last reported it, or else 0.
	QueryInterval time.Duration
}

// LifetimeFunc is a rule without parameters.
type LifetimeFunc func(Proposal) time.Duration

// Lifetime implements Lifetime.
func (f LifetimeFunc) Lifetime(p Proposal) time.Duration { return f(p) }
