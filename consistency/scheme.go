// Package consistency is the contract between a caching scheme and the simulator, with the parts
// that most schemes need: copies, the cache, waiting queries, grants and rate estimates.
//
// A [Scheme] makes one behaviour for each caching [Node] and one for each [Source]. A node's
// behaviour receives a [Query] and calls Node.Answer; a source's receives an [Update] and calls
// Source.Commit. An audit that no scheme can see judges each answer against the commits.
//
// To change one decision of a scheme that exists, write an [Eviction], an [Admission] or a [Lifetime],
// or call [Node.Fetch] or [Node.AdmitIf] from a scheme that embeds it.
package consistency

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// Scheme is a caching protocol with its parameters.
//
// It is a struct, or a pointer to one. Each exported field with a key tag becomes the scenario key
// <name>.<key>, and the value in the field is its default, which [Defaults] takes from a tag:
//
//	Lifetime time.Duration `key:"lifetime" default:"10s" min:"1ms" help:"How long a copy serves"`
//
// docs/writing-a-scheme.md lists the tags and types. If the struct has a method Validate() error,
// that checks the parameters against each other. Runs share a scheme, so its methods must not
// change it.
type Scheme interface {
	// Name is the scheme's name in scenarios: lower-case letters, digits and hyphens.
	Name() string
	// Summary describes the scheme in one line.
	Summary() string
	// Promise is what the scheme guarantees when the user asks for this.
	Promise(Requirement) Promise
	// Node returns the behaviour of a caching node that has just started.
	Node(*Node) actors.Behavior
	// Source returns the behaviour of a source that has just started.
	Source(*Source) actors.Behavior
}

// MessageLister is a Scheme that can run on live nodes, which must know its messages to encode them.
type MessageLister interface {
	// Messages returns a value of each type that the scheme sends, by itself or within another message.
	// A scheme that embeds a Scheme lists only those that it adds.
	Messages() []sim.Message
}

// Requirement is the consistency that the user asks for.
type Requirement struct {
	Level Level
	// Delta and Probability are δ and p: a share p of the answers is to be at most δ stale.
	Delta       time.Duration
	Probability float64
}

// PromiseOfLifetime returns what a scheme promises whose copies serve for at most this long after
// the source knew them to be current.
func (r Requirement) PromiseOfLifetime(longest time.Duration) Promise {
	if longest <= r.Delta {
		return PromiseDelta
	}
	return PromiseNone
}

// Level is a choice that some schemes offer.
type Level string

// The levels, from the strictest.
const (
	Strong Level = "strong"
	Delta  Level = "delta"
	Weak   Level = "weak"
)

// Promise returns what a scheme promises when it keeps this level.
func (l Level) Promise() Promise {
	switch l {
	case Strong:
		return PromiseStrong
	case Delta:
		return PromiseDelta
	default:
		return PromiseNone
	}
}

// Promise is what the audit holds a scheme to.
type Promise string

// The promises.
const (
	// PromiseStrong is broken by any stale answer.
	PromiseStrong Promise = "strong"
	// PromiseDelta is broken by any answer that is staler than δ.
	PromiseDelta Promise = "delta"
	// PromiseProbabilistic is broken when the share of answers within δ is below p.
	PromiseProbabilistic Promise = "probabilistic"
	// PromiseNone cannot be broken. Staleness is only measured.
	PromiseNone Promise = "none"
)
