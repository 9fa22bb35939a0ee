package experiment_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/run/scenario"
)

var crowd = []string{"nodes=8", "area.width=400", "area.height=400", "duration=20s", "workload.query_interval=1s"}

func logOfRun(t *testing.T, s *experiment.Scenario) (*experiment.Result, string) {
	t.Helper()
	var log bytes.Buffer
	result, err := experiment.Run(t.Context(), s, experiment.WithLogger(zerolog.New(&log).Level(zerolog.WarnLevel)))
	if err != nil {
		t.Fatal(err)
	}
	return result, log.String()
}

// The last setting of each case is the key. A warning is true only if the run is the same without it.
func TestKeyWithoutEffectGetsAWarningThatIsTrue(t *testing.T) {
	const cars = `groups=[{"name":"cars","count":5,"cache.size":"1KB"},{"name":"rsu","count":3}] `
	for sets, reason := range map[string]string{
		"cache.policy=lfu":                                                                "no cache ever filled",
		"scheme=ripple cache.policy=random":                                               "no cache ever filled",
		"scheme=cachedata cache.size=10KB":                                                "no cache ever filled",
		"churn.up=5s churn.down=1s cache.size=2GB":                                        "no cache ever filled",
		"variants={\"v\":{\"scheme\":ttl}} scheme=v v.cache.policy=lfu":                   "no cache ever filled",
		cars + "groups.rsu.cache.policy=lfu":                                              "no cache ever filled",
		"cache.size=0 cache.policy=lfu":                                                   "cache.size is 0",
		"workload.items=1 workload.zipf=2":                                                "workload.items is 1",
		"workload.update_interval=1e7 appc.notify=all":                                    "no item was updated",
		"workload.update_interval=0 scheme=gwsp gwsp.threshold=0":                         "no item was updated",
		"appc.ttl_max=1h":                                                                 "consistency.delta already bounds",
		"consistency.level=strong appc.update_delay=1ms":                                  "level strong waits",
		"scheme=fcpp fcpp.max_lease=1s":                                                   "δ bounds the lease",
		"scheme=ripple ripple.lease=1s":                                                   "consistency.level is delta",
		"scheme=ripple consistency.level=strong ripple.eager=true":                        "consistency.level is strong",
		"scheme=rsip rsip.register=never rsip.interest=1s":                                "rsip.register is never",
		"scheme=ssum ssum.suspend=0 ssum.resume=0":                                        "ssum.suspend is 0",
		"scheme=ssum-replica ssum-replica.copies=1 ssum-replica.hot=0":                    "ssum-replica.copies is 1",
		"cache.size=1KB cache.policy=lfu":                                                 "",
		`cache.size=1KB faults=[{"kind":"crash","at":19,"nodes":"1-7"}] cache.policy=lfu`: "", // the caches that filled are gone
		"cache.size=1KB":                                                                  "",
		"workload.item_size=500KB radio.model=ideal radio.bitrate=1Gbps cache.size=1GB":   "", // the usual size would have filled
		cars + "groups.cars.cache.policy=lfu":                                             "",
		"appc.notify=all":                                                                 "",
		"duration=60s appc.ttl_max=11s":                                                   "",
	} {
		all := strings.Fields(sets)
		with, log := logOfRun(t, load(t, crowd, all...))
		without, _ := logOfRun(t, load(t, crowd, all[:len(all)-1]...))
		warned := strings.Count(log, "has no effect, as "+reason)
		if same := with.Fingerprint == without.Fingerprint; same != (reason != "") || warned != min(len(reason), 1) {
			t.Errorf("%s: the run is the same: %v; the log is %s, want %q", sets, same, log, reason)
		}
	}
}

func TestRunThatNoRealNetworkCouldCarryGetsAWarning(t *testing.T) {
	for sets, want := range map[string]string{
		"workload.item_size=50KB":                                       "limit of 2304 B.*items have up to 50000 B",
		"workload.item_size=50KB radio.model=sinr":                      "limit of 2304 B",
		"workload.item_size=2290B scheme=none":                          `limit of 2304 B.*had 9\d% of the bytes, and the largest, a Reply, had 23\d\d B`,
		"workload.item_size=2200B scheme=none":                          "",
		"workload.item_size=50KB radio.model=ideal radio.bitrate=1Gbps": "",
		// 7 queries a second for 0.4 Mb each are 1.4 times the 2 Mb/s of the source.
		"workload.item_size=50KB radio.model=ideal scheme=none": `node 0 sent 1\.[2-6]\d* times what radio.bitrate allows`,
	} {
		result, log := logOfRun(t, load(t, crowd, strings.Fields(sets)...))
		count := min(len(want), 1)
		if !regexp.MustCompile(want).MatchString(log) || strings.Count(log, "\n") != count || len(result.Warnings) != count {
			t.Errorf("%s: the log is %q and the result has %q, want %q", sets, log, result.Warnings, want)
		}
	}
}

func TestComparisonSaysEachLateWarningOnce(t *testing.T) {
	var log bytes.Buffer
	s := load(t, crowd, "cache.policy=lfu")
	_, err := experiment.Compare(t.Context(), s, []string{"ttl", "poll", "none"}, 2, experiment.WithLogger(zerolog.New(zerolog.SyncWriter(&log))))
	got := log.String()
	if err != nil || strings.Count(got, "cache.policy has no effect") != 1 || !strings.Contains(got, "4 of 6 runs, under ttl, poll") {
		t.Errorf("got %v, and the log %s", err, got)
	}
}

func TestPresetsGiveNoWarning(t *testing.T) {
	presets := []string{scenario.DefaultPreset, "vehicles-80211p"} // the second has a few large frames
	if os.Getenv("SOAK") != "" {
		presets = scenario.Presets()
	}
	for _, preset := range presets {
		s, err := experiment.Load(preset)
		if err != nil {
			t.Fatal(err)
		}
		if _, log := logOfRun(t, s); log != "" {
			t.Errorf("%s: %s", preset, log)
		}
	}
}

func TestLargeRunGetsAnEstimateOrARefusal(t *testing.T) {
	spread := func(nodes, side int) []string {
		return []string{fmt.Sprint("nodes=", nodes), fmt.Sprint("area.width=", side), fmt.Sprint("area.height=", side)}
	}
	dense, err := load(t, spread(10_000, 1000)).Describe()
	estimated := func(warning string) bool { return strings.Contains(warning, " min of processor time") }
	if err != nil || !slices.ContainsFunc(dense.Warnings, estimated) {
		t.Errorf("got %v and %q, want an estimate", err, dense.Warnings)
	}
	if runtime.GOOS != "linux" {
		t.Skip("the memory is known only on Linux")
	}
	_, err = experiment.Run(t.Context(), load(t, spread(1_000_000, 141_000), "routing=olsr"))
	if _, refused := errors.AsType[*experiment.InputError](err); !refused || !strings.Contains(err.Error(), "GB of memory") {
		t.Errorf("got %v, want a refusal of tables of 8 TB", err)
	}
}
