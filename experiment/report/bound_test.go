package report

import (
	"slices"
	"testing"
)

func TestHitsAreDrawnBelowBeladysBound(t *testing.T) {
	results := swept(t, []string{"scheme=onpath"}, []string{"measure.belady=true"}, []string{"groups=[{name: g, count: 3}]"},
		[]string{"cache.policy", "lru", "fifo"}, []string{"cache.items", "1", "2", "4"})
	views := must(New(t.Context(), results)).page.Views
	v := views[slices.IndexFunc(views, func(v *view) bool { return v.horizontal.Label == "Cache size (items)" })]
	for _, name := range []string{"queries.hit_ratio", "by_group.g.served_ratio"} {
		series := v.Means[slices.IndexFunc(v.Means, func(f figure) bool { return f.Name == name })].Chart.Series
		if len(series) != 3 || series[2].Name != "Belady's bound" {
			t.Fatalf("%s has the lines %+v", name, series)
		}
		for i, bound := range series[2].Points {
			if !(bound.Y.Mean > max(series[0].Points[i].Y.Mean, series[1].Points[i].Y.Mean)) {
				t.Errorf("%s: the bound at %v items is only %v", name, bound.X.Mean, bound.Y.Mean)
			}
		}
	}
}
