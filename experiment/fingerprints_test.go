package experiment_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"text/tabwriter"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/testkit"
)

// eventful has every kind of fault and every source of randomness, so that a change of behaviour
// anywhere is likely to show.
var eventful = []string{
	"nodes=16", "area.width=700", "area.height=400", "duration=40s", "mobility.speed=5..20", "radio.loss=0.05",
	"churn.up=40s", "churn.down=3s", "energy.initial=0.5..3", "cache.size=2KB", "consistency.delta=6s",
	"workload.items=6", "workload.sources=2", "workload.query_interval=2s", "workload.update_interval=8s",
	`faults=[{kind: crash, at: 8, for: 1, nodes: [0, 3]}, {kind: reboot, at: 12, for: 1, nodes: 4-6},
		{kind: partition, at: 15, for: 3, nodes: 8-12}, {kind: deafen, at: 19, for: 2, nodes: 2}, {kind: mute, at: 21, for: 2, nodes: 5},
		{kind: drain, at: 10, nodes: 7-10, share: 0.4}, {kind: lose, at: 24, for: 4, nodes: 0-15, share: 0.2},
		{kind: delay, at: 26, for: 4, nodes: 0-15, share: 0.2, by: 1}, {kind: duplicate, at: 28, for: 4, nodes: 0-15, share: 0.2, by: 1},
		{kind: disconnect, at: 32, for: 2, nodes: 2-15, when: sends}]`,
}

var (
	noisyRadio   = []string{"radio.model=sinr", "radio.standard=802.11p", "radio.nakagami=1.5", "radio.shadowing=4"}
	wattsByState = []string{"energy.model=states", "energy.initial=20..60"}
)

type namedNetwork struct {
	name     string
	settings []string
}

// otherRadios reach every branch of the arithmetic of the SINR radio and of the energy model states.
var otherRadios = []namedNetwork{
	{"sinr-b", []string{"radio.model=sinr", "routing=aodv"}},
	{"sinr-a", []string{"radio.model=sinr", "radio.bitrate=54Mbps", "radio.rts_threshold=200", "radio.nakagami=0.7", "routing=aodv"}},
	{"sinr-g", []string{"radio.model=sinr", "radio.standard=802.11g", "radio.power=30", "radio.path_loss.exponent=2.7", "radio.shadowing=6"}},
	{"sinr-p", slices.Concat(noisyRadio, wattsByState, []string{"routing=aodv"})},
	{"states", slices.Concat(wattsByState, []string{"radio.model=dcf", "routing=aodv"})},
}

// otherRoutings are OLSR and the AODV of the RFC on the radios ideal (i), dcf (d) and sinr (s), with wires (w),
// and with the timing of ns-3 (n).
var otherRoutings = []namedNetwork{
	{"olsr-i", []string{"routing=olsr"}},
	{"olsr-d", []string{"routing=olsr", "radio.model=dcf"}},
	{"olsr-s", slices.Concat(noisyRadio, []string{"routing=olsr"})},
	{"olsr-w", []string{"routing=olsr", "radio.model=sinr", twoAccessPoints}},
	{"olsr-n", []string{"routing=olsr", "olsr.variant=ns3", "radio.model=dcf"}},
	{"rfc-i", []string{"routing=aodv", "aodv.variant=rfc"}},
	{"rfc-d", []string{"routing=aodv", "aodv.variant=rfc", "aodv.route_lifetime=3s", "radio.model=dcf"}},
	{"rfc-s", slices.Concat(noisyRadio, []string{"routing=aodv", "aodv.variant=rfc"})},
	{"rfc-w", []string{"routing=aodv", "aodv.variant=rfc", "radio.model=sinr", twoAccessPoints}},
	{"aodv-3s", []string{"routing=aodv", "aodv.route_lifetime=3s", "radio.model=dcf"}},
}

// dozingRadios have power save, without a backbone and with one.
var dozingRadios = []namedNetwork{
	{"doze-s", []string{"radio.model=sinr", "routing=aodv", "radio.power_save=standard"}},
	{"doze-d", []string{"radio.model=dcf", "routing=aodv", "radio.power_save=early", "cluster.backbone=true", "appc.heads_keep=true"}},
}

var roadsideUnits = []string{
	"groups=[{name: units, at: [[150, 200], [550, 200]]}]", "backhaul.group=units", "backhaul.proxy=true", "workload.drift.every=5s",
}

const twoAccessPoints = "backhaul.access_points=[[150, 200], [550, 200]]"

// The table is the same on every processor: the task arm64 runs this test under an emulator. The
// two figures are there because a fingerprint covers no floating-point number.
func TestFingerprintsAreThoseOfTheTable(t *testing.T) {
	if testing.Short() {
		t.Skip("runs every scheme several times")
	}
	var out strings.Builder
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "scheme\tpromise\tnetwork\tfingerprint\tjoules\tmean latency (ms)")
	row := func(scheme, promise, network string, settings ...string) {
		r := run(t, load(t, ideal, settings...))
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%v\t%v\n", scheme, promise, network, r.Fingerprint, r.Energy.TotalJoules, *r.Latency.Mean)
	}
	for _, scheme := range load(t, ideal).Schemes() {
		var promises []string
		for _, requirement := range []string{"level=delta", "level=strong", "level=weak", "probability=0.8"} {
			settings := append(slices.Clone(eventful), "scheme="+scheme.Name, "consistency."+requirement)
			promise := promiseOf(load(t, ideal, settings...).Schemes(), scheme.Name)
			if slices.Contains(promises, promise) {
				continue
			}
			promises = append(promises, promise)
			for _, network := range [][2]string{{"ideal", "ideal"}, {"dcf", "aodv"}} {
				row(scheme.Name, promise, network[0], append(settings, "radio.model="+network[0], "routing="+network[1])...)
			}
		}
	}
	row("appc", "delta", "large", "radio.model=dcf", "routing=aodv", "aodv.variant=local", "nodes=400", "duration=25s",
		"area.width=2800", "area.height=2800", "workload.sources=8", "workload.items=160", "workload.nearest_sources=1")
	for _, radio := range otherRadios {
		row("appc", "delta", radio.name, slices.Concat(eventful, radio.settings)...)
	}
	for _, routing := range otherRoutings {
		row("appc", "delta", routing.name, slices.Concat(eventful, routing.settings)...)
	}
	row("coacs", "none", "olsr-d", slices.Concat(eventful, []string{"scheme=coacs", "routing=olsr", "radio.model=dcf"})...)
	for _, dozing := range dozingRadios {
		row("appc", "delta", dozing.name, slices.Concat(eventful, wattsByState, dozing.settings)...)
	}
	for _, road := range []string{"manhattan", "highway"} {
		row("ttr", "delta", road[:4], slices.Concat(eventful, roadsideUnits, []string{"scheme=ttr", "mobility.model=" + road})...)
	}
	if err := table.Flush(); err != nil {
		t.Fatal(err)
	}
	testkit.Golden(t, "fingerprints.txt", out.String())
}

func promiseOf(schemes []experiment.SchemeInfo, name string) string {
	return string(schemes[slices.IndexFunc(schemes, func(s experiment.SchemeInfo) bool { return s.Name == name })].Promise)
}
