package main

import (
	"testing"

	"github.com/hopcache/hopcache/experiment"
)

func TestVerdicts(t *testing.T) {
	// The differences of less have a standard error of 1/√3. With 3 degrees of freedom, t is 3.182 for
	// one comparison and 12.924 for fifty.
	rival := []float64{50, 150, 80, 120}
	less := []float64{46, 144, 76, 114}
	half := []float64{25, 75, 40, 60}
	for _, c := range []struct {
		measure        measure
		subject, rival []float64
		comparisons    int
		want           string
	}{
		{measure{latency, lower}, less, rival, 1, "95.0 against 100: −5.0 ± 1.8% ✓"},
		{measure{latency, lower}, less, rival, 50, "95.0 against 100: −5.0 ± 7.5% ?"},
		{measure{success, higher}, less, rival, 1, "95.0 against 100: −5.0 ± 1.8 points ✗"},
		{measure{latency, unclaimed}, less, rival, 1, "95.0 against 100: −5.0 ± 1.8%"},
		{measure{latency, hardlyHigher}, rival, rival, 1, "100 against 100: +0 ± 0% ✓"},
		{measure{latency, hardlyHigher}, rival, half, 1, "100 against 50.0: +100 ± 70% ✗"},
		{measure{latency, hardlyLower}, rival, rival, 1, "100 against 100: +0 ± 0% ✓"},
		{measure{latency, hardlyLower}, half, rival, 1, "50.0 against 100: −50 ± 35% ✗"},
		// The leads are all 10% of the rival's 100, so they are certain, though the differences are not.
		{measure{latency, hardlyHigher}, []float64{45, 155, 78, 122}, rival, 50, "100 against 100: +0 ± 28% ✓"},
		// Here the differences are certain, and the leads of −1, 9, 2 and 6 are not.
		{measure{latency, hardlyHigher}, []float64{56, 156, 86, 126}, rival, 1, "106 against 100: +6.0 ± 0% ?"},
		{measure{latency, lower}, rival, rival, 1, "100 against 100: +0 ± 0% ?"},
		{measure{halfDead, higher}, nil, rival, 1, "unknown in some runs"},
	} {
		got := compare(c.measure, c.subject, c.rival, c.comparisons).long()
		if got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestUpToIsTheGreatestGainAsAShare(t *testing.T) {
	tried := &trial{conditions: []condition{{name: "slow"}, {name: "quick"}}}
	e := &evidence{seeds: 2, runs: map[cell][]*experiment.Result{
		{tried, "slow", "new"}: withDelays(900, 900), {tried, "slow", "old"}: withDelays(1000, 1000),
		{tried, "quick", "new"}: withDelays(5, 5), {tried, "quick", "old"}: withDelays(10, 10),
	}}
	got := e.headline(claim{contrasts: tried.each("new", "old"), upTo: true}, measure{latency, lower}).short()
	if got != "✓ delay −50%" {
		t.Errorf("got %q, want the 5 ms of 10, not the 100 ms of 1,000", got)
	}
}

// withDelays returns runs that have no figure but their mean latency.
func withDelays(delays ...float64) (runs []*experiment.Result) {
	for _, delay := range delays {
		r := &experiment.Result{}
		r.Latency.Mean = &delay
		runs = append(runs, r)
	}
	return runs
}

func TestHeadlines(t *testing.T) {
	tried := &trial{conditions: []condition{{name: "stated"}, {name: "best"}, {name: "noisy"}}}
	e := &evidence{seeds: 2, runs: map[cell][]*experiment.Result{
		{tried, "stated", "new"}: withDelays(90, 90), {tried, "stated", "old"}: withDelays(100, 100),
		{tried, "best", "new"}: withDelays(50, 50), {tried, "best", "old"}: withDelays(100, 100),
		// Without the correction, this one would hold.
		{tried, "noisy", "new"}: withDelays(9, 11), {tried, "noisy", "old"}: withDelays(100, 100),
	}}
	over := func(conditions ...string) claim {
		return claim{contrasts: []contrast{tried.between("new", "old", "", conditions...)}}
	}
	for want, c := range map[string]claim{
		"✓ delay −10%": {contrasts: tried.each("new", "old")},
		"✓ delay −50%": {contrasts: tried.each("new", "old"), upTo: true},
		"✓ delay −30%": over("stated", "best"),
		"? delay −90%": over("noisy"),
	} {
		got := e.headline(c, measure{latency, lower}).short()
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}

	e.runs[cell{tried, "stated", "new"}][1].Latency.Mean = nil
	got := e.headline(over("stated"), measure{latency, lower})
	if got.verdict != noValue {
		t.Errorf("a run without a value gave %s", got.long())
	}
}

func TestComparisonsCountEveryInterval(t *testing.T) {
	c := claim{contrasts: make([]contrast, 3), measures: []measure{{latency, lower}, {success, unclaimed}, {fresh, hardlyLower}}}
	got := comparisons([]claim{c, c})
	if got != 2*3*4 {
		t.Errorf("got %d", got)
	}
}

func TestSharesOfFreshAnswersAndLateUpdates(t *testing.T) {
	r := &experiment.Result{}
	r.Staleness.StaleRatio = new(0.25)
	r.Counters = map[string]int{"copy_updates": 8, "copy_updates_within_100ms": 7}
	freshness, _ := fresh.of(r)
	late, _ := lateUpdates.of(r)
	if freshness != 75 || late != 12.5 {
		t.Errorf("got %v and %v", freshness, late)
	}
}
