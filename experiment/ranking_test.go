package experiment

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/consistency"
)

// scored is a scheme with two equal runs of 1,000 queries, of whose answers some are stale, and some of those beyond δ.
func scored(name string, promise consistency.Promise, bytes int64, latency float64, answered, stale, late int) Contender {
	r := &Result{
		Queries: Queries{Answered: answered, SuccessRatio: ratio(answered, 1000)}, Network: Network{Bytes: bytes},
		Staleness: Staleness{Promise: promise, StaleAnswers: stale, StaleRatio: ratio(stale, answered), WithinDeltaRatio: ratio(answered-late, answered)},
	}
	if answered > 0 {
		r.Latency.Mean = &latency
	}
	runs := []*Result{r, r}
	return contender(name, runs, runs, Metrics())
}

var field = []Contender{
	scored("mute", consistency.PromiseStrong, 0, 0, 0, 0, 0),
	scored("loose", consistency.PromiseNone, 10, 5, 1000, 300, 100),
	scored("lucky", consistency.PromiseNone, 50, 20, 1000, 50, 0),
	scored("slow", consistency.PromiseDelta, 400, 90, 992, 60, 0),
	scored("fresh", consistency.PromiseStrong, 300, 30, 1000, 0, 0),
	scored("patchy", consistency.PromiseDelta, 20, 50, 900, 50, 0),
	scored("thrifty", consistency.PromiseDelta, 100, 40, 995, 50, 0),
}

func TestRankingPutsWhatCanBeReliedOnFirst(t *testing.T) {
	delta := consistency.Requirement{Level: consistency.Delta, Delta: time.Second, Probability: 1}
	mostly := consistency.Requirement{Level: consistency.Delta, Delta: time.Second, Probability: 0.9}
	// + is promised, ? kept without a promise, and * unbeaten.
	for required, want := range map[consistency.Requirement]string{
		delta:                       "thrifty+ fresh+* slow+ patchy+* mute+* lucky?* loose*",
		mostly:                      "thrifty+ fresh+* slow+ patchy+* mute+* loose?* lucky?*",
		{Level: consistency.Strong}: "fresh+* mute+* loose* lucky* thrifty slow patchy*",
		{Level: consistency.Weak}:   "loose+* lucky+* thrifty+ fresh+* slow+ patchy+* mute+*",
	} {
		var got []string
		for _, s := range rank(field, required) {
			mark := [...]string{promises: "+", happensToKeep: "?", breaks: ""}[s.class()]
			if s.Unbeaten {
				mark += "*"
			}
			got = append(got, s.Scheme+mark)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%+v ranks %v, want %s", required, got, want)
		}
	}
}

func TestAdviceNamesTheFirstAndWhatItGivesUp(t *testing.T) {
	c := Comparison{Seeds: []int64{1, 2}, Schemes: field, Ranking: rank(field, consistency.Requirement{Level: consistency.Delta, Probability: 1})}
	advice := strings.Join(c.advice(), "\n")
	for _, want := range []string{"Choose thrifty.", "lowest latency: fresh (", "most answers: fresh (", "without a promise: lucky ("} {
		if !strings.Contains(advice, want) {
			t.Errorf("no %q in\n%s", want, advice)
		}
	}
	if beatenBy := c.Ranking[2].BeatenBy; !slices.Equal(beatenBy, []string{"thrifty", "fresh", "lucky"}) || strings.Contains(advice, "do not tell") {
		t.Errorf("%s is beaten by %v, and the advice is\n%s", c.Ranking[2].Scheme, beatenBy, advice)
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
