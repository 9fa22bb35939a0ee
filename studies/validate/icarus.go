package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/studies/internal/markdown"
)

// strategies has the keys for those of Icarus. Its others have none, and are left out.
var strategies = map[string][]string{
	"NO_CACHE":       {"scheme=none"},
	"EDGE":           {"onpath.reach=1"},
	"LCE":            {},
	"LCD":            {"cache.admission=lcd"},
	"RAND_BERNOULLI": {"cache.admission=chance", "cache.chance.p=0.2"},
	"PROB_CACHE":     {"cache.admission=probcache"},
}

// randomSeeds is how often we run a strategy that has more than one row.
const randomSeeds = 5

// icarus compares the caches with that simulator's, on the cases of a folder.
type icarus struct {
	folder   string
	settings []string
}

// counts has one figure for each seed.
type counts []float64

func (c counts) mean() (mean float64) {
	for _, value := range c {
		mean += value
	}
	return mean / float64(len(c))
}

func (c counts) spread() float64 { return slices.Max(c) - slices.Min(c) }

// judge allows the wider spread of the two programs, since three seeds may lie close by chance. Without randomness that is 0.
func judge(what string, theirs, ours counts) (cell string, miss error) {
	cell = fmt.Sprintf("%.0f / %.0f", theirs.mean(), ours.mean())
	allowed := max(theirs.spread(), ours.spread())
	if math.Abs(ours.mean()-theirs.mean()) > allowed {
		miss = fmt.Errorf("%s: %s differ by more than %.0f", what, cell, allowed)
	}
	return cell, miss
}

func (p icarus) validate(ctx context.Context, out io.Writer) error {
	networks, err := readRows(filepath.Join(p.folder, "results.csv"))
	if err != nil {
		return err
	}
	singles, err := readRows(filepath.Join(p.folder, "single-cache.csv"))
	if err != nil {
		return err
	}
	return errors.Join(p.compareNetworks(ctx, out, networks), p.compareSingles(ctx, out, singles))
}

// bySetting puts together the rows that differ only in their seed.
func bySetting(rows []row) (all [][]row) {
	for _, r := range rows {
		i := slices.IndexFunc(all, func(seeds []row) bool {
			return seeds[0]["case"] == r["case"] && seeds[0]["strategy"] == r["strategy"] && seeds[0]["policy"] == r["policy"]
		})
		if i >= 0 {
			all[i] = append(all[i], r)
		} else if strategies[r["strategy"]] != nil {
			all = append(all, []row{r})
		}
	}
	return all
}

func column(rows []row, name string) (values counts, err error) {
	for _, r := range rows {
		value, err := strconv.ParseFloat(r[name], 64)
		if err != nil {
			return nil, fmt.Errorf("%s: %s: %w", r["case"], name, err)
		}
		values = append(values, value)
	}
	return values, nil
}

func (p icarus) compareNetworks(ctx context.Context, out io.Writer, rows []row) error {
	fmt.Fprint(out, markdown.Heading("Case", "Strategy", "Policy", "Hits", "Link crossings"))
	var misses []error
	for _, seeds := range bySetting(rows) {
		r := seeds[0]
		name := r["case"] + " " + r["strategy"] + " " + r["policy"]
		theirHits, badHits := column(seeds, "cache_hits")
		theirCrossings, badCrossings := column(seeds, "link_crossings")
		hits, crossings, failure := p.runNetwork(ctx, r, len(seeds) > 1)
		if err := errors.Join(badHits, badCrossings, failure); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		hitsCell, hitsMiss := judge(name+": hits", theirHits, hits)
		crossingsCell, crossingsMiss := judge(name+": link crossings", theirCrossings, crossings)
		misses = append(misses, hitsMiss, crossingsMiss)
		fmt.Fprint(out, markdown.Row(r["case"], r["strategy"], r["policy"], hitsCell, crossingsCell))
	}
	return errors.Join(misses...)
}

func (p icarus) runNetwork(ctx context.Context, r row, isRandom bool) (hits, crossings counts, err error) {
	nodes, err := readRows(filepath.Join(p.folder, r["case"], "nodes.csv"))
	if err != nil {
		return nil, nil, err
	}
	var groups []string
	for _, n := range nodes {
		groups = append(groups, fmt.Sprintf("{name: n%s, at: [[%s, %s]], cache.items: %s}", n["node"], n["x"], n["y"], n["cache_items"]))
	}
	keys := append([]string{"groups=[" + strings.Join(groups, ", ") + "]", "warmup=1000.5s", "cache.policy=" + r["policy"]}, strategies[r["strategy"]]...)
	seeds := 1
	if isRandom {
		seeds = randomSeeds
	}
	for seed := range seeds {
		result, err := p.run(ctx, r, append(keys, fmt.Sprint("seed=", seed+1))...)
		if err != nil {
			return nil, nil, err
		}
		hits = append(hits, float64(result.Queries.From.Peer))
		crossings = append(crossings, float64(result.Network.ControlTransmissions+result.Network.DataTransmissions))
	}
	return hits, crossings, nil
}

func (p icarus) compareSingles(ctx context.Context, out io.Writer, rows []row) error {
	fmt.Fprint(out, "\n", markdown.Heading("Case", "Policy", "Items in the one cache", "Hits"))
	var misses []error
	for _, r := range rows {
		name := r["case"] + " " + r["policy"] + " " + r["cache_items"]
		theirs, badHits := column([]row{r}, "hits")
		ours, failure := p.runSingle(ctx, r)
		if err := errors.Join(badHits, failure); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		cell, miss := judge(name+": hits", theirs, counts{float64(ours)})
		misses = append(misses, miss)
		fmt.Fprint(out, markdown.Row(r["case"], r["policy"], r["cache_items"], cell))
	}
	return errors.Join(misses...)
}

// runSingle gives all requests to one node beside the source.
func (p icarus) runSingle(ctx context.Context, r row) (hits int, err error) {
	keys := []string{"groups=[{name: both, at: [[0, 0], [100, 0]]}]", "cache.items=" + r["cache_items"], "measure.belady=true"}
	if r["policy"] != "MIN" {
		keys = append(keys, "cache.policy="+r["policy"])
	}
	result, err := p.run(ctx, r, keys...)
	switch {
	case err != nil:
		return 0, err
	case r["policy"] == "MIN":
		return *result.ByGroup["both"].BeladyHits, nil
	}
	return result.Queries.From.Local, nil
}

// run replays a case's requests on a network in which nothing is lost, and nothing expires.
func (p icarus) run(ctx context.Context, r row, keys ...string) (*experiment.Result, error) {
	common := []string{
		"scheme=onpath", "onpath.lifetime=2h", "duration=6001s", "radio.model=ideal", "routing=ideal", "energy.initial=1000kJ",
		"workload.file=" + filepath.Join(p.folder, r["case"], "requests.csv"), "workload.start=0",
	}
	return simulate(ctx, common, keys, p.settings)
}
