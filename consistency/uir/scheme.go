// Package uir has the invalidation-report baseline: each source floods a report of what has changed
// at long intervals, and smaller updated reports (UIRs) between them. A cached copy answers a query
// only after the next report has cleared it.
//
// It follows section 5.1 of Preya and Jyothi, "Feasible Mechanism for Boosting the Data Access by
// Push Based Consistency & Efficient Replication Technique in MANET". docs/coacs.md has the
// decisions where the paper is unclear.
package uir

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
)

// New returns the scheme "uir".
func New() consistency.Scheme { return consistency.Defaults[scheme]() }

type scheme struct {
	Interval time.Duration `key:"interval" default:"10s" min:"100ms" max:"24h" help:"Time between full reports"`
	Updates  int           `key:"updates" default:"4" max:"100" help:"Number of updated reports between two full ones"`
	History  int           `key:"history" default:"10" min:"1" max:"1000" help:"Number of past intervals whose changes a full report lists"`
	Overhear bool          `key:"overhear" help:"Whether nodes keep the copies that they overhear"`
}

func (*scheme) Name() string { return "uir" }

func (*scheme) Summary() string {
	return "Updated invalidation reports: the source floods lists of changes, and a query for a cached item waits for the next"
}

// Promise is strong, because the source vouches for every answer after its query was issued.
func (*scheme) Promise(consistency.Requirement) consistency.Promise { return consistency.PromiseStrong }

func (s *scheme) Node(n *consistency.Node) actors.Behavior          { return newNode(n, s) }
func (s *scheme) Source(source *consistency.Source) actors.Behavior { return newSource(source, s) }

// gap is the time between two reports of either kind.
func (s *scheme) gap() time.Duration { return s.Interval / time.Duration(s.Updates+1) }
