package experiment

import (
	"cmp"
	"math"
	"slices"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment/internal/schema"
	"github.com/hopcache/hopcache/internal/run/audit"
)

// AllSchemes stands, among the schemes of [Compare], for all that are not listed, and asks for a Ranking.
const AllSchemes = "all"

// Standing is a scheme's place in the Ranking of a Comparison. A difference is shown if its paired interval excludes 0.
type Standing struct {
	// Rank is 1 more than the number of schemes that are shown to be ahead, so several may have the same.
	// LastRank is the lowest place that the seeds leave open. TiedWith lists those that are neither ahead nor behind.
	Rank     int      `json:"rank"`
	LastRank int      `json:"last_rank"`
	TiedWith []string `json:"tied_with"`
	Scheme   string   `json:"scheme"`
	// KeepsRequirement is set if the answers of every run met the scenario's keys consistency.*.
	// Promised is set if the scheme also guarantees that, so that it does not rest on these seeds.
	KeepsRequirement bool `json:"keeps_requirement"`
	Promised         bool `json:"promised"`
	// FallsShort is set if, by the means, another scheme does over 1% more of the work: any scheme in committing updates in time,
	// or one that keeps the requirement as well in answering queries. It is then never recommended.
	// ShownShort is set if the whole interval is over 1%, and it then ranks behind those that do the work.
	FallsShort bool `json:"falls_short"`
	ShownShort bool `json:"shown_short"`
	// BeatenBy lists, by rank, the schemes that are shown to be better in one figure of the ranking, and are worse in none.
	// Unbeaten is set if it does the work, and is shown to be better in some figure than each scheme that differs from it.
	// A scheme that is neither needs more seeds. For one that keeps the requirement, those that break it do not count.
	Unbeaten bool     `json:"unbeaten"`
	BeatenBy []string `json:"beaten_by"`
}

const (
	bytesKey   = "network.bytes"
	airtimeKey = "network.airtime_s"
	successKey = "queries.success_ratio"
	latencyKey = "latency_ms.mean"
	staleKey   = "staleness.stale_ratio"
	inTimeKey  = "updates.in_time_ratio"
	delayKey   = "updates.delay_mean_ms"
)

var (
	// criteria are the figures of a ranking, in the order of its columns.
	criteria = []string{bytesKey, airtimeKey, successKey, latencyKey, staleKey, inTimeKey, delayKey}
	// work is those of them that say how much a scheme did of what it was given.
	work = []string{successKey, inTimeKey}
)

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

// candidate is a scheme with its runs' value of each criterion.
type candidate struct {
	Standing
	samples map[string]sample
}

func newCandidate(standing Standing, runs []*Result) *candidate {
	c := &candidate{standing, map[string]sample{}}
	for _, key := range criteria {
		c.samples[key] = metricAt(key).sample(runs)
	}
	return c
}

// lead returns by how much it is better than another in a criterion: by the means, and at the least, by the paired
// interval. The least is −Inf if the runs show nothing: with one seed, or if it gains by leaving cases out.
func (c *candidate) lead(other *candidate, key string) (mean, least float64) {
	e := c.samples[key].minus(other.samples[key])
	if e.Mean == nil {
		return 0, math.Inf(-1)
	}
	mean = *e.Mean
	if c.samples[key].declared.Better == "less" {
		mean = -mean
	}
	if e.High == nil || e.Biased {
		return mean, math.Inf(-1)
	}
	return mean, mean - (*e.High - *e.Mean)
}

// shownBetter reports whether the paired interval of any of these criteria is wholly in its favour.
func (c *candidate) shownBetter(other *candidate, keys ...string) bool {
	return slices.ContainsFunc(keys, func(key string) bool {
		_, least := c.lead(other, key)
		return least > 0
	})
}

// noWorse goes by the means, but forgives a difference in the work done that is small, and may be chance.
func (c *candidate) noWorse(other *candidate, keys ...string) bool {
	return !slices.ContainsFunc(keys, func(key string) bool {
		behind, least := other.lead(c, key)
		if slices.Contains(work, key) {
			return behind > schema.Slack || least > 0
		}
		return behind > 0
	})
}

func (c *candidate) beats(other *candidate, keys ...string) bool {
	return c.shownBetter(other, keys...) && c.noWorse(other, keys...)
}

// weighWork holds its work against a rival's. A promise may cost answers, as in a partition, so only one as reliable counts there.
func (c *candidate) weighWork(rival *candidate) {
	for _, key := range work {
		if key == successKey && rival.class() > c.class() {
			continue
		}
		mean, least := rival.lead(c, key)
		c.FallsShort = c.FallsShort || mean > schema.Slack
		c.ShownShort = c.ShownShort || least > schema.Slack
	}
}

// ahead goes by the class, then by the work done, then by the traffic. Otherwise the best scheme would be one that does nothing.
func (c *candidate) ahead(other *candidate) bool {
	switch {
	case c.class() != other.class():
		return c.class() < other.class()
	case c.FallsShort:
		return other.ShownShort && c.beats(other, work...)
	}
	return other.ShownShort || c.shownBetter(other, bytesKey)
}

// place sets its ranks among all.
func (c *candidate) place(all []*candidate) {
	c.Rank, c.LastRank = 1, len(all)
	for _, other := range all {
		if other.ahead(c) {
			c.Rank++
		} else if c.ahead(other) {
			c.LastRank--
		}
	}
}

// relate sets what it is to each of the others, which are in the order of the ranking.
func (c *candidate) relate(all []*candidate) {
	c.Unbeaten = !c.FallsShort
	for _, other := range all {
		if other != c && !other.ahead(c) && !c.ahead(other) {
			c.TiedWith = append(c.TiedWith, other.Scheme)
		}
		if c.KeepsRequirement && !other.KeepsRequirement { // few stale answers may still be too stale
			continue
		}
		if other.beats(c, criteria...) {
			c.BeatenBy = append(c.BeatenBy, other.Scheme)
		}
		c.Unbeaten = c.Unbeaten && (c.shownBetter(other, criteria...) || c.equals(other))
	}
}

// equals holds for itself, and for a scheme that differs only in what the scenario never calls for.
func (c *candidate) equals(other *candidate) bool {
	return !slices.ContainsFunc(criteria, func(key string) bool {
		mean, _ := c.lead(other, key)
		return mean != 0
	})
}

// rank returns the standings by rank. Within one, those that do the work come first, each in the order of their mean traffic.
func rank(schemes []Contender, required consistency.Requirement) []Standing {
	var all []*candidate
	for _, s := range schemes {
		all = append(all, newCandidate(s.standing(required), s.Runs))
	}
	for _, c := range all {
		for _, rival := range all {
			c.weighWork(rival)
		}
	}
	for _, c := range all {
		c.place(all)
	}
	slices.SortStableFunc(all, func(a, b *candidate) int {
		return cmp.Or(cmp.Compare(a.Rank, b.Rank), cmp.Compare(a.shortfall(), b.shortfall()), byTraffic(a, b))
	})
	var ranking []Standing
	for _, c := range all {
		c.relate(all)
		ranking = append(ranking, c.Standing)
	}
	return ranking
}

// byTraffic puts the lower mean first.
func byTraffic(a, b *candidate) int {
	saving, _ := a.lead(b, bytesKey)
	return cmp.Compare(0, saving)
}

// shortfall is 0 for a scheme that does the work, 1 for one that may not, and 2 for one that does not.
func (s Standing) shortfall() int {
	switch {
	case s.ShownShort:
		return 2
	case s.FallsShort:
		return 1
	}
	return 0
}

func (s Contender) standing(required consistency.Requirement) Standing {
	keeps := !slices.ContainsFunc(s.Runs, func(r *Result) bool { return !r.meets(required) })
	return Standing{Scheme: s.Name, KeepsRequirement: keeps, Promised: keeps && covers(s.Promise, required.Level), TiedWith: []string{}, BeatenBy: []string{}}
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
