package report

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/view/chart"
)

func labelsOf(c *chart.Chart) string {
	var labels []string
	for _, s := range c.Series {
		for _, p := range s.Points {
			if p.Label != "" {
				labels = append(labels, p.Label)
			}
		}
	}
	return strings.Join(labels, "|")
}

func TestCostLabelsItsPointsAsFullyAsTheirNumberAllows(t *testing.T) {
	two, five := []string{"scheme", "none", "ttl"}, []string{"scheme", "none", "ttl", "poll", "ttr", "lease"}
	for _, c := range []struct {
		vary   [][]string
		want   string
		legend bool
	}{
		{[][]string{two}, "none|ttl", false},
		{[][]string{two, {"nodes", "3", "2"}}, "2|3|2|3", true},
		{[][]string{two, {"ttl.lifetime", "1s", "2s"}}, "none|ttl (1)|ttl (2)", false},
		{[][]string{five, {"nodes", "6", "2", "3", "4", "5"}}, "none (6)|ttl (6)|poll (6)|ttr (6)|lease (6)", false},
		{[][]string{five, {"mobility.speed", "1..2", "1..3", "1..4", "1..5", "1..6"}}, strings.Repeat("|1|2|3|4|5", 5)[1:], true},
	} {
		cost := must(New(t.Context(), swept(t, c.vary...))).page.Views[0].Costs[0].Chart
		if got := labelsOf(cost); got != c.want || cost.NoLegend == c.legend {
			t.Errorf("%v gives %s, want %s; NoLegend is %v", c.vary, got, c.want, cost.NoLegend)
		}
	}
}

func TestOnlyPointsThatDifferInNumbersAloneAreJoined(t *testing.T) {
	for _, c := range []struct {
		points [][]string
		// categories is empty for points that are joined.
		categories string
	}{
		{[][]string{{"nodes=3", "cache.size=900B", "radio.range=200"}, {"nodes=4", "radio.range=400.5", "cache.size=2KB"}}, ""},
		{[][]string{{"nodes=3"}, {"nodes=4", "radio.range=200"}}, "3|4, radio.range=200"},
		{[][]string{{"nodes=3", "cache.policy=lru"}, {"nodes=4", "cache.policy=lfu"}}, "3, cache.policy=lru|4, cache.policy=lfu"},
		{[][]string{{"nodes=3"}, {"radio.range=200"}}, "nodes=3|radio.range=200"},
	} {
		e, path := must(sweep.Load("")), filepath.Join(t.TempDir(), "study.db")
		err := errors.Join(e.Set(append(small, "scheme=ttl")...), e.Set("nodes=2"), e.SetPoints(c.points...))
		if err != nil {
			t.Fatal(err)
		}
		must(sweep.Run(t.Context(), e, path, sweep.WithJobs(1)))
		results := must(sweep.Open(path))
		v := must(New(t.Context(), results)).page.Views[0]
		_ = results.Close()

		if got := strings.Join(v.Means[0].Chart.X.Names, "|"); got != c.categories {
			t.Errorf("%v has the categories %q, want %q", c.points, got, c.categories)
		}
		// Only a series has a line of this width: once in the legend, and once through its points.
		lines := strings.Count(v.Costs[0].Chart.SVG(), `stroke-width="1.1"`)
		if joined := c.categories == ""; joined && lines != 2 || !joined && lines != 0 {
			t.Errorf("the costs of %v have %d lines", c.points, lines)
		}
	}
}
