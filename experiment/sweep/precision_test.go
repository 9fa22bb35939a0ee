package sweep_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/stats"
)

// precise has a calm point and a noisy one, each with two schemes.
func precise(t *testing.T, most int, goal string) *sweep.Experiment {
	t.Helper()
	e := study(t, nil, most, "workload.query_interval 1s 8s", "scheme none ttl")
	must(t, e.SetPrecision(goal))
	return e
}

const someQueries = "queries.issued=10%"

// samplesOf returns a figure by cell, then by seed.
func samplesOf(tb testing.TB, path, figure string) (all [][]float64) {
	tb.Helper()
	results := open(tb, path)
	for _, cell := range results.Cells() {
		runs, err := results.Runs(cell)
		must(tb, err)
		var values []float64
		for _, run := range runs {
			if value, has := run.Figures[figure]; has {
				values = append(values, value)
			}
		}
		all = append(all, values)
	}
	return all
}

func TestPrecisionGivesEachPointTheSeedsThatItNeeds(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.db")
	e := precise(t, 500, someQueries)
	progress, err := sweep.Run(t.Context(), e, path, sweep.WithJobs(3))
	must(t, err)
	cells, runs := samplesOf(t, path, "queries.issued"), 0
	for i, values := range cells {
		runs += len(values)
		if mean, margin := stats.Mean(values); margin > mean/10 {
			t.Errorf("cell %d has %v ± %v", i, mean, margin)
		}
	}
	// The queries are Poisson, with a mean of about 7 at the second point: ±10% needs some 55 seeds.
	if calm, noisy := len(cells[0]), len(cells[2]); calm != 20 || noisy < 30 || noisy > 150 {
		t.Errorf("the points have %d and %d seeds", calm, noisy)
	}
	results := open(t, path)
	lacking, _, err := results.Lacking()
	if err != nil || lacking+results.Missing+progress.Imprecise != 0 || progress.Total != runs || progress.Done != runs {
		t.Errorf("%d runs, %d lacking, %d missing, %+v, %v", runs, lacking, results.Missing, progress, err)
	}
	if again, err := sweep.Run(t.Context(), e, path); err != nil || again.Done != 0 || again.Earlier != runs {
		t.Errorf("a second sweep: %+v, %v", again, err)
	}

	s, err := experiment.Load("")
	must(t, err)
	must(t, errors.Join(s.Set(cheap...), s.Set("nodes=6", "workload.query_interval=8s")))
	c, err := experiment.Compare(t.Context(), s, []string{"none", "ttl"}, 500, experiment.WithPrecision(someQueries))
	must(t, err)
	if len(c.Seeds) != len(cells[2]) || c.Schemes[1].Metrics["queries.issued"].N != len(c.Seeds) || c.Imprecise != nil {
		t.Errorf("compare took %d seeds, and the sweep %d; it says %q", len(c.Seeds), len(cells[2]), c.Imprecise)
	}
}

func TestPrecisionKeepsSchemesPairedAndNamesWhatMisses(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.db")
	_, err := sweep.Run(t.Context(), study(t, nil, 23, "scheme none"), path)
	must(t, err)
	e := study(t, nil, 26, "scheme none ttl")
	var log strings.Builder
	for _, c := range []struct {
		goal            string
		seeds, warnings int
	}{{"queries.issued=90%", 23, 0}, {"queries.issued=0.01", 26, 2}} {
		must(t, e.SetPrecision(c.goal))
		progress, err := sweep.Run(t.Context(), e, path, sweep.WithLogger(zerolog.New(&log)))
		cells := samplesOf(t, path, "queries.issued")
		if err != nil || len(cells[0]) != c.seeds || len(cells[1]) != c.seeds || progress.Imprecise != c.warnings {
			t.Errorf("%s: %d and %d seeds, %+v, %v", c.goal, len(cells[0]), len(cells[1]), progress, err)
		}
	}
	matches(t, log.String(), `scheme=ttl misses the precision: queries.issued is ±\S+ after 26 seeds, not ±0.01; it needs about \d+ seeds`)
}

// Only ttl has hits, so none alone would stop at 20 seeds.
func TestTheNoisiestSchemeDecidesForAll(t *testing.T) {
	e, err := sweep.Load(written(t, "e.yaml", "points: [{scheme: none}, {scheme: ttl}]\nseeds: 24\nprecision: {queries: {hit_ratio: 0.0001}}"))
	must(t, err)
	must(t, errors.Join(e.Set(cheap...), e.Set("nodes=4", "workload.items=2", "workload.query_interval=1s")))
	if cells := samplesOf(t, swept(t, e), "queries.issued"); len(cells[0]) != 24 || len(cells[1]) != 24 {
		t.Errorf("%d and %d seeds", len(cells[0]), len(cells[1]))
	}
}

func TestBadPrecision(t *testing.T) {
	for text, want := range map[string]string{
		"precision: 5%":                      `e.yaml:1.*expected metrics with half-widths`,
		"precision: {network.byte: 5%}":      `unknown metric.*network.bytes`,
		"precision: {network.bytes: [1, 2]}": `expected a half-width above 0`,
	} {
		_, err := sweep.Load(written(t, "e.yaml", text))
		refused(t, err, want)
	}
	path := filepath.Join(t.TempDir(), "a.db")
	_, err := sweep.Run(t.Context(), precise(t, 1, someQueries), path)
	refused(t, err, "precision needs seeds")
	_, err = sweep.Run(t.Context(), precise(t, 50, someQueries), path, sweep.WithShard(1, 2))
	refused(t, err, "a shard cannot judge a precision")
}
