package report

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/internal/schema"
)

func TestReportAndSummarySayWhatAMeanLeavesOut(t *testing.T) {
	results := swept(t, []string{"scheme", "lease", "none"}, []string{"lease.duration", "240s"}, []string{"workload.update_interval", "5s"},
		[]string{"faults", "[{kind: crash, at: 8s, nodes: [3]}]"})
	var updates schema.Cases
	for _, run := range must(results.Runs(results.Cells()[0])) {
		u := run.Result.Updates
		updates = updates.Plus(schema.Cases{LeftOut: u.Requested - u.Committed, All: u.Requested})
	}
	r := must(New(t.Context(), results))
	delays := chartOf(t, r.page.Views[0].Means, "updates.delay_mean_ms")
	var page, numbers, summary bytes.Buffer
	if r.WriteHTML(&page) != nil || delays.WriteCSV(&numbers) != nil || results.ExportSummary(t.Context(), &summary) != nil || updates.LeftOut == 0 {
		t.Fatalf("nothing was written, or %s updates were left out", updates)
	}

	for _, c := range []struct{ text, want string }{
		{page.String(), "<small>" + updates.String() + " left out</small>"},
		{delays.Caption, "Leaves out uncommitted updates: up to " + shareText(updates.Share())},
		{delays.Series[0].Points[0].Label, shareText(updates.Share())},
		{chartOf(t, r.page.Views[0].Costs, "staleness-network.bytes").Caption, "Leaves out failed queries"},
		{numbers.String(), fmt.Sprintf(",%d,%d\n", updates.LeftOut, updates.All)},
		{strings.Join(r.Notices(), "\n"), "are left out of: Update delay (ms)."},
	} {
		if !strings.Contains(c.text, c.want) {
			t.Errorf("no %q in %.300s", c.want, c.text)
		}
	}
	rows := must(csv.NewReader(&summary).ReadAll())
	column := slices.Index(rows[0], "updates.delay_mean_ms.left_out")
	if column < 0 || rows[1][column]+" of "+rows[1][column+1] != updates.String() || rows[2][column] != "0" {
		t.Errorf("the summary lacks %s in column %d: %v", updates, column, rows)
	}
}

// overallOf returns the cell of a line that differs from its baseline by so much at each point, and leaves out these cases at the first.
func overallOf(key string, leftOut schema.Cases, differences ...float64) cell {
	v := &view{x: &axis{}, metrics: must(experiment.ParseMetrics(key))}
	var own, base line
	for i, d := range differences {
		own.points = append(own.points, pointOf(map[int64]float64{1: 10 + d, 2: 10.01 + d, 3: 9.99 + d}))
		base.points = append(base.points, pointOf(map[int64]float64{1: 10, 2: 10, 3: 10}))
		v.order, v.x.Values = append(v.order, i), append(v.x.Values, fmt.Sprint(i))
	}
	own.points[0].cases = map[int]schema.Cases{0: leftOut}
	return v.overall([]line{own}, base).Rows[0][1]
}

func TestNoVerdictFromAMeanOverAnAxisOnWhichTheSignChanges(t *testing.T) {
	mixed := overallOf("network.bytes", schema.Cases{}, -1.2, 0.13, 0.28, 0.3)
	if mixed.Strong || mixed.Text != "changes sign" || len(mixed.Points) != 4 || mixed.Points[0].Text != "-1.200 ± 0.025" || !mixed.Points[1].Strong {
		t.Errorf("got %+v", mixed)
	}
	if saving := overallOf("network.bytes", schema.Cases{}, -1.2, 0, -0.3); !saving.Strong || saving.Points != nil {
		t.Errorf("a saving at every point gives %+v", saving)
	}
}

func TestNoVerdictForTheSideThatLeavesOutMore(t *testing.T) {
	third := schema.Cases{LeftOut: 1, All: 3}
	if faster := overallOf("updates.delay_mean_ms", third, -5, -1); faster.Strong || faster.Points[0].Strong || !faster.Points[1].Strong {
		t.Errorf("got %+v", faster)
	}
	for points, want := range map[float64]bool{-5: false, -40: true} {
		if got := overallOf("staleness.stale_ratio", third, points); got.Strong != want {
			t.Errorf("a third of the queries can explain 33 points of a share, but %v gives %+v", points, got)
		}
	}
	if slower := overallOf("updates.delay_mean_ms", third, 5); !slower.Strong || !strings.Contains(slower.Aside, "33.3% left out, against 0%") {
		t.Errorf("one that is slower even so gives %+v", slower)
	}
}

func TestReportOpensOnNumbersAndSpellsThemAsAScenarioDoes(t *testing.T) {
	results := swept(t, []string{"groups=[{name: rsu, count: 2}]"}, []string{"cache.policy", "lru", "lfu"}, []string{"groups.rsu.cache.size", "5KB", "20KB"})
	want := []string{
		"groups.rsu.cache.size (kB) []: cache.policy=lru | cache.policy=lfu",
		"cache.policy []: groups.rsu.cache.size=5KB | groups.rsu.cache.size=20KB",
	}
	if got := outline(must(New(t.Context(), results))); !slices.Equal(got, want) {
		t.Errorf("the views are\n%q, want\n%q", got, want)
	}
	for _, size := range []string{"5000", "5KB"} {
		must(New(t.Context(), results, WithName("groups.rsu.cache.size="+size, "small"), WithBaseline("groups.rsu.cache.size="+size)))
		if got := must(New(t.Context(), results, WithValue("groups.rsu.cache.size", size))).page.Subtitle; got != "6 runs of 2 scenarios" {
			t.Errorf("%s keeps %s", size, got)
		}
	}
	if got := estimateOf([]float64{-10.2, 10}).text("+"); got != "0 ± 128" {
		t.Errorf("a mean that rounds to 0 reads %q", got)
	}
}

func TestCurveOfStaleAnswersSaysWhatItLeavesOut(t *testing.T) {
	v := must(New(t.Context(), dying(t))).page.Views[0]
	// With 5 J all but the source die, and every later query fails.
	for name, want := range map[string]bool{"time-stale-3-5j": true, "time-success-3-5j": false} {
		caption := chartOf(t, v.Curves, name).Caption
		if strings.Contains(caption, "Leaves out failed queries: up to 100% at a point") != want {
			t.Errorf("%s has the caption %q", name, caption)
		}
	}
}
