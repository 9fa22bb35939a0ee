// Package ttl has the schemes in which a copy serves for a time, and nothing invalidates it: a
// fixed lifetime, one that follows the item's age, pull with a time to refresh (TTR), and that
// with Greedy Walk-based Selective Push (GWSP).
//
// TTR and GWSP are sections 3.1 to 3.3 of Preya and Jyothi, "Feasible Mechanism for Boosting the
// Data Access by Push Based Consistency & Efficient Replication Technique in MANET".
// docs/ttl.md has the decisions where the papers are unclear.
package ttl

import (
	"fmt"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// New returns the scheme "ttl": a private cache with a fixed lifetime.
func New() consistency.Scheme { return consistency.Defaults[fixed]() }

type fixed struct {
	Lifetime time.Duration `key:"lifetime" default:"18s" help:"Lifetime of a copy"`
	Overhear bool          `key:"overhear" help:"Whether nodes keep the copies that they overhear"`
}

func (*fixed) Name() string { return "ttl" }
func (*fixed) Summary() string {
	return "Time to live: a copy serves for a fixed time, and is then fetched again"
}

func (f *fixed) Promise(r consistency.Requirement) consistency.Promise {
	return r.PromiseOfLifetime(f.Lifetime)
}

func (f *fixed) Node(n *consistency.Node) actors.Behavior {
	return newNode(n, f.Overhear, func(item sim.Item) Request { return Request{Item: item, Has: sim.NoVersion} })
}

func (f *fixed) Source(s *consistency.Source) actors.Behavior {
	return newSource(s, func(time.Duration) time.Duration { return f.Lifetime })
}

// NewAdaptive returns the scheme "adaptive-ttl": the longer an item has not changed, the longer a
// copy of it serves.
func NewAdaptive() consistency.Scheme { return consistency.Defaults[adaptive]() }

type adaptive struct {
	Fraction float64       `key:"fraction" default:"0.2" help:"Lifetime of a copy, as a share of the time since the item last changed"`
	Min      time.Duration `key:"min" default:"1s" help:"Shortest lifetime of a copy"`
	Max      time.Duration `key:"max" default:"10min" help:"Longest lifetime of a copy"`
	Overhear bool          `key:"overhear" help:"Whether nodes keep the copies that they overhear"`
}

func (*adaptive) Name() string { return "adaptive-ttl" }

func (*adaptive) Summary() string {
	return "A copy serves for a share of the item's age, and is then revalidated"
}

func (a *adaptive) Promise(r consistency.Requirement) consistency.Promise {
	return r.PromiseOfLifetime(a.Max)
}

func (a *adaptive) Node(n *consistency.Node) actors.Behavior {
	return newNode(n, a.Overhear, revalidating(n))
}

func (a *adaptive) Source(s *consistency.Source) actors.Behavior {
	return newSource(s, func(age time.Duration) time.Duration {
		return min(max(sim.Seconds(a.Fraction*age.Seconds()), a.Min), a.Max)
	})
}

func (a *adaptive) Validate() error {
	if a.Min > a.Max {
		return fmt.Errorf("adaptive-ttl.min (%v) is above adaptive-ttl.max (%v)", a.Min, a.Max)
	}
	return nil
}

// NewTTR returns the scheme "ttr": pull with a time to refresh of δ.
func NewTTR() consistency.Scheme { return &ttr{} }

type ttr struct {
	Overhear bool `key:"overhear" help:"Whether nodes keep the copies that they overhear"`
}

func (ttr) Name() string    { return "ttr" }
func (ttr) Summary() string { return "Time to refresh: a copy serves for δ, and is then revalidated" }

func (ttr) Promise(consistency.Requirement) consistency.Promise { return consistency.PromiseDelta }

func (t ttr) Node(n *consistency.Node) actors.Behavior {
	return newNode(n, t.Overhear, revalidating(n))
}

func (ttr) Source(s *consistency.Source) actors.Behavior {
	return newSource(s, func(time.Duration) time.Duration { return s.Delta })
}
