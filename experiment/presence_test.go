package experiment_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

const twoVehicles = `<fcd-export>
	<timestep time="100"><vehicle id="bus" x="0" y="0"/></timestep>
	<timestep time="110"><vehicle id="bus" x="100" y="0"/><vehicle id="car" x="100" y="50"/></timestep>
	<timestep time="120"><vehicle id="bus" x="200" y="0"/><vehicle id="car" x="200" y="50"/></timestep>
	<timestep time="130"><vehicle id="bus" x="300" y="0"/></timestep>
</fcd-export>`

func TestRunReplaysRequestsOfVehiclesWhileTheyAreListed(t *testing.T) {
	requests := filepath.Join(t.TempDir(), "r.csv")
	const text = "time,node,key,op,size\n500,1,a,get,\n512,1,a,get,100\n513,,b,set,9000\n513,1,b,get,\n525,1,a,get,\n"
	if err := os.WriteFile(requests, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	_, lines := traced(t, load(t, ideal, "scheme=none", "duration=30", movement(t, twoVehicles), "workload.file="+requests))
	var got []string
	var waits []float64
	for _, l := range lines {
		switch l.Ev {
		case "query", "commit", "fail":
			got = append(got, fmt.Sprint(l.Ev, " ", l.T, " ", l.Item))
		case "answer":
			got, waits = append(got, fmt.Sprint("version ", l.Version)), append(waits, math.Mod(l.T, 1))
		}
	}
	if want := []string{"query 12 0", "version 0", "commit 13 1", "query 13 1", "version 1"}; !slices.Equal(got, want) {
		t.Fatalf("got %q, want %q", got, want)
	}
	expectNear(t, "the airtime of 8,900 more bytes", waits[1]-waits[0], 8900*8/2e6, 0.01)
}

// Node 1 joins node 2 and the source, so node 2 is answered only while it is there.
func TestAbsentNodeNeitherRelaysNorLeadsACluster(t *testing.T) {
	const places = "$node_(0) set X_ 0; $node_(1) set X_ 200; $node_(2) set X_ 400\n"
	switches := func(node int, times ...int) (text string) {
		for i, at := range times {
			text += fmt.Sprintf("$ns_ at %d \"$node_(%d) switch %s\"\n", at, node, []string{"OFF", "ON"}[i%2])
		}
		return text
	}
	_, lines := traced(t, load(t, ideal, "scheme=none", "workload.query_interval=200ms", "workload.timeout=100ms",
		"faults=[{kind: crash, at: 5, for: 5, nodes: 1}, {kind: crash, at: 70, for: 20, nodes: 1}]",
		movement(t, places+switches(1, 0, 20, 30, 30, 40, 60, 80))))
	answered := make([]bool, 10)
	for _, l := range lines {
		if l.Ev == "answer" {
			answered[int(l.T/10)%10] = true
		}
	}
	if want := []bool{2: true, 3: true, 6: true, 9: false}; !slices.Equal(answered, want) {
		t.Errorf("answers in each ten seconds: %v, want %v", answered, want)
	}
	heads := func(text string) string {
		clusters, _ := json.Marshal(run(t, load(t, ideal, "warmup=30", movement(t, text))).Clusters)
		return string(clusters)
	}
	if with, without := heads(places+switches(3, 0, 200)+"$node_(4) set X_ 9000\n"+switches(4, 0, 1, 20)), heads(places); with != without {
		t.Errorf("clusters are %s with absent nodes, and %s without", with, without)
	}
}
