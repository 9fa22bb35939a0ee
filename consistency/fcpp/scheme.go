// Package fcpp is the Flexible Combination of Push and Pull, from Ruban, Selvam and Dinesh, "Using
// Propagation Techniques to Enhance Cache Consistency in Wireless Ad-hoc Networks".
//
// A caching node serves a copy while its lease lasts, and renews it afterwards (Algorithm 1,
// node.go). Before an update the source invalidates the leases, and waits a while for the
// acknowledgements (Algorithm 2, source.go). Polling, leases and push with acknowledgement are the
// same code on other terms, and gossip.go adds the exchange between caching nodes.
// docs/fcpp.md has the decisions where the paper is unclear, and why the promises hold.
package fcpp

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
)

// params are the keys that fcpp and fcpp-gossip share.
type params struct {
	Lease       time.Duration `key:"lease" or:"auto" help:"l: the length of a lease, or auto for the cheapest that meets δ and p"`
	UpdateDelay time.Duration `key:"update_delay" help:"D: the longest that an update waits for acknowledgements, except at level strong"`
	MaxLease    time.Duration `key:"max_lease" help:"Longest lease that auto takes at level weak, or beyond δ + D if p is below 1"`
	RateWindow  time.Duration `key:"rate_window" min:"1ms" max:"24h" help:"Time over which auto averages query and update rates"`
}

// auto is what the tag "or" makes of its word.
const auto time.Duration = -1

func defaults() params {
	return params{Lease: auto, UpdateDelay: time.Second, MaxLease: 10 * time.Minute, RateWindow: 5 * time.Minute}
}

// ignored names the keys that have no effect.
func (p *params) ignored() map[string]string {
	if p.Lease == auto {
		return nil
	}
	const reason = "fcpp.lease is not auto"
	return map[string]string{"fcpp.max_lease": reason, "fcpp.rate_window": reason}
}

type flexible struct {
	Params params `key:"/fcpp"`
}

// New returns the scheme "fcpp". Scenario keys fcpp.* set its parameters.
func New() consistency.Scheme { return &flexible{defaults()} }

func (*flexible) Name() string { return "fcpp" }

func (*flexible) Summary() string {
	return "Flexible Combination of Push and Pull: leases with invalidation, of the length that is cheapest for your δ and p"
}

func (s *flexible) Promise(r consistency.Requirement) consistency.Promise { return s.Params.promise(r) }

func (s *flexible) Ignores(consistency.Requirement) map[string]string { return s.Params.ignored() }

func (s *flexible) Node(n *consistency.Node) actors.Behavior {
	return newNode(n, s.Params.terms(n.Requirement))
}

func (s *flexible) Source(n *consistency.Source) actors.Behavior {
	return newSource(n, s.Params.terms(n.Requirement))
}
