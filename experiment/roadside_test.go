package experiment_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/experiment"
)

// kerb is a source, a unit, and two nodes that are one and two hops from that.
var kerb = []string{"nodes=4", "backhaul.group=unit", "measure.nodes=true", "workload.start=0",
	"groups=[{name: unit, at: [[0, 0]]}, {name: cars, at: [[200, 0], [400, 0]], cache.items: 0}]"}

// alwaysConfirmed lists the schemes under which a lone unit has no hits, as its source confirms each answer.
var alwaysConfirmed = []string{"none", "poll", "uir"}

func TestEverySchemeServesCarsThroughAProxy(t *testing.T) {
	for _, scheme := range load(t, ideal).Schemes() {
		r := run(t, load(t, ideal, slices.Concat(kerb, reads(t, 3, "abababababab"), []string{"scheme=" + scheme.Name, "backhaul.proxy=true", "duration=20s"})...))
		q := r.Queries
		if q.Answered != 12 || q.From.Local > 0 || (q.From.Peer == 0) != slices.Contains(alwaysConfirmed, scheme.Name) {
			t.Errorf("%s answered %d of 12, from %+v", scheme.Name, q.Answered, q.From)
		}
		if r.Network.ByMessage["ProxyReply"] != 24 || r.Backhaul.ByMessage["ProxyRequest"] > 0 {
			t.Errorf("%s sent %v, and %v by wire", scheme.Name, r.Network.ByMessage, r.Backhaul.ByMessage)
		}
	}
}

func TestAQueryWhoseReplyIsLostDoesNotBecomeAHit(t *testing.T) {
	const lost = "faults=[{kind: lose, message: ProxyReply, nodes: [2, 3], at: 1s, for: 300ms}]"
	r := run(t, load(t, ideal, slices.Concat(kerb, reads(t, 3, "a"), []string{"scheme=ttl", "backhaul.proxy=true", "duration=20s", lost})...))
	if r.Network.Drops["fault"] == 0 || r.Queries.From.Source != 1 || !slices.Equal(servedBy(r), []int{0, 0, 0, 0}) {
		t.Errorf("with the drops %v, the answer came from %+v, and the caches served %v", r.Network.Drops, r.Queries.From, servedBy(r))
	}
}

func TestAUnitCachesWhatCrossesItsWire(t *testing.T) {
	for _, network := range networks {
		r := run(t, load(t, network, slices.Concat(kerb, reads(t, 3, "abaab"), []string{"scheme=onpath"})...))
		if b := r.Backhaul; !slices.Equal(servedBy(r), []int{0, 3, 0, 0}) || b.UpPackets != 2 || b.DownPackets != 2 {
			t.Errorf("%v: served %v, with %+v", network, servedBy(r), b)
		}
	}
}

func TestAUnitsOwnRequestsGoUpItsWire(t *testing.T) {
	r := run(t, load(t, ideal, slices.Concat(kerb, reads(t, 1, "abc"), []string{"scheme=none"})...))
	if b := r.Backhaul; b.UpPackets != 3 || b.DownPackets != 3 || r.Network.Bytes != 0 {
		t.Errorf("the wire had %+v, and the air %d B", b, r.Network.Bytes)
	}
	expectNear(t, "the latency", *r.Latency.Mean, 20, 0.01)
}

func TestTheWireIsOneStepDown(t *testing.T) {
	r := run(t, load(t, ideal, slices.Concat(kerb, reads(t, 3, "aaaa"), []string{"scheme=onpath", "cache.admission=lcd", "groups.cars.cache.items=1"})...))
	if got := servedBy(r); !slices.Equal(got, []int{0, 1, 1, 1}) {
		t.Errorf("served %v, want the copy to move by one cache with each request", got)
	}
}

func TestAUnitHearsTheSourcesFloodsAndInvalidations(t *testing.T) {
	requests := input(t, "workload.file", "time,node,op,item\n5,3,read,a\n8,3,read,a\n11,3,write,a\n14,3,read,a\n")
	for _, scheme := range []string{"uir", "fcpp", "appc", "ripple"} {
		r := run(t, load(t, ideal, append(kerb, requests, "duration=20s", "scheme="+scheme, "backhaul.proxy=true", "consistency.level=strong")...))
		if r.Queries.Answered != 3 || r.Staleness.StaleAnswers > 0 || r.Updates.Committed != 1 || r.Counters["reports_missed"] > 0 {
			t.Errorf("%s: %+v, %+v, %+v, %v", scheme, r.Queries, r.Staleness, r.Updates, r.Counters)
		}
	}
}

func TestRoadsideUnitsBecomeHeads(t *testing.T) {
	s, err := experiment.Load("roadside")
	if err == nil {
		err = s.Set("scheme=appc", "appc.heads_keep=true", "backhaul.proxy=false", "duration=30s", "warmup=10s", "measure.nodes=true")
	}
	if err != nil {
		t.Fatal(err)
	}
	r := run(t, s)
	for _, n := range r.ByNode {
		if n.Group == "units" && (n.HeadSeconds < 19 || n.Served == 0) {
			t.Errorf("unit %d was a head for %v of 20 s, and served %d", n.Node, n.HeadSeconds, n.Served)
		}
	}
}

func TestWrongRoadsideKeysAreRefused(t *testing.T) {
	for settings, want := range map[string]string{
		"backhaul.group=units":                           "there is no group",
		"backhaul.access_points=[[0,0]]":                 "both set",
		"groups.unit.at=[]":                              "has no node",
		"nodes=3":                                        "is a source",
		"misbehaviour.selfish=3":                         "list it earlier",
		"cache.items=2 cache.percent=3":                  "both set",
		"cache.items=2.5":                                "whole number",
		"groups.unit.cache.percent=101":                  "at most 100",
		"workload.drift.every=1 workload.drift.items=21": "above workload.items",
		"mobility.model=highway mobility.speed=0..5":     "must start at",
	} {
		_, err := experiment.Run(t.Context(), load(t, ideal, append(kerb, strings.Fields(settings)...)...))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: the error is %v, want %q", settings, err, want)
		}
	}
}
