package audit_test

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/audit"
	"github.com/hopcache/hopcache/sim"
)

func TestStalenessCountsFromTheNextCommit(t *testing.T) {
	var commits audit.CommitLog
	commits.Commit(4, 10)
	commits.Commit(4, 30)
	for _, test := range []struct {
		version sim.Version
		issued  sim.Time
		want    time.Duration
	}{{0, 5, 0}, {0, 10, 0}, {0, 11, 1}, {0, 50, 40}, {1, 5, 0}, {1, 50, 20}, {2, 50, 0}} {
		if got, err := commits.Staleness(4, test.version, test.issued); got != test.want || err != nil {
			t.Errorf("v%d at %d: got %d, %v; want %d", test.version, test.issued, got, err, test.want)
		}
	}
	for _, version := range []sim.Version{sim.NoVersion, 3} {
		if _, err := commits.Staleness(4, version, 50); err == nil {
			t.Errorf("v%d was never committed, but passes", version)
		}
	}
}

func TestViolations(t *testing.T) {
	for _, test := range []struct {
		promise consistency.Promise
		p       float64
		want    int
	}{
		{consistency.PromiseStrong, 1, 5}, {consistency.PromiseDelta, 1, 3}, {consistency.PromiseNone, 1, 0},
		{consistency.PromiseProbabilistic, 0.7, 0}, {consistency.PromiseProbabilistic, 0.71, 1}, {consistency.PromiseProbabilistic, 0.9, 2},
	} {
		audited := audit.Summary{Requirement: consistency.Requirement{Delta: 5, Probability: test.p}}
		for _, staleness := range []time.Duration{0, 0, 0, 0, 0, 1, 5, 6, 7, 8} {
			audited.Add(staleness)
		}
		if got := audited.Violations(test.promise); got != test.want {
			t.Errorf("%s, p %v: %d violations, want %d", test.promise, test.p, got, test.want)
		}
	}
}
