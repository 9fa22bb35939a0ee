package experiment_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/experiment"
)

// withFlows returns four nodes within range of each other that do nothing but these flows.
func withFlows(t *testing.T, rows string, sets ...string) *experiment.Scenario {
	t.Helper()
	path := filepath.Join(t.TempDir(), "flows.csv")
	if err := os.WriteFile(path, []byte("from,to,start,stop,interval,bytes\n"+rows), 0o600); err != nil {
		t.Fatal(err)
	}
	return load(t, []string{
		"radio.model=dcf", "routing=aodv", "scheme=none", "nodes=4", "area.width=100", "area.height=100",
		"duration=10s", "workload.query_interval=0", "traffic.file=" + path,
	}, sets...)
}

func TestFlowsAreCountedApartFromTheScheme(t *testing.T) {
	r := run(t, withFlows(t, "1,2,1,3,0.5,512\n"))

	if f := r.Traffic; f.Sent != 4 || f.Delivered != 4 || *f.DelayMedianMillis < 3.1 || *f.DelayMedianMillis > 3.9 {
		t.Errorf("traffic %+v with a delay of %v ms, want 4 packets of one exchange each", f, *f.DelayMedianMillis)
	}
	n := r.Network
	if n.ControlTransmissions+n.DataTransmissions > 0 || n.RoutingTransmissions != 4 || n.ByMessage["RouteRequest"] != 3 {
		t.Errorf("network %+v, want only three route requests and a reply", n)
	}
}

func TestFlowsCountFromTheWarmUpAndLoseWhatACrashedNodeSends(t *testing.T) {
	r := run(t, withFlows(t, "1,2,0,99,1,512\n", "warmup=2s", "faults=[{kind: crash, at: 4.5s, for: 3s, nodes: [1]}]"))

	if f := r.Traffic; f.Sent != 8 || f.Delivered != 5 || f.Dropped != 3 || r.Network.Drops["off_air"] != 3 {
		t.Errorf("traffic %+v and drops %v, want 8 sent and 3 lost off the air", f, r.Network.Drops)
	}
	if r.Network.ByMessage["RouteRequest"] == 0 {
		t.Error("the crashed node did not search for its route again")
	}
}

func TestPacketSentInTheWarmUpIsNotDeliveredAfterIt(t *testing.T) {
	// The first packet takes over 3 ms, so it is on its way when the warm-up ends.
	r := run(t, withFlows(t, "1,2,1.999,4,1,512\n", "warmup=2s"))

	if f := r.Traffic; f.Sent != 2 || f.Delivered != 2 {
		t.Errorf("traffic %+v, want only the packets of 2.999 s and 3.999 s", f)
	}
}

func TestRunIDFollowsTheContentOfTheFlows(t *testing.T) {
	id := func(rows string) string { return run(t, withFlows(t, rows)).RunID }
	if first, copied, changed := id("1,2,1,3,1,64\n"), id("1,2,1,3,1,64\r\n"), id("1,2,1,3,1,65\n"); first != copied || first == changed {
		t.Errorf("ids %s, of a copy %s, of other flows %s", first, copied, changed)
	}
}

func TestBadFlowsAreBadInput(t *testing.T) {
	for rows, want := range map[string]string{"1,4,1,3,1,64": "flows.csv:2: to:", "1,2,0,9,1ns,64": "traffic.file asks for"} {
		_, err := experiment.Run(t.Context(), withFlows(t, rows))
		if _, bad := errors.AsType[*experiment.InputError](err); !bad || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want bad input with %q", rows, err, want)
		}
	}
}
