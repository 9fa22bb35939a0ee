package experiment_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/sim"
)

// chain is a source, three caches of one item, and a client without a cache.
var chain = []string{"scheme=onpath", "onpath.lifetime=1h", "cache.items=1", "measure.nodes=true", "measure.belady=true", "workload.start=0",
	"groups=[{name: path, at: [[0, 0], [200, 0], [400, 0], [600, 0]], workload.query_interval: 0}, {name: client, at: [[800, 0]], cache.items: 0}]"}

// reads returns the settings under which a node asks for one item each second, named by a letter.
func reads(t *testing.T, node int, letters string) []string {
	t.Helper()
	text := "time,node,item\n"
	for i, letter := range letters {
		text += fmt.Sprintf("%d,%d,%c\n", i+1, node, letter)
	}
	return []string{input(t, "workload.file", text), fmt.Sprint("duration=", len(letters)+1)}
}

func servedBy(r *experiment.Result) (served []int) {
	for _, n := range r.ByNode {
		served = append(served, n.Served)
	}
	return served
}

func hasWarning(r *experiment.Result, part string) bool {
	return slices.ContainsFunc(r.Warnings, func(warning string) bool { return strings.Contains(warning, part) })
}

func TestOnPathPlacesCopiesAsTheRulesSay(t *testing.T) {
	for _, c := range []struct {
		setting, letters string
		served           []int
		lookups          int
	}{
		{"cache.admission=all", "aaaaa", []int{0, 0, 0, 4, 0}, 7},
		{"cache.admission=lcd", "aaaaa", []int{0, 1, 1, 2, 0}, 10},
		{"cache.admission=lcd", "aaabaa", []int{0, 1, 1, 2, 0}, 13},
		{"onpath.reach=1", "aabaa", []int{0, 0, 0, 2, 0}, 5},
	} {
		r := run(t, load(t, ideal, slices.Concat(chain, reads(t, 4, c.letters), []string{c.setting})...))
		path := r.ByGroup["path"]
		if got := servedBy(r); !slices.Equal(got, c.served) || path.Served != r.Queries.From.Peer || path.Lookups != c.lookups {
			t.Errorf("%s, %s: served %v of %d lookups for %d hits, want %v of %d", c.setting, c.letters, got, path.Lookups, r.Queries.From.Peer, c.served, c.lookups)
		}
	}
}

func TestBeladyBoundsEachCacheAndTheirPool(t *testing.T) {
	r := run(t, load(t, ideal, slices.Concat(chain, reads(t, 4, "abcdabcd"))...))
	if got := *r.ByNode[3].BeladyHits; got != 1 {
		t.Errorf("one place can have %d hits, want 1", got)
	}
	expectNear(t, "the bound of three places", *r.Queries.BeladyHitRatio, 3.0/8, 0)
}

func TestNoPolicyPassesBeladysBound(t *testing.T) {
	for seed := range 6 {
		rand, letters := sim.NewRand(1, "test", seed), ""
		for range 80 {
			letters += string(rune('a' + rand.IntN(1+rand.IntN(20))))
		}
		settings := slices.Concat(chain, reads(t, 4, letters), []string{fmt.Sprint("cache.items=", 1+seed%3), fmt.Sprint("warmup=", 14*seed)})
		for _, policy := range []string{"lru", "lfu", "fifo", "sieve", "s3-fifo", "gdsf", "random"} {
			rule := []string{"all", "lcd", "chance", "probcache"}[rand.IntN(4)]
			r := run(t, load(t, ideal, append(settings, "cache.policy="+policy, "cache.admission="+rule)...))
			passed := slices.ContainsFunc(r.ByNode, func(n experiment.NodeFigures) bool { return n.Served > *n.BeladyHits })
			if passed || *r.Queries.HitRatio > *r.Queries.BeladyHitRatio || hasWarning(r, "no bound") {
				t.Errorf("%s with %s passes the bound on %s: %v", policy, rule, letters, r.Warnings)
			}
		}
	}
}

func TestBeladyWarnsWhereItDoesNotApply(t *testing.T) {
	for setting, want := range map[string]string{
		"workload.item_size=100..900":   "the items differ in size",
		"workload.prefetch_interval=2s": "queries.belady_hit_ratio is no bound here",
		"cachedata.overhear=true":       "belady_hits is no bound here",
	} {
		r := run(t, load(t, ideal, "scheme=cachedata", "nodes=6", "area.width=300", "area.height=300", "workload.items=200", "cache.items=3",
			"measure.belady=true", "measure.nodes=true", setting))
		if !hasWarning(r, want) {
			t.Errorf("%s: the warnings are %q", setting, r.Warnings)
		}
	}
}

func TestAgeRunsFromTheCommitToTheAnswer(t *testing.T) {
	requests := input(t, "workload.file", "time,node,op,item\n2,1,read,a\n3,1,write,a\n6,1,read,a\n20,1,read,a\n")
	r := run(t, load(t, ideal, "scheme=ttl", "ttl.lifetime=10s", "nodes=2", "area.width=50", "area.height=50", "duration=21s",
		requests, "workload.start=0", "measure.age=true"))
	expectNear(t, "the mean age", *r.Age.MeanSeconds, (2+6+17)/3.0, 1e-3) // the second answer is stale
	expectNear(t, "the 95th percentile", *r.Age.P95Seconds, 17, 1e-3)
	expectNear(t, "the greatest age", *r.Age.MaxSeconds, 17, 1e-3)
}

func TestCacheSizesInItemsAndPercent(t *testing.T) {
	common := []string{"scheme=ttl", "nodes=3", "area.width=50", "area.height=50", "workload.items=50", "workload.query_interval=200ms", "duration=20s"}
	for _, same := range [][2]string{
		{"cache.items=4", "cache.size=2000B"},
		{"cache.percent=14", "cache.size=3500B"},
		{"cache.items=0", "cache.size=0"},
		{"cache.items=4 workload.item_size=100..300", "cache.size=800B workload.item_size=100..300"},
		{"cache.items=9 groups=[{name:\tg,count:\t2,cache.size:\t1000B}]", "groups=[{name:\tg,count:\t2,cache.percent:\t4}]"},
	} {
		a := run(t, load(t, ideal, append(common, strings.Split(same[0], " ")...)...))
		b := run(t, load(t, ideal, append(common, strings.Split(same[1], " ")...)...))
		if a.Fingerprint != b.Fingerprint || a.Fingerprint == run(t, load(t, ideal, common...)).Fingerprint {
			t.Errorf("%q and %q should give one run, and not the default's", same[0], same[1])
		}
	}
	r := run(t, load(t, ideal, "cache.percent=50", "duration=3s", input(t, "workload.file", "time,key,size\n0,a,100\n1,b,300\n2,c,800\n")))
	var printed struct{ Cache struct{ Size int } }
	if err := json.Unmarshal(r.Scenario, &printed); err != nil || printed.Cache.Size != 600 {
		t.Errorf("half of the file's items take %d B, want 600: %v", printed.Cache.Size, err)
	}
}

func TestDriftMovesTheFavouriteOfAllNodesAtOnce(t *testing.T) {
	_, lines := traced(t, load(t, ideal, "nodes=5", "scheme=none", "duration=50s", "workload.items=1000", "workload.zipf=100",
		"workload.query_interval=1s", "workload.drift.every=10s"))
	favourites := map[float64]int{}
	for _, l := range lines {
		if l.Ev != "query" {
			continue
		}
		period := math.Floor(l.T / 10)
		if item, known := favourites[period]; known && item != l.Item {
			t.Fatalf("at %v s the favourite is %d, and no longer %d", l.T, l.Item, item)
		}
		favourites[period] = l.Item
	}
	for period := 1.0; period < 5; period++ {
		if favourites[period] == favourites[period-1] || favourites[0] != 0 {
			t.Fatalf("the favourites are %v", favourites)
		}
	}
}
