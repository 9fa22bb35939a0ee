package experiment_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// peerCase is one of the cases in studies/validate, with its tolerances there. The nodes stand in a row.
type peerCase struct {
	name     string
	settings []string
	places   []int
	flows    string
	// The figures are the other simulator's, over the seeds 1 to 3. Each comes with its tolerance.
	delivered, delayMillis, routing [2]float64
}

var (
	asNS2 = []string{"radio.model=dcf", "routing=aodv", "duration=32s"}
	asNS3 = []string{"radio.model=sinr", "radio.standard=802.11a", "radio.basic_rate=6Mbps", "radio.rts_threshold=never",
		"radio.power=16.0206", "radio.path_loss.exponent=3", "radio.path_loss.reference=46.6777"}
)

var peerCases = []peerCase{
	{"ns-2 chain4-light", asNS2, []int{100, 300, 500, 700, 900}, "0,4,1,31,0.25,512",
		[2]float64{120, 0.03}, [2]float64{14.9, 0.20}, [2]float64{8, 0.30}},
	{"ns-2 chain4-full", asNS2, []int{100, 300, 500, 700, 900}, "0,4,1,31,0.002,512",
		[2]float64{1914, 0.12}, [2]float64{822, 0.50}, [2]float64{39, 0.30}},
	{"ns-3 hidden-a12", append([]string{"radio.bitrate=12Mbps", "routing=ideal", "duration=12s"}, asNS3...),
		[]int{50, 10, 90}, "1,0,1.00067,11,0.0007,1000\n2,0,1.000004,11,0.0007,1000",
		[2]float64{5153, 0.10}, [2]float64{167.5, 0.20}, [2]float64{}},
	{"ns-3 range-m1-60m", append([]string{"radio.bitrate=6Mbps", "radio.nakagami=1", "routing=ideal", "duration=52s"}, asNS3...),
		[]int{10, 70}, "0,1,1,51,0.025,512",
		[2]float64{1614, 0.05}, [2]float64{2.78, 0.10}, [2]float64{}},
	{"ns-3 olsr-chain4", append([]string{"radio.bitrate=6Mbps", "routing=olsr", "olsr.variant=ns3", "duration=60s"}, asNS3...),
		[]int{10, 50, 90, 130, 170}, "0,4,20.1,59,0.23,512",
		[2]float64{170, 0.02}, [2]float64{3.40, 0.10}, [2]float64{190, 0.10}},
}

func (c peerCase) files(t *testing.T) []string {
	t.Helper()
	var places strings.Builder
	for node, x := range c.places {
		fmt.Fprintf(&places, "$node_(%d) set X_ %d\n$node_(%[1]d) set Y_ 10\n", node, x)
	}
	flows := filepath.Join(t.TempDir(), "flows.csv")
	if err := os.WriteFile(flows, []byte("from,to,start,stop,interval,bytes\n"+c.flows), 0o666); err != nil {
		t.Fatal(err)
	}
	return []string{movement(t, places.String()), "traffic.file=" + flows}
}

func TestNetworksAgreeWithOtherSimulators(t *testing.T) {
	const seeds = 3
	for _, c := range peerCases {
		flowsOnly := append(c.files(t), "scheme=none", "energy.initial=1000000", "workload.query_interval=0", "workload.update_interval=0")
		var delivered, delay, routing float64
		for seed := 1; seed <= seeds; seed++ {
			r := run(t, load(t, c.settings, append(flowsOnly, fmt.Sprint("seed=", seed))...))
			delivered += float64(r.Traffic.Delivered)
			delay += *r.Traffic.DelayMedianMillis
			routing += float64(r.Network.RoutingTransmissions)
		}
		expectNear(t, c.name+": the packets delivered", delivered/seeds, c.delivered[0], c.delivered[1])
		expectNear(t, c.name+": the median delay", delay/seeds, c.delayMillis[0], c.delayMillis[1])
		expectNear(t, c.name+": the routing transmissions", routing/seeds, c.routing[0], c.routing[1])
	}
}

// Three rows of the comparison with Icarus, whose files a module that was downloaded lacks.
func TestCachesOnAPathAgreeWithIcarus(t *testing.T) {
	const requests = "../studies/validate/icarus/path5/requests.csv"
	if _, err := os.Stat(requests); err != nil {
		t.Skip(err)
	}
	path := []string{"scheme=onpath", "onpath.lifetime=2h", "duration=6001s", "warmup=1000.5s", "workload.file=" + requests, "workload.start=0",
		"groups=[{name: path, at: [[0, 0], [200, 0], [400, 0], [600, 0], [800, 0], [1000, 0]], cache.items: 10}, {name: client, at: [[1200, 0]], cache.items: 0}]"}
	for setting, want := range map[string][2]int{"onpath.reach=1": {544, 54560}, "cache.policy=fifo": {502, 54980}, "cache.admission=lcd": {1725, 45068}} {
		r := run(t, load(t, ideal, append(path, setting)...))
		if got := [2]int{r.Queries.From.Peer, r.Network.ControlTransmissions + r.Network.DataTransmissions}; got != want {
			t.Errorf("%s: hits and link crossings are %v, want %v", setting, got, want)
		}
	}
}
