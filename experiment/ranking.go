package experiment

import (
	"cmp"
	"math"
	"slices"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/audit"
)

// AllSchemes stands, among the schemes of [Compare], for all that are not listed, and asks for a Ranking.
const AllSchemes = "all"

// The keys of the metrics by which schemes are ranked.
const (
	successKey = "queries.success_ratio"
	latencyKey = "latency_ms.mean"
	staleKey   = "staleness.stale_ratio"
	bytesKey   = "network.bytes"
)

// Standing is a scheme's place in the Ranking of a Comparison.
type Standing struct {
	// Rank counts from 1.
	Rank   int    `json:"rank"`
	Scheme string `json:"scheme"`
	// KeepsRequirement is set if the answers of every run met the scenario's keys consistency.*.
	// Promised is set if the scheme also guarantees that, so that it does not rest on these seeds.
	KeepsRequirement bool `json:"keeps_requirement"`
	Promised         bool `json:"promised"`
	// BeatenBy lists, by rank, the schemes whose means are at least as good in bytes, latency, success
	// and the share of stale answers, and better in one. Unbeaten is set if there is none.
	Unbeaten bool     `json:"unbeaten"`
	BeatenBy []string `json:"beaten_by"`
}

// successSlack is how far a scheme's success may be below the best of its class before it ranks
// behind dearer ones. Otherwise the cheapest scheme would be one that answers nothing.
const successSlack = 0.01

// class is how far a user can rely on a scheme to keep the requirement. Lower is better.
type class int

const (
	promises class = iota
	happensToKeep
	breaks
)

func (s Standing) class() class {
	switch {
	case s.Promised:
		return promises
	case s.KeepsRequirement:
		return happensToKeep
	}
	return breaks
}

// losses are a scheme's means on the four counts by which it is ranked. Lower is better in each.
type losses struct{ bytes, latency, failure, stale float64 }

func (s Contender) losses() losses {
	loss := func(key string) float64 {
		mean := s.Metrics[key].Mean
		switch {
		case mean == nil:
			return math.MaxFloat64
		case metricAt(key).declaration().Better == "more":
			return -*mean
		}
		return *mean
	}
	return losses{loss(bytesKey), loss(latencyKey), loss(successKey), loss(staleKey)}
}

func (l losses) beats(other losses) bool {
	return l != other && l.bytes <= other.bytes && l.latency <= other.latency && l.failure <= other.failure && l.stale <= other.stale
}

// candidate is a scheme while it is ranked.
type candidate struct {
	Standing
	losses
	// shortfall is how much further than successSlack its success is below the best of its class, or 0.
	shortfall float64
}

// rank orders the schemes by class. Within one, those that answer about as many queries as its best
// come first, the fewest bytes first. The others follow by their success.
func rank(schemes []Contender, required consistency.Requirement) []Standing {
	var candidates []*candidate
	leastFailure := map[class]float64{promises: math.MaxFloat64, happensToKeep: math.MaxFloat64, breaks: math.MaxFloat64}
	for _, s := range schemes {
		c := &candidate{Standing: s.standing(required), losses: s.losses()}
		leastFailure[c.class()] = min(leastFailure[c.class()], c.failure)
		candidates = append(candidates, c)
	}
	for _, c := range candidates {
		c.shortfall = max(0, c.failure-leastFailure[c.class()]-successSlack)
	}
	slices.SortStableFunc(candidates, func(a, b *candidate) int {
		return cmp.Or(cmp.Compare(a.class(), b.class()), cmp.Compare(a.shortfall, b.shortfall), cmp.Compare(a.bytes, b.bytes), cmp.Compare(a.latency, b.latency))
	})
	ranking := make([]Standing, len(candidates))
	for i, c := range candidates {
		for _, other := range candidates {
			if other.beats(c.losses) {
				c.BeatenBy = append(c.BeatenBy, other.Scheme)
			}
		}
		c.Rank, c.Unbeaten = i+1, len(c.BeatenBy) == 0
		ranking[i] = c.Standing
	}
	return ranking
}

func (s Contender) standing(required consistency.Requirement) Standing {
	keeps := !slices.ContainsFunc(s.Runs, func(r *Result) bool { return !r.meets(required) })
	return Standing{Scheme: s.Name, KeepsRequirement: keeps, Promised: keeps && covers(s.Promise, required.Level), BeatenBy: []string{}}
}

// covers reports whether a promise is enough for a level. Level delta asks for the share p within δ, as a probabilistic promise gives.
func covers(promise consistency.Promise, level consistency.Level) bool {
	switch level {
	case consistency.Strong:
		return promise == consistency.PromiseStrong
	case consistency.Delta:
		return promise != consistency.PromiseNone
	default:
		return true
	}
}

// meets holds a run to the requirement, whatever its scheme promised.
func (r *Result) meets(required consistency.Requirement) bool {
	answers, within := r.Queries.Answered, r.Staleness.WithinDeltaRatio
	switch {
	case required.Level == consistency.Strong:
		return r.Staleness.StaleAnswers == 0
	case required.Level == consistency.Weak || within == nil:
		return true
	}
	audited := audit.Summary{Requirement: required, Answers: answers, BeyondDelta: answers - int(math.Round(*within*float64(answers)))}
	return audited.Violations(consistency.PromiseProbabilistic) == 0
}
