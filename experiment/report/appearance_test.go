package report

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/view/chart"
)

func TestLabelsNamesAndRangesReachEveryFigureOfTheirKey(t *testing.T) {
	const stale = "staleness.stale_ratio"
	results := swept(t, []string{"scheme", "none", "ttl"}, []string{"mobility.model", "static", "waypoint"})
	for _, baseline := range []string{"ttl", "TTL"} {
		v := must(New(t.Context(), results, WithBaseline(baseline), WithName("ttl", "TTL"), WithName("mobility.model=static", "At rest"),
			WithLabel(stale, "Old (%)"), WithLabel("mobility.model", "Movement"), WithRange(stale, 0, 50))).page.Views[0]
		means, difference := chartOf(t, v.Means, stale), chartOf(t, v.Differences, "difference-"+stale)
		cost := chartOf(t, v.Costs, "staleness-network.bytes")
		got := []string{
			means.Y.Label, means.X.Label, means.X.Names[0], means.Series[1].Name, difference.Y.Label, difference.Series[0].Name,
			cost.X.Label, cost.Series[0].Points[0].Label,
		}
		if want := []string{"Old (%)", "Movement", "At rest", "TTL", "Δ Old (points)", "none − TTL", "Old (%)", "At rest"}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
		if want := (chart.Range{High: 50}); *means.Y.Shown != want || *cost.X.Shown != want || difference.Y.Shown != nil {
			t.Errorf("the ranges are %v, %v and %v", means.Y.Shown, cost.X.Shown, difference.Y.Shown)
		}
	}
	for want, option := range map[string]Option{
		`did you mean "latency_ms.mean"`: WithLabel("latency_ms.men", "x"), "no axis shows": WithRange("time", 0, 1),
		"is empty": WithLabel(stale, " "), "not numbers": WithRange("mobility.model", 0, 1), "below its end": WithRange(stale, 5, 5),
		"from NaN": WithRange(stale, math.NaN(), 5), "too wide": WithRange(stale, 0, 1e300), "no line or category": WithName("tl", "x"),
		`would be called "none"`: WithName("ttl", "none"), `would be called "waypoint"`: WithName("mobility.model=static", "waypoint"),
	} {
		_, err := New(t.Context(), results, option)
		if _, bad := errors.AsType[*experiment.InputError](err); !bad || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want bad input that says %s", err, want)
		}
	}
}

func TestAxesKnowWhatTheirQuantityCanBe(t *testing.T) {
	v, none := must(New(t.Context(), dying(t))).page.Views[0], math.Inf(1)
	for name, want := range map[string]chart.Range{
		"queries.success_ratio": {High: 100}, "difference-queries.hit_ratio": {Low: -100, High: 100}, "energy.fairness": {High: 1},
		"latency_ms.mean": {High: none}, "time-success-3-5j": {High: 100}, "time-alive-3-5j": {High: 4}, "nodes-energy-3-5j": {High: none},
	} {
		if got := chartOf(t, v.figures(), name).Y.Possible; got == nil || *got != want {
			t.Errorf("%s can be %v, want %v", name, got, want)
		}
	}
	v.lines[0].points[0].bySeed[1][1] = -1
	if got := v.possible(1); got.Low != -none {
		t.Errorf("a metric that was below 0 can be %v", got)
	}
}
