// Package ripple is a scheme of our own, which sends nothing that no query has called for.
//
// A miss climbs towards the source until it meets a valid copy. The answer comes back by broadcast,
// so all who overhear it keep the copy, and learn the way to the source from it. Now and then it
// brings a report of what has changed, which renews all other copies at once.
//
// The promise rests on report.go and source.go alone: the rest only carries copies and reports
// about. docs/ripple.md has the argument, and the measurements.
package ripple

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
)

// New returns the scheme "ripple".
func New() consistency.Scheme { return consistency.Defaults[scheme]() }

type scheme struct {
	Eager    bool          `key:"eager" when:"consistency.level!=strong" help:"Whether each update of a cached item is announced at once by a flood; no effect at level strong"`
	Lease    time.Duration `key:"lease" default:"3s" when:"consistency.level=strong" help:"At level strong: the lifetime of a copy, and so the longest that an update waits"`
	Changes  int           `key:"changes" default:"32" max:"10000" help:"How many of a source's latest changes a node remembers for reports; 0 turns reports off"`
	Jitter   time.Duration `key:"jitter" default:"20ms" min:"1us" max:"10s" help:"Time over which neighbours spread their responses to a broadcast"`
	Overhear bool          `key:"overhear" default:"true" help:"Whether nodes keep the copies that they overhear"`
	Enquire  bool          `key:"enquire" default:"true" help:"Whether a node without a way to the source asks its neighbours for a copy"`
}

func (*scheme) Name() string { return "ripple" }

func (*scheme) Summary() string {
	return "Answers are broadcast hop by hop; one report of changes renews all other copies"
}

func (*scheme) Promise(r consistency.Requirement) consistency.Promise {
	if r.Level == consistency.Strong {
		return consistency.PromiseStrong
	}
	return consistency.PromiseDelta
}

func (s *scheme) Node(base *consistency.Node) actors.Behavior {
	return newNode(base, s.under(base.Requirement))
}

func (s *scheme) Source(base *consistency.Source) actors.Behavior {
	return newSource(base, s.under(base.Requirement))
}

// terms are the parameters under one requirement.
type terms struct {
	scheme
	strong bool
	// life is how long a copy serves after the source last vouched for it.
	life time.Duration
}

func (s *scheme) under(r consistency.Requirement) terms {
	t := terms{scheme: *s, life: r.Delta}
	switch {
	case r.Level == consistency.Strong:
		t.strong, t.life, t.Eager = true, s.Lease, false
	case s.Eager:
		t.life /= 2 // waves renew the copies of all but those who are cut off, and so are going stale
	}
	// Even with no life, a copy answers the queries that were issued by the instant of its grant.
	t.life = max(t.life, time.Nanosecond)
	return t
}
