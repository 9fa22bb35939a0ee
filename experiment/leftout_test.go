package experiment_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/experiment"
)

// deserted crashes nodes that hold leases, so that their queries fail and updates wait beyond the end of the run.
var deserted = []string{
	"nodes=6", "area.width=200", "area.height=200", "duration=30s", "workload.query_interval=2s", "workload.update_interval=10s",
	"lease.duration=240s", "faults=[{kind: crash, at: 10s, nodes: [4-5]}]",
}

func expectAll(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestRunSaysWhatItsMeansLeaveOut(t *testing.T) {
	var page bytes.Buffer
	r := run(t, load(t, ideal, append(deserted, "scheme=lease", "groups=[{name: cars, count: 2}]")...), experiment.WithReport(&page))
	waiting, cars := r.Updates.Requested-r.Updates.Committed, r.ByGroup["cars"]

	expectAll(t, r.String(),
		fmt.Sprintf("on average, without the %d that never did\n", waiting),
		fmt.Sprintf(", without the %d that failed\n", r.Queries.Failed),
		fmt.Sprintf("(%d of %d left out)", cars.Issued-cars.Answered, cars.Issued))
	expectAll(t, page.String(), fmt.Sprintf("(%d of %d left out)", waiting, r.Updates.Requested))

	flows := run(t, withFlows(t, "1,2,0,99,1,512\n", "faults=[{kind: crash, at: 4.5s, for: 3s, nodes: [1]}]"))
	expectAll(t, flows.String(), " ms, without the 3 that did not arrive\n", " s on the air with the flows\n")
}

func TestCompareSaysWhatItsMeansLeaveOut(t *testing.T) {
	c, err := experiment.Compare(t.Context(), load(t, ideal, deserted...), []string{"none", "lease"}, 3)
	if err != nil {
		t.Fatal(err)
	}
	var requested, committed, issued, failed int
	for _, r := range c.Schemes[1].Runs {
		requested, committed = requested+r.Updates.Requested, committed+r.Updates.Committed
		issued, failed = issued+r.Queries.Issued, failed+r.Queries.Failed
	}

	expectAll(t, c.String(), "failed queries; uncommitted updates",
		fmt.Sprintf("(%d of %d left out)", requested-committed, requested), fmt.Sprintf("(%d of %d left out)", failed, issued))
	text, err := json.Marshal(c.Schemes[1].Metrics["updates.delay_mean_ms"])
	if err != nil {
		t.Fatal(err)
	}
	expectAll(t, string(text), fmt.Sprintf(`"left_out":%d,"cases":%d`, requested-committed, requested))
	if c.Schemes[1].Metrics["network.bytes"].LeftOut != nil {
		t.Error("the traffic leaves nothing out")
	}
}

func TestSchemeThatLeavesUpdatesWaitingIsNotRecommended(t *testing.T) {
	// The first commits few updates at all. The second commits all, but once the measured time is over.
	s := load(t, ideal, "nodes=6", "area.width=200", "area.height=200", "duration=40s", "workload.query_interval=200ms", "workload.items=3",
		"consistency.level=strong", "workload.update_interval=5s",
		"variants={patient: {scheme: ripple, lease: 150s}, patient-late: {scheme: ripple, lease: 55s}}")
	c, err := experiment.Compare(t.Context(), s, []string{"patient-late", "all"}, 3)
	if err != nil {
		t.Fatal(err)
	}

	if u := c.Schemes[0].Runs[0].Updates; u.Committed != u.Requested || u.Late == 0 || !strings.Contains(c.Schemes[0].Runs[0].String(), "only after the measured time") {
		t.Errorf("the second has %+v", u)
	}
	_, advice, _ := strings.Cut(c.String(), "\nLeft out")
	for _, standing := range c.Ranking {
		if strings.HasPrefix(standing.Scheme, "patient") && (!standing.Promised || !standing.ShownShort || standing.Unbeaten || standing.Rank == 1) {
			t.Errorf("it stands as %+v in\n%s", standing, c)
		}
	}
	if advice == "" || strings.Contains(advice, "patient") {
		t.Errorf("the advice is\n%s", c)
	}
}

func TestNodeThatNeverRanCountsInNoFigure(t *testing.T) {
	const places = "$node_(0) set X_ 0; $node_(1) set X_ 50; $node_(2) set X_ 100; $node_(3) set X_ 150\n"
	// Node 4 has gone by the end of the warm-up, and the others come as the run ends.
	absent := "$node_(4) set X_ 9000\n$ns_ at 0.5 \"$node_(4) switch OFF\"\n"
	for node := 5; node < 9; node++ {
		absent += fmt.Sprintf("$node_(%d) set X_ 9000\n$ns_ at 0 \"$node_(%[1]d) switch OFF\"\n$ns_ at 20 \"$node_(%[1]d) switch ON\"\n", node)
	}
	sets := []string{
		"scheme=none", "duration=20s", "warmup=1s", "workload.query_interval=0", "energy.model=states", "energy.idle=1", "energy.initial=10",
		"measure.every=5s", "measure.nodes=true", movement(t, places+absent),
	}
	r := run(t, load(t, ideal, sets...))

	// Three batteries of 10 J last 10 s at 1 W.
	if e := r.Energy; e.HalfDeadSeconds == nil || e.AbsentNodes != 5 || r.Series[0].Alive != 4 || !r.ByNode[4].Absent || r.ByNode[3].Absent {
		t.Fatalf("got\n%s", r)
	}
	expectNear(t, "half dead", *r.Energy.HalfDeadSeconds, 10, 1e-3)
	expectNear(t, "fairness", *r.Energy.Fairness, 1, 1e-9)
	expectAll(t, r.String(), "5 nodes left out")
	c, err := experiment.Compare(t.Context(), load(t, ideal, sets...), []string{"none"}, 1)
	if err != nil {
		t.Fatal(err)
	}
	expectAll(t, strings.Join(strings.Fields(c.String()), " "), "Energy, least (J) 9.00")
}

func TestNodeThatIsCrashedThroughoutCountsInNoFigureOfEnergy(t *testing.T) {
	for crash, absent := range map[string]int{
		"at: 0s": 4, "at: 1s, for: 19s": 4, "at: 2s": 0, "at: 0s, for: 19s": 0, "at: 0s, when: sends": 0,
	} {
		r := run(t, load(t, ideal, "scheme=none", "nodes=8", "duration=20s", "warmup=1s", "workload.query_interval=0",
			"energy.model=states", "energy.idle=1", "energy.initial=10", "faults=[{kind: crash, nodes: [4-7], "+crash+"}]"))
		if r.Energy.AbsentNodes != absent {
			t.Errorf("%s leaves out %d nodes, want %d", crash, r.Energy.AbsentNodes, absent)
		}
		if absent == 0 {
			continue
		}
		if r.Energy.HalfDeadSeconds == nil {
			t.Fatalf("%s: the three batteries that ran did not empty:\n%s", crash, r)
		}
		expectNear(t, "fairness", *r.Energy.Fairness, 1, 1e-9)
	}
}
