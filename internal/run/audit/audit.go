// Package audit measures how stale answers really are. It sees commits, queries and answers and
// nothing else, and no scheme can see it.
package audit

import (
	"fmt"
	"math"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// CommitLog is the true record of commits. The zero value has every item at version 0.
type CommitLog struct {
	// first has when an item's version 1 was committed. It holds no pointer, so millions of items that
	// were updated once cost the collector nothing.
	first map[sim.Item]sim.Time
	later map[sim.Item][]sim.Time // element v is when version v+2 was committed
}

// Commit records an item's next version.
func (l *CommitLog) Commit(item sim.Item, at sim.Time) {
	if l.first == nil {
		l.first, l.later = map[sim.Item]sim.Time{}, map[sim.Item][]sim.Time{}
	}
	if _, updated := l.first[item]; updated {
		l.later[item] = append(l.later[item], at)
	} else {
		l.first[item] = at
	}
}

// NeverCommitted ends the text of the error about an answer with a version that does not exist.
const NeverCommitted = "was never committed"

// Staleness judges an answer to a query that was issued at some time. It is the time since the
// next version was committed, or 0 if that was not before the query.
func (l *CommitLog) Staleness(item sim.Item, version sim.Version, issued sim.Time) (time.Duration, error) {
	first, updated := l.first[item]
	later := l.later[item]
	newest := len(later)
	if updated {
		newest++
	}
	switch {
	case version < 0 || int(version) > newest:
		return 0, fmt.Errorf("the answer has version %d of item %d, which %s", version, item, NeverCommitted)
	case int(version) == newest:
		return 0, nil
	case version == 0:
		return max(0, issued.Sub(first)), nil
	}
	return max(0, issued.Sub(later[version-1])), nil
}

// Summary sums up the staleness of answers.
type Summary struct {
	Requirement                 consistency.Requirement
	Answers, Stale, BeyondDelta int
	Max                         time.Duration
}

// Add counts one answer.
func (s *Summary) Add(staleness time.Duration) {
	s.Answers++
	s.Max = max(s.Max, staleness)
	if staleness > 0 {
		s.Stale++
	}
	if staleness > s.Requirement.Delta {
		s.BeyondDelta++
	}
}

// Violations returns the number of answers that break a promise. For a probabilistic one, those
// are the answers beyond δ in excess of the share 1 − p.
func (s *Summary) Violations(promise consistency.Promise) int {
	switch promise {
	case consistency.PromiseStrong:
		return s.Stale
	case consistency.PromiseDelta:
		return s.BeyondDelta
	case consistency.PromiseProbabilistic:
		const rounding = 1e-6 // 0.7 × 10 must ask for 7 answers, not for 8
		needed := int(math.Ceil(float64(s.Requirement.Probability*float64(s.Answers)) - rounding))
		return max(0, needed-(s.Answers-s.BeyondDelta))
	default:
		return 0
	}
}
