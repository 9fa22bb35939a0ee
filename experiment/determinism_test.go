package experiment_test

import (
	"bytes"
	"encoding/json"
	"io"
	"runtime"
	"slices"
	"testing"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/experiment"
)

// rough has every source of randomness switched on, and batteries that some nodes use up.
var rough = []string{
	"nodes=25", "area.width=700", "area.height=700", "duration=40s", "radio.loss=0.1", "mobility.speed=5..20",
	"churn.up=30s", "churn.down=5s", "energy.initial=0.1..2", "cache.size=3KB",
	"faults=[{kind: crash, at: 10, for: 5, nodes: [0, 3]}, {kind: partition, at: 20, for: 5, nodes: 5-15}]",
}

func TestEqualScenariosGiveEqualBytesHoweverTheyAreRun(t *testing.T) {
	for _, network := range networks {
		s := load(t, network, rough...)
		output := func(cores int, options ...experiment.Option) []byte {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
			text, err := json.Marshal(run(t, s, options...))
			if err != nil {
				t.Fatal(err)
			}
			return text
		}
		var trace, again bytes.Buffer
		want := output(1)
		for name, got := range map[string][]byte{
			"8 cores": output(8),
			"traced":  output(2, experiment.WithTrace(&trace)),
			"logged":  output(4, experiment.WithTrace(&again), experiment.WithLogger(zerolog.New(io.Discard))),
		} {
			if !bytes.Equal(got, want) {
				t.Errorf("%s:\n%s, want\n%s", name, got, want)
			}
		}
		if !bytes.Equal(trace.Bytes(), again.Bytes()) {
			t.Error("the traces differ")
		}
		if other := run(t, load(t, network, append(slices.Clone(rough), "seed=2")...)); bytes.Contains(want, []byte(other.Fingerprint)) {
			t.Error("another seed has the same fingerprint")
		}
	}
}

func TestSchemeChangesNeitherLoadNorFaults(t *testing.T) {
	given := func(scheme string) []line {
		r, lines := traced(t, load(t, ideal, append(slices.Clone(rough), "scheme="+scheme)...))
		if r.Energy.DeadNodes == 0 {
			t.Errorf("%s: no node died, so the test does not cover that", scheme)
		}
		return slices.DeleteFunc(lines, func(l line) bool {
			return l.T >= 40 || l.Ev != "query" && l.Ev != "update" && l.State != "disconnected" && l.State != "reconnected"
		})
	}
	if a, b := given("appc"), given("none"); len(a) < 100 || !slices.Equal(a, b) {
		t.Errorf("%d and %d events, which differ", len(a), len(b))
	}
}
