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
	Lease       time.Duration `key:"lease" default:"auto" or:"auto" help:"l: the length of a lease, or auto for the cheapest that meets δ and p"`
	UpdateDelay time.Duration `key:"update_delay" default:"1s" help:"D: the longest that an update waits for acknowledgements, except at level strong"`
	MaxLease    time.Duration `key:"max_lease" default:"10min" when:"lease=auto" else:"fcpp.lease is not auto" help:"Longest lease that auto takes at level weak, or beyond δ + D if p is below 1"`
	RateWindow  time.Duration `key:"rate_window" default:"5min" min:"1ms" max:"24h" when:"lease=auto" else:"fcpp.lease is not auto" help:"Time over which auto averages query and update rates"`
}

// auto is what the tag "or" makes of its word.
const auto time.Duration = -1

type flexible struct {
	Params params `key:"/fcpp"`
}

// New returns the scheme "fcpp". Scenario keys fcpp.* set its parameters.
func New() consistency.Scheme { return consistency.Defaults[flexible]() }

func (*flexible) Name() string { return "fcpp" }

func (*flexible) Summary() string {
	return "Flexible Combination of Push and Pull: leases with invalidation, of the length that is cheapest for your δ and p"
}

func (s *flexible) Promise(r consistency.Requirement) consistency.Promise { return s.Params.promise(r) }

func (s *flexible) Ignores(r consistency.Requirement) map[string]string { return s.Params.ignored(r) }

func (s *flexible) Node(n *consistency.Node) actors.Behavior {
	return newNode(n, s.Params.terms(n.Requirement))
}

func (s *flexible) Source(n *consistency.Source) actors.Behavior {
	return newSource(n, s.Params.terms(n.Requirement))
}
