package report

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/view/chart"
)

// dying has runs without a death at 20 J, some such at 13 to 23 J, and none at 5 J. A node idles at 1 W for 15 s.
func dying(t *testing.T) *sweep.Results {
	t.Helper()
	return swept(t, []string{"scheme", "none", "ttl"}, []string{"energy.initial", "20", "13..23", "5"},
		[]string{"energy.model", "states"}, []string{"energy.idle", "1"}, []string{"measure.every", "4s"}, []string{"measure.nodes", "true"})
}

func chartOf(t *testing.T, figures []figure, name string) *chart.Chart {
	t.Helper()
	i := slices.IndexFunc(figures, func(f figure) bool { return f.Name == name })
	if i < 0 {
		t.Fatalf("no figure is called %s", name)
	}
	return figures[i].Chart
}

func withoutDeath(t *testing.T, results *sweep.Results, cell int) (none int) {
	t.Helper()
	for _, run := range must(results.Runs(results.Cells()[cell])) {
		if run.Result.Energy.DeadNodes == 0 {
			none++
		}
	}
	return none
}

func TestMeanOfTheRunsThatHadADeathIsNotDrawnAsALifetime(t *testing.T) {
	results := dying(t)
	none := withoutDeath(t, results, 1)
	if none == 0 || none == 3 {
		t.Fatalf("%d of 3 runs have no death: choose other batteries", none)
	}
	r := must(New(t.Context(), results))
	v := r.page.Views[0]
	deaths := chartOf(t, v.Means, "energy.first_death_s").Series[0].Points
	if !math.IsNaN(deaths[0].Y.Mean) || !math.IsNaN(deaths[1].Y.Mean) || math.Abs(deaths[2].Y.Mean-5) > 0.01 {
		t.Errorf("the first deaths are drawn as %+v", deaths)
	}
	shares := chartOf(t, v.Means, "none-energy.first_death_s").Series[0].Points
	if shares[0].Y.Mean != 100 || shares[1].Y.Mean != 100*float64(none)/3 || shares[2].Y.Mean != 0 {
		t.Errorf("the shares without a death are %+v", shares)
	}
	if dead := chartOf(t, v.Means, "energy.dead_nodes").Series[0].Points[0]; dead.Y.Mean != 0 {
		t.Errorf("the runs before the first with a death have %+v dead nodes", dead)
	}
	var page bytes.Buffer
	if err := r.WriteHTML(&page); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{fmt.Sprintf("%d of 3 had none", none), "unknown <small>3 of 3 had none", fmt.Sprintf("First death (s): %d of the 18 runs", 6+2*none)} {
		if !strings.Contains(page.String(), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestSummaryCountsTheRunsThatHadNoDeath(t *testing.T) {
	results := dying(t)
	var text bytes.Buffer
	if err := results.ExportSummary(t.Context(), &text); err != nil {
		t.Fatal(err)
	}
	rows := must(csv.NewReader(&text).ReadAll())
	cell := func(row []string, name string) string { return row[slices.Index(rows[0], name)] }
	var got []string
	for _, row := range rows[1:] {
		if cell(row, "scheme") == "none" {
			got = append(got, cell(row, "energy.first_death_s.n")+"+"+cell(row, "energy.first_death_s.none"))
		}
	}
	none := withoutDeath(t, results, 1)
	slices.Sort(got)
	if want := []string{"0+3", fmt.Sprintf("%d+%d", 3-none, none), "3+0"}; !slices.Equal(got, want) || slices.Contains(rows[0], "series") {
		t.Errorf("the runs with and without a death are %v, want %v", got, want)
	}
}

func TestCurvesFollowTheRuns(t *testing.T) {
	v := must(New(t.Context(), dying(t))).page.Views[0]
	// With 5 J all but the source die at 5 s. The steps end at 4, 8, 12 and 15 s.
	for name, want := range map[string]string{"time-alive-3-5j": "4:4 8:1 12:1 15:1", "time-success-3-5j": "10:0 13.5:0", "nodes-energy-3-5j": "98:5 100:5"} {
		var got []string
		for _, p := range chartOf(t, v.Curves, name).Series[0].Points {
			got = append(got, fmt.Sprintf("%g:%g", p.X.Mean, p.Y.Mean))
		}
		if !strings.HasSuffix(strings.Join(got, " "), want) {
			t.Errorf("%s is %v, want it to end in %s", name, got, want)
		}
	}
}

func TestCurveLeavesOutWhatFewRunsHave(t *testing.T) {
	run := func(second experiment.Step) *experiment.Result {
		return &experiment.Result{Series: []experiment.Step{{Issued: 4, Answered: 3}, second}}
	}
	points := curves[0].mean([]*experiment.Result{run(experiment.Step{}), run(experiment.Step{Issued: 1, Answered: 1}), run(experiment.Step{})})
	if points[0].Y.Mean != 75 || !math.IsNaN(points[1].Y.Mean) {
		t.Errorf("got %+v", points)
	}
}

func TestChosenMetricsReplaceTheUsualOnes(t *testing.T) {
	results := swept(t, []string{"scheme", "none", "appc"})
	v := must(New(t.Context(), results, WithMetrics("counters.elections", "queries.issued"))).page.Views[0]
	elections := chartOf(t, v.Means, "counters.elections").Series
	if len(v.Means) != 2 || v.Costs != nil || elections[0].Points[0].Y.Mean != 0 || !(elections[1].Points[0].Y.Mean > 0) {
		t.Errorf("%d figures, of which the first has %+v", len(v.Means), elections)
	}
	for key, want := range map[string]string{
		"counters.electons": `did you mean "counters.elections"`, "availability.cut_off_issued": "needs measure.availability=true", "latency": "unknown metric",
	} {
		_, err := New(t.Context(), results, WithMetrics(key))
		if _, bad := errors.AsType[*experiment.InputError](err); !bad || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", key, err, want)
		}
	}
}

func TestNodeThatARunLacksHasNotOutlivedIt(t *testing.T) {
	run := sweep.Record{Result: &experiment.Result{ByNode: []experiment.NodeFigures{{}, {DeathSeconds: new(3.0)}}}}
	g := newSampler(must(experiment.ParseMetrics("by_node.0.death_s", "by_node.1.death_s", "by_node.2.death_s")))
	if got := fmt.Sprint(g.read(run).in(g.chosen)); got != "[+Inf 3 NaN]" {
		t.Errorf("got %s", got)
	}
}

func TestFigureThatABuildDidNotMeasureIsNeitherZeroNorUnreached(t *testing.T) {
	old := sweep.Record{Result: &experiment.Result{}, Figures: map[string]float64{"queries.issued": 0}}
	g := newSampler(must(experiment.ParseMetrics("queries.issued", "queries.left_out", "energy.half_dead_s")))
	if got := fmt.Sprint(g.read(old).in(g.chosen)); got != "[0 NaN NaN]" {
		t.Errorf("got %s", got)
	}
}

func TestNameThatARunLacksCountsZero(t *testing.T) {
	wired := sweep.Record{Result: &experiment.Result{Backhaul: &experiment.Backhaul{}}}
	g := newSampler(must(experiment.ParseMetrics(
		"backhaul.by_message.Hello", "network.by_message.Hello", "network.drops.no_route", "counters.merges", "values.wait.n", "values.wait.mean")))
	if got := fmt.Sprint(g.read(wired).in(g.chosen)); got != "[0 0 0 0 0 NaN]" {
		t.Errorf("behind access points, got %s", got)
	}
	if got := fmt.Sprint(g.read(sweep.Record{Result: &experiment.Result{}}).in(g.chosen)); got != "[NaN 0 0 0 0 NaN]" {
		t.Errorf("without them, got %s", got)
	}
}
