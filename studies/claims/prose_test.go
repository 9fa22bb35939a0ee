package main

import (
	"math"
	"strings"
	"testing"
	"text/template"

	"github.com/hopcache/hopcache/experiment"
)

// madeUp returns a page with one claim, of less delay than a rival's 100 ms.
func madeUp() *page {
	tried, runs := &trial{preset: "made-up"}, map[cell][]*experiment.Result{}
	for _, c := range []struct {
		condition string
		delays    []float64
	}{
		{"stated", []float64{40, 40}},
		{olsr.name, []float64{1200, 1200}},
		{fading.name, []float64{39, 41}},
		{"noisy rise", []float64{159, 161}},
		{noRetries.name, []float64{70, 70}},
	} {
		tried.conditions = append(tried.conditions, condition{name: c.condition})
		runs[cell{tried, c.condition, "new"}] = withDelays(c.delays...)
		runs[cell{tried, c.condition, "old"}] = withDelays(100, 100)
	}
	runs[cell{tried, "stated", "old"}][0].Staleness.Violations = 1
	together := tried.between("new", "old", "together", "stated", olsr.name)
	c := claim{ID: "c", Text: "New is faster", measures: []measure{{latency, lower}}}
	c.contrasts = append([]contrast{together}, tried.each("new", "old")...)
	return &page{evidence: &evidence{seeds: 2, runs: runs}, Claims: []claim{c}}
}

func TestASentenceIsDoubtedUnlessTheResultsBearItOut(t *testing.T) {
	const doubted = "doubted"
	for action, want := range map[string]string{
		`(.In "c" "stated").Lower "delay"`:            "60%",
		`(.In "c" "stated").Higher "delay"`:           doubted,
		`(.In "c" "stated").Level "delay"`:            doubted,
		`(.In "c" "stated").Saves "delay" 59`:         "60%",
		`(.In "c" "stated").Saves "delay" 61`:         doubted,
		`(.In "c" "stated").Marked "delay" "✓"`:       "−60 ± 0%",
		`(.In "c" "stated").Marked "delay" "?"`:       doubted,
		`(.In "c" "OLSR").Higher "delay"`:             "1100%",
		`(.In "c" "OLSR").Lower "delay"`:              doubted,
		`(.In "c" "fading").Lower "delay"`:            doubted,
		`(.In "c" "fading").Saves "delay" 10`:         doubted,
		`(.In "c" "fading").Level "delay"`:            "",
		`(.In "c" "noisy rise").Higher "delay"`:       doubted,
		`(.In "c" "OLSR").Subject "latency_ms.mean"`:  "1,200",
		`(.In "c" "OLSR").Rival "latency_ms.mean"`:    "100",
		`(.In "c" "OLSR").Rival "counters.elektions"`: doubted,
		`.Kept "made-up" "new"`:                       "10",
		`.Kept "made-up" "old"`:                       doubted,
		`.Kept "made-up" "other"`:                     doubted,
	} {
		var text strings.Builder
		p := madeUp()
		err := template.Must(template.New("").Parse("{{"+action+"}}")).Execute(&text, p)
		got := text.String()
		if p.doubts != nil {
			got = doubted
		}
		if err != nil || got != want {
			t.Errorf("%s gives %q, want %q: %v", action, got, want, err)
		}
	}
}

func TestVariationsAreSetAgainstTheConditionThatTheyVary(t *testing.T) {
	p := madeUp()
	for _, want := range []string{
		"| fading | 1 | 0 | 0 |\n| OLSR | 1 | 0 | 1 |\n| no retries | 1 | 1 | 0 |",
		"|\n| fading | New is faster | ✓ delay −60% | ? delay −60% |\n| OLSR | New is faster | ✓ delay −60% | ✗ delay +1100% |",
	} {
		if !strings.HasSuffix(p.Survival(), want) && !strings.HasSuffix(p.Changes(), want) {
			t.Errorf("no table ends in\n%s\n\n%s\n\n%s", want, p.Survival(), p.Changes())
		}
	}
}

func TestAFigureHasPlainIntervals(t *testing.T) {
	p := madeUp()
	f := figure{
		trial: p.Claims[0].contrasts[0].subject[0].trial, metric: latency,
		schemes: []string{"old", "new"}, conditions: []string{"stated", fading.name}, places: []float64{5, 20},
	}
	// The standard error of 39 and 41 is 1, and Student's table has 12.706 for one degree of freedom.
	got := f.draw(p.evidence).Series[1].Points[1]
	if got.X.Mean != 20 || got.Y.Mean != 40 || math.Abs(got.Y.Margin-12.706) > 0.001 {
		t.Errorf("got %+v", got)
	}
}
