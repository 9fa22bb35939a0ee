// Package appc is Adaptive Push and Pull for Clusters, from Kuppusamy and Kalaavathi, "Cluster
// Based Data Consistency for Cooperative Caching over Partitionable Mobile Adhoc Network" (2012).
//
// The source pushes invalidations and new data through the cluster heads (Algorithm 1, source.go).
// A head passes them on, and renews hot copies before they expire (Algorithm 2, head.go). A caching
// node serves valid copies and asks its head for the rest (Algorithm 3, node.go and lookup.go).
// The package also has APPC's forerunner CBCCT, which shares its clusters and lookups.
// docs/appc.md has the decisions where the paper is unclear, and why level strong is safe.
package appc

import (
	"fmt"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
)

type scheme struct {
	TTLMin       time.Duration `key:"ttl_min" default:"10s" min:"1ms" help:"Shortest lifetime (TTL) of a copy, which is also its first"`
	TTLMax       time.Duration `key:"ttl_max" default:"18s" min:"1ms" help:"Longest lifetime of a copy; consistency.delta bounds it too, except at level weak"`
	TTLThreshold time.Duration `key:"ttl_threshold" default:"4s" help:"TTL_th: a head renews a hot copy when less than this is left of its lifetime, and less than half"`
	Shrink       float64       `key:"shrink" default:"0.5" max:"1" when:"updates" help:"m: the TTL of an item that changed more than once between renewals is multiplied by this"`
	Growth       float64       `key:"growth" default:"0.2" max:"1" help:"f: the TTL of an item that did not change between renewals grows by this share"`
	Beta         float64       `key:"beta" default:"0.7" max:"1" help:"β: weight of that TTL in the new one; the mean query interval has the rest"`
	UpdateDelay  time.Duration `key:"update_delay" default:"1s" when:"consistency.level!=weak; updates" else:"level weak sends no invalidations" help:"t_m: the longest that an update waits for acknowledgements, at level delta"`
	Notify       string        `key:"notify" default:"holders" oneof:"holders all" when:"consistency.level!=weak; updates" else:"level weak sends no invalidations" help:"Whether an invalidation is sent to the heads that hold copies, or flooded to all heads"`
	HotRate      float64       `key:"hot_rate" default:"0.05" help:"A copy is hot, and so renewed in advance, if its head sees more accesses a second than this"`
	RateWindow   time.Duration `key:"rate_window" default:"30s" min:"1ms" max:"24h" help:"Time over which a head averages access rates"`
	Keep         time.Duration `key:"keep" default:"20s" help:"How long a head keeps an update for a member that is away"`
	Lifetime     string        `key:"lifetime" default:"adaptive" oneof:"adaptive" extend:"lifetime" help:"The rule that gives each copy its lifetime, up to ttl_max; adaptive is the paper's"`
	HeadsKeep    bool          `key:"heads_keep" help:"Whether a head keeps the copies that it passes on, so that fewer lookups go to members"`

	Cluster cluster.Params `key:"/cluster"`

	rule consistency.Lifetime // nil unless Lifetime names a registered one
}

// New returns the scheme "appc". Scenario keys appc.* and cluster.* set its parameters.
func New() consistency.Scheme { return consistency.Defaults[scheme]() }

func (*scheme) Name() string { return "appc" }

func (*scheme) Summary() string {
	return "Adaptive Push and Pull Algorithm for Clusters: cluster heads find copies, renew them and pass on updates"
}

func (*scheme) Promise(r consistency.Requirement) consistency.Promise { return r.Level.Promise() }

func (s *scheme) Node(base *consistency.Node) actors.Behavior {
	n := newNode(s.under(base.Requirement), base, base.Level)
	n.cluster = cluster.Start(base.Context, &s.Cluster, n)
	n.Every(n.params.renewalPeriod(), n.review)
	return n
}

func (s *scheme) Source(n *consistency.Source) actors.Behavior {
	return newSource(s.under(n.Requirement), n)
}

// Ignores names the keys that have no effect at a level.
// Ignores has what the tags cannot say.
func (s *scheme) Ignores(r consistency.Requirement) map[string]string {
	reasons := map[string]string{}
	if r.Level != consistency.Weak && min(s.TTLMax, consistency.Defaults[scheme]().TTLMax) >= r.Delta {
		reasons["appc.ttl_max"] = "consistency.delta already bounds the lifetime"
	}
	if r.Level == consistency.Strong && s.Notify != "all" {
		reasons["appc.update_delay"] = "level strong waits for every holder"
	}
	return reasons
}

func (s *scheme) Validate() error {
	if s.TTLMin > s.TTLMax {
		return fmt.Errorf("appc.ttl_min (%v) is above appc.ttl_max (%v)", s.TTLMin, s.TTLMax)
	}
	return nil
}
