package experiment

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/run/schemes"
)

func misbehave(t *testing.T, settings ...string) (*Result, error) {
	t.Helper()
	s, err := Load("")
	if err == nil {
		err = s.Set(slices.Concat([]string{"radio.model=ideal", "routing=ideal", "nodes=12", "area.width=700", "area.height=300"}, settings)...)
	}
	if err != nil {
		return nil, err
	}
	return Run(t.Context(), s)
}

func mustMisbehave(t *testing.T, settings ...string) *Result {
	t.Helper()
	r, err := misbehave(t, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// Each node's queries have a stream of their own, so the honest ones ask as in a smaller network.
func TestOnlyHonestNodesQueriesCount(t *testing.T) {
	want := mustMisbehave(t, "scheme=none", "nodes=6").Queries.Issued
	r := mustMisbehave(t, "scheme=none", "misbehaviour.selfish=4", "misbehaviour.flooding=2")
	if q := r.Queries; q.Issued != want || q.Answered+q.Failed != want {
		t.Errorf("got %+v, want %d queries", q, want)
	}
	if r.Network.Drops["selfish"] == 0 {
		t.Errorf("no selfish drops among %v", r.Network.Drops)
	}
}

func TestAFloodKeepsItsRateWhateverIsCachedOrUnanswered(t *testing.T) {
	r := mustMisbehave(t, "scheme=ttl", "nodes=2", "area.width=100", "area.height=100",
		"misbehaviour.flooding=1", "misbehaviour.flood_interval=20ms", "misbehaviour.flood_missing=0.3")
	for what, c := range map[string][2]int{
		"requests": {r.Network.ByMessage["Request"], 5000},
		"replies":  {r.Network.ByMessage["Reply"], 3500},
		"refusals": {r.Network.Drops["no_such_item"], 1500},
	} {
		if got, want := float64(c[0]), float64(c[1]); math.Abs(got-want) > 4*math.Sqrt(want) { // a Poisson count
			t.Errorf("%v %s, want about %v", got, what, want)
		}
	}
}

func TestEverySchemeKeepsItsPromiseAmongMisbehavingNodes(t *testing.T) {
	for _, scheme := range schemes.BuiltIn() {
		r := mustMisbehave(t, "scheme="+scheme.Name(), "misbehaviour.flooding=2", "misbehaviour.selfish=1", "workload.sources=2",
			"duration=30s", "churn.up=20s", "churn.down=2s")
		// Under ripple a node sends no request for an item that does not exist.
		flooded := r.Network.Drops["no_such_item"] > 0 || scheme.Name() == "ripple"
		if r.Staleness.Violations > 0 || r.Queries.Answered == 0 || !flooded {
			t.Errorf("%s: %d violations in %d answers, and drops %v", scheme.Name(), r.Staleness.Violations, r.Queries.Answered, r.Network.Drops)
		}
	}
}

// The source, an honest node and a selfish one stand in a row, with the selfish one in the middle.
func TestNoSchemeGetsAnAnswerThroughOrFromASelfishNode(t *testing.T) {
	const row = "groups=[{name: server, at: [[0, 0]]}, {name: far, at: [[400, 0]]}, {name: middle, at: [[200, 0]]}]"
	for _, scheme := range schemes.BuiltIn() {
		settings := []string{"scheme=" + scheme.Name(), "nodes=3", row, "duration=40s", "workload.items=3", "workload.query_interval=2s"}
		helped := mustMisbehave(t, settings...)
		r := mustMisbehave(t, append(settings, "misbehaviour.selfish=1")...)

		if helped.Queries.Answered < helped.Queries.Issued*3/4 {
			t.Errorf("%s: only %+v with an honest relay", scheme.Name(), helped.Queries)
		}
		if r.Queries.Issued == 0 || r.Queries.Answered > 0 {
			t.Errorf("%s: %+v behind a selfish node", scheme.Name(), r.Queries)
		}
	}
}

// Its requests must still load the network, whatever the scheme. But it says no hello, so no cluster counts on it.
func TestASelfishNodeStillGetsItsOwnItems(t *testing.T) {
	for _, scheme := range schemes.BuiltIn() {
		r := mustMisbehave(t, "scheme="+scheme.Name(), "nodes=2", "area.width=100", "area.height=100", "duration=40s", "misbehaviour.selfish=1")

		if r.Network.DataTransmissions == 0 || r.Network.ByMessage["Hello"] > 0 {
			t.Errorf("%s: sent %v, want items and no hello", scheme.Name(), r.Network.ByMessage)
		}
	}
}

func TestMoreMisbehavingNodesThanThereAreIsRefused(t *testing.T) {
	_, err := misbehave(t, "misbehaviour.selfish=6", "misbehaviour.flooding=6")
	if err == nil || !strings.Contains(err.Error(), "the 11 nodes that are not sources") {
		t.Errorf("got %v", err)
	}
}
