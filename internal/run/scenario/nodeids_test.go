package scenario_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

const (
	oneBased = "time,id,x,y\n0,1,0,0\n0,2,10,0\n0,3,20,0\n0,4,30,0"
	vehicles = "time,id,x,y\n0,car-a,0,0\n0,car-b,10,0\n0,rsu,20,0"
)

func expectWarning(t *testing.T, plan *scenario.Plan, want string) {
	t.Helper()
	warnings := slices.DeleteFunc(slices.Clone(plan.Warnings), func(warning string) bool { return strings.Contains(warning, "ends after") })
	if len(warnings) != min(len(want), 1) || !strings.Contains(strings.Join(warnings, ""), want) {
		t.Errorf("the warnings are %q, want %q", warnings, want)
	}
}

func TestClientsThatAreIDsOfTheMovementFileMeanThoseNodes(t *testing.T) {
	for _, test := range []struct{ movement, clients, want, warning string }{
		{vehicles, "rsu car-b", "[2 1]", ""},
		{vehicles, "2 1", "[2 1]", ""},
		{vehicles, "car-a rsu", "[-3 2]", "1 of the 2 reads in workload.file are left out, as their node is a source"},
		{vehicles, "rsu car-c", "[1 2]", `1 client that mobility.file lacks, such as "car-c"`},
		{oneBased, "2 3", "[1 2]", "the file's 2 is the run's node 1"},
		{oneBased, "4.0 2", "[3 1]", ""},
		{"0 0 0\n0 9 0\n0 0 9", "2 0", "[1 2]", "the id of a source"},
	} {
		requests := "time,key,client\n0,k," + strings.ReplaceAll(test.clients, " ", "\n0,k,")
		plan := mustResolve(t, "{}", file(t, "mobility.file", test.movement), file(t, "workload.file", requests))
		if got := fmt.Sprint([]sim.NodeID{plan.Replay.Requests[0].Node, plan.Replay.Requests[1].Node}); got != test.want {
			t.Errorf("%s are the nodes %s, want %s", test.clients, got, test.want)
		}
		expectWarning(t, plan, test.warning)
	}
}

func TestFaultsAndFlowsNameNodes(t *testing.T) {
	for _, test := range []struct{ movement, ends, want, warning string }{
		{vehicles, "car-b,rsu", "[1 2]", ""},
		{vehicles, "0,rsu", "[0 2]", ""},
		{oneBased, "1,2", "[1 2]", "numbers are taken for the run's ids"},
		{oneBased, "file/1,file/2", "[0 1]", ""},
		{oneBased, "2,4", "[1 3]", "numbers are taken for the ids in mobility.file"},
	} {
		movement := file(t, "mobility.file", test.movement)
		plan := mustResolve(t, "faults: [{kind: crash, at: 1, nodes: ["+test.ends+"]}]", movement)
		flows := mustResolve(t, "{}", movement, file(t, "traffic.file", "from,to,start,stop,interval,bytes\n"+test.ends+",0,9,1,64"))
		again := mustResolve(t, plan.YAML())
		for _, got := range [][]sim.NodeID{plan.Faults[0].Nodes, again.Faults[0].Nodes, {flows.Flows[0].From, flows.Flows[0].To}} {
			if fmt.Sprint(got) != test.want || again.ID() != plan.ID() {
				t.Errorf("%s are the nodes %v, want %s; or the printed scenario is another", test.ends, got, test.want)
			}
		}
		expectWarning(t, plan, test.warning)
		expectWarning(t, flows, test.warning)
	}
	const cbr = `set c [$ns_ create-connection CBR $node_(1) CBR $node_(2) 0]; $ns_ at 1 "$c start"`
	if flow := mustResolve(t, "{}", file(t, "mobility.file", oneBased), file(t, "traffic.file", cbr)).Flows[0]; flow.From != 0 || flow.To != 1 {
		t.Errorf("ns-2's nodes 1 and 2 are %d and %d, want those of the movement file", flow.From, flow.To)
	}
}

func TestSourcesComeFirst(t *testing.T) {
	movement := file(t, "mobility.file", vehicles)
	plan := mustResolve(t, "mobility.sources: [rsu, car-b]", movement)
	if got := plan.Population.Names(); !slices.Equal(got, []string{"rsu", "car-b", "car-a"}) || plan.Workload.Sources != 2 {
		t.Errorf("the nodes are %q, of which %d are sources", got, plan.Workload.Sources)
	}
	if again := mustResolve(t, string(plan.JSON())); again.ID() != plan.ID() {
		t.Errorf("%s loads as %s", plan.JSON(), again.JSON())
	}
	for text, want := range map[string]string{
		"mobility.sources: rus":                          `did you mean "rsu"`,
		"mobility.sources: [rsu, rsu]":                   "named twice",
		"mobility.sources: rsu\nworkload.sources: 2":     "mobility.sources names 1 node",
		"faults: [{kind: crash, at: 1, nodes: [car-c]}]": `or an id in mobility.file, not "car-c"`,
	} {
		if _, err := resolve(t, text, movement); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestMovementThatBeginsLateNamesItsStart(t *testing.T) {
	for text, start := range map[string]string{
		"$node_(0) set X_ 0; $node_(0) set Y_ 0\n$ns_ at 21600 \"$node_(0) setdest 3000 0 30\"": "21600s",
		"1700000000 0 0 1700000100 3000 0": "2023-11-14T22:13:20Z",
	} {
		movement := file(t, "mobility.file", text)
		expectWarning(t, mustResolve(t, "workload.query_interval: 0", movement), "mobility.start="+start)
		plan := mustResolve(t, "workload.query_interval: 0", movement, "mobility.start="+start)
		expectWarning(t, plan, "")
		if x := plan.Script.Nodes[0].Position(10e9).X; x < 299.99 || x > 300.01 || mustResolve(t, plan.YAML()).ID() != plan.ID() {
			t.Errorf("10 s after %s the node is at %v, want 300; or the printed scenario is another", start, x)
		}
		if _, err := resolve(t, "mobility.start: 2030-01-01", movement); err == nil || !strings.Contains(err.Error(), "goes from 0s to") {
			t.Errorf("a start after the end gives %v", err)
		}
	}
}

func TestRequestsOnTheClockOfTheMovement(t *testing.T) {
	files := []string{file(t, "mobility.file", vehicles+"\n99,rsu,25,0"), file(t, "workload.file", "time,node,key\n7,rsu,a")}
	expectWarning(t, mustResolve(t, "{}", files...), "set workload.start=0s")
	plan := mustResolve(t, "workload.start: 0", files...)
	expectWarning(t, plan, "")
	if at := plan.Replay.Requests[0].At; at != 7e9 {
		t.Errorf("the request is at %v, want 7s", at)
	}
}

func TestEntriesOfAMappingAreSetOneByOne(t *testing.T) {
	requests := file(t, "workload.file", "w,k,op\n0,a,Fetch.1\n99,a,store")
	whole := mustResolve(t, "workload: {columns: {time: w, key: k}, operations: {fetch*: read, store: write}}", requests)
	parts := mustResolve(t, "workload.columns.time: w\nworkload.operations.fetch*: read", requests, "workload.columns.key=k", "workload.operations.store=write")
	if whole.ID() != parts.ID() || whole.Replay.Writes != 1 || mustResolve(t, whole.YAML()).ID() != whole.ID() {
		t.Errorf("got %s and %s", whole.JSON(), parts.JSON())
	}
}

func TestItemSizesAreUniformInTheirRange(t *testing.T) {
	plan := mustResolve(t, "workload.items: 3000", "workload.item_size=[100,102]")
	counts := map[int]int{}
	for item := range sim.Item(3000) {
		counts[plan.ItemSize(item)]++
	}
	for size := 100; size <= 102; size++ {
		if counts[size] < 900 || counts[size] > 1100 || len(counts) != 3 { // four standard deviations
			t.Fatalf("the sizes are %v", counts)
		}
	}
}
