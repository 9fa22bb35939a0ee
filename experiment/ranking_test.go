package experiment

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/consistency"
)

// made is one made-up run of 1,000 queries and 100 updates. Of its answers some are stale, and some of those beyond δ.
type made struct {
	bytes                       int64
	latency                     float64
	failed, stale, late, undone int
}

// scored is a scheme with these runs. One run is taken twice.
func scored(name string, promise consistency.Promise, given ...made) Contender {
	var runs []*Result
	for _, m := range given {
		answered := 1000 - m.failed
		r := &Result{
			Queries: Queries{Issued: 1000, Answered: answered, SuccessRatio: ratio(answered, 1000)}, Network: Network{Bytes: m.bytes},
			Staleness: Staleness{Promise: promise, StaleAnswers: m.stale, StaleRatio: ratio(m.stale, answered), WithinDeltaRatio: ratio(answered-m.late, answered)},
			Updates:   Updates{Requested: 100, Committed: 100 - m.undone, InTimeRatio: ratio(100-m.undone, 100), DelayMeanMillis: new(0.0)},
		}
		if answered > 0 {
			r.Latency.Mean = &m.latency
		}
		runs = append(runs, r)
	}
	if len(runs) == 1 {
		runs = append(runs, runs[0])
	}
	return contender(name, runs, runs, Metrics())
}

const none, bounded, strong = consistency.PromiseNone, consistency.PromiseDelta, consistency.PromiseStrong

var (
	delta = consistency.Requirement{Level: consistency.Delta, Delta: time.Second, Probability: 1}
	field = []Contender{
		scored("mute", strong, made{failed: 1000}),
		scored("loose", none, made{bytes: 10, latency: 5, stale: 300, late: 100}),
		scored("lucky", none, made{bytes: 50, latency: 20, stale: 50}),
		scored("slow", bounded, made{bytes: 400, latency: 90, failed: 8, stale: 60}),
		scored("fresh", strong, made{bytes: 300, latency: 30}),
		scored("patchy", bounded, made{bytes: 20, latency: 10, failed: 100, stale: 50}),
		scored("thrifty", bounded, made{bytes: 100, latency: 40, failed: 5, stale: 50}),
	}
)

// ranked returns the ranking, and the advice. After a name, + is promised, ? kept without a promise, and * unbeaten.
func ranked(required consistency.Requirement, schemes ...Contender) (ranking, advice string) {
	c := Comparison{Seeds: make([]int64, len(schemes[0].Runs)), Schemes: schemes, Ranking: rank(schemes, required)}
	var words []string
	for _, s := range c.Ranking {
		word := s.rankCell() + ":" + s.Scheme + [...]string{promises: "+", happensToKeep: "?", breaks: ""}[s.class()]
		if s.Unbeaten {
			word += "*"
		}
		words = append(words, word)
	}
	return strings.Join(words, " "), strings.Join(c.advice(), "\n")
}

func TestRankingPutsWhatCanBeReliedOnFirst(t *testing.T) {
	mostly := consistency.Requirement{Level: consistency.Delta, Delta: time.Second, Probability: 0.9}
	for required, want := range map[consistency.Requirement]string{
		delta:                       "1:thrifty+ 2:fresh+* 3:slow+ 4:patchy+ 5:mute+ 6:lucky?* 7:loose*",
		mostly:                      "1:thrifty+ 2:fresh+* 3:slow+ 4:patchy+ 5:mute+ 6:loose?* 7:lucky?*",
		{Level: consistency.Strong}: "1:fresh+* 2:mute+ 3:loose* 4:lucky* 5:thrifty 6:slow 7:patchy",
		{Level: consistency.Weak}:   "1:loose+* 2:lucky+* 3:thrifty+ 4:fresh+* 5:slow+ 6:patchy+ 7:mute+",
	} {
		if got, _ := ranked(required, field...); got != want {
			t.Errorf("%+v ranks %s, want %s", required, got, want)
		}
	}
	if slow := rank(field, delta)[2]; !slices.Equal(slow.BeatenBy, []string{"thrifty", "fresh", "lucky"}) {
		t.Errorf("got %+v", slow)
	}
}

func TestAdviceNamesTheFirstAndWhatItGivesUp(t *testing.T) {
	_, advice := ranked(delta, field...)
	for _, want := range []string{"Choose thrifty.", "lower latency than thrifty: fresh.", "more answers than thrifty: fresh.", "without a promise: lucky."} {
		if !strings.Contains(advice, want) {
			t.Errorf("no %q in\n%s", want, advice)
		}
	}
}

func TestSchemeThatLeavesWorkUndoneIsNeverOffered(t *testing.T) {
	sound := scored("sound", strong, made{bytes: 100, latency: 50, failed: 180})
	for name, c := range map[string]struct {
		idle Contender
		want string
	}{
		"few commits":             {scored("idle", strong, made{bytes: 1, latency: 1, failed: 180, undone: 91}), "1:sound+* 2:idle+"},
		"few answers":             {scored("idle", strong, made{bytes: 1, latency: 1, failed: 930}), "1:sound+* 2:idle+"},
		"few answers, no promise": {scored("idle", none, made{bytes: 1, latency: 1, failed: 930}), "1:sound+* 2:idle?"},
	} {
		if got, advice := ranked(delta, c.idle, sound); got != c.want || strings.Contains(advice, "idle") || !strings.Contains(advice, "Choose sound.") {
			t.Errorf("%s: ranks %s, want %s, and advises\n%s", name, got, c.want, advice)
		}
	}
	_, advice := ranked(delta, sound, scored("idle", strong, made{bytes: 1, latency: 1, undone: 91}))
	if !strings.Contains(advice, "none is recommended") {
		t.Errorf("where one fails queries and the other updates, it advises\n%s", advice)
	}
}

func TestSchemesThatTheSeedsCannotTellApartShareTheirRanks(t *testing.T) {
	a := scored("a", bounded, made{bytes: 100}, made{bytes: 200}, made{bytes: 300})
	b := scored("b", bounded, made{bytes: 90}, made{bytes: 230}, made{bytes: 290})
	// It sends more on every seed, though less than the seeds differ. Its one failure less is chance.
	dearer := scored("dearer", bounded, made{bytes: 200}, made{bytes: 305}, made{bytes: 400})
	a.Runs[0].Queries.SuccessRatio = new(0.999)
	// It answers 1.3% less by the means, all on one seed.
	unlucky := scored("unlucky", bounded, made{bytes: 100}, made{bytes: 210, failed: 40}, made{bytes: 280})

	got, advice := ranked(delta, dearer, unlucky, b, a)

	if want := "1-3:a+ 1-3:b+ 1-4:unlucky+ 3-4:dearer+"; got != want {
		t.Errorf("ranks %s, want %s", got, want)
	}
	if strings.Contains(advice, "Choose") || !strings.Contains(advice, "cannot tell apart the traffic of a, b:") || !strings.Contains(advice, "undone: unlucky.") {
		t.Errorf("the advice is\n%s", advice)
	}
	ranking := rank([]Contender{a, b, dearer}, delta)
	if !slices.Equal(ranking[0].TiedWith, []string{"b"}) || len(ranking[1].BeatenBy) > 0 || !slices.Equal(ranking[2].BeatenBy, []string{"a", "b"}) {
		t.Errorf("got %+v", ranking)
	}
}

func TestAdviceNamesABetterSchemeThatChanceMayHaveRuledOut(t *testing.T) {
	cheap := scored("cheap", bounded, made{bytes: 100, stale: 370}, made{bytes: 100, stale: 370})
	fresher := scored("fresher", bounded, made{bytes: 200, stale: 110}, made{bytes: 200, stale: 110})
	// It answers 1.5% less by the means, all on one seed.
	fresh := scored("fresh", strong, made{bytes: 300}, made{bytes: 300, failed: 30})
	idle := scored("idle", strong, made{bytes: 300, failed: 30}, made{bytes: 300, failed: 30})

	_, advice := ranked(delta, cheap, fresher, fresh, idle)

	for _, want := range []string{"stale answers than cheap: fresher.", "stale answers than cheap, if more seeds show that they do the work: fresh."} {
		if !strings.Contains(advice, want) {
			t.Errorf("no %q in\n%s", want, advice)
		}
	}
}

func TestSchemeThatBreaksTheRequirementBeatsNoneThatKeepsIt(t *testing.T) {
	sound := scored("sound", bounded, made{bytes: 100, stale: 50})
	tooStale := scored("too-stale", none, made{bytes: 10, stale: 5, late: 5})
	if first := rank([]Contender{sound, tooStale}, delta)[0]; first.Scheme != "sound" || len(first.BeatenBy) > 0 || !first.Unbeaten {
		t.Errorf("got %+v", first)
	}
}

func TestOneSeedRanksAndRecommendsNothing(t *testing.T) {
	cheap, dear := scored("cheap", bounded, made{bytes: 1}), scored("dear", bounded, made{bytes: 900})
	cheap.Runs, dear.Runs = cheap.Runs[:1], dear.Runs[:1]
	if got, advice := ranked(delta, dear, cheap); got != "1-2:cheap+ 1-2:dear+" || !strings.Contains(advice, "no advice") {
		t.Errorf("ranks %s, and advises\n%s", got, advice)
	}
}

func TestDifferenceIsNoVerdictForTheSideThatLeavesOutMore(t *testing.T) {
	base := scored("base", strong, made{latency: 50})
	c := Comparison{Seeds: []int64{1, 2}, Chosen: []string{latencyKey}, Schemes: []Contender{base}}
	for _, latency := range []float64{10, 90} {
		runs := scored("", strong, made{latency: latency, failed: 300}).Runs
		c.Schemes = append(c.Schemes, contender("patchy", runs, base.Runs, Metrics()))
	}
	if want := "-40.0 ± 0.0 (no verdict: 30.0% left out, against 0.0%)   +40.0 ± 0.0 *\n"; !strings.Contains(c.String(), want) {
		t.Errorf("no %q in\n%s", want, &c)
	}
}

func TestMeanThatRoundsToZeroHasNoSign(t *testing.T) {
	e := Estimate{N: 2, Mean: new(-0.02), Low: new(-33.02), High: new(32.98)}
	if got := e.cell(1, 3, "+"); got != "0 ± 33 (1 of 3 runs had no value)" {
		t.Errorf("got %s", got)
	}
}

func TestAllIsEverySchemeOnceWithTheListedOnesInTheirPlace(t *testing.T) {
	s, err := Load("")
	if err != nil {
		t.Fatal(err)
	}
	for listed, want := range map[string]string{"all": "[appc cbcct]", "ttl,ALL": "[ttl appc]"} {
		got, ranked := s.spellOutAll(strings.Split(listed, ","))
		if !ranked || len(got) != len(s.Schemes()) || fmt.Sprint(got[:2]) != want {
			t.Errorf("%s gives %v", listed, got)
		}
	}
}
