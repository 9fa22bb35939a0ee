package main

import (
	"slices"
	"strings"
)

// trial is a preset, with a name for each of its points. The first has the conditions of the paper.
type trial struct {
	preset     string
	conditions []condition
}

// condition is an entry of a preset's points. Its settings are spelled as a sweep's file has them, and
// "…" stands for the rest of long ones.
type condition struct{ name, settings string }

// conditionOf returns the name of the point with these settings.
func (t *trial) conditionOf(settings string) (name string, known bool) {
	i := slices.IndexFunc(t.conditions, func(c condition) bool {
		start, shortened := strings.CutSuffix(c.settings, "…")
		return settings == start || shortened && strings.HasPrefix(settings, start)
	})
	if i < 0 {
		return "", false
	}
	return t.conditions[i].name, true
}

// The page says whether the verdicts survive each of these.
var (
	fading    = condition{"fading", "radio.model=sinr, radio.nakagami=3"}
	olsr      = condition{"OLSR", "routing=olsr, olsr.variant=ns3"}
	noRetries = condition{"no retries", "workload.retry=5s"}
)

var (
	aodv      = condition{"AODV", "routing=aodv"}
	farServer = condition{"far server", "backhaul.access_points=[[2500, 500]], …"}
)

// trials are in the order in which they run.
var trials = []*trial{appcTrial, partitionTrial, lifetimeTrial, fcppTrial, gossipTrial, gwspTrial, dcimTrial, ssumTrial, rsipTrial}

var appcTrial = &trial{preset: "trial-appc", conditions: []condition{
	{"50 nodes", "nodes=50"},
	{"20 nodes", "nodes=20"},
	{"70 nodes", "nodes=70"},
	{"120 nodes", "nodes=120"},
	{"2 m/s", "mobility.speed=2"},
	{"15 m/s", "mobility.speed=15"},
	{"retries", "workload.retry=500ms"},
	{"ideal routing", "routing=ideal"},
	{"watts by state", "energy.model=states"},
	fading, olsr,
	{"FCPP always leases", "fcpp.lease=19s"},
}}

var partitionTrial = &trial{preset: "trial-appc-partition", conditions: []condition{
	{"cut for 9 s", `faults=[{"kind": "partition", "at": 60, "for": 9, …`},
	{"cut for 40 s", `faults=[{"kind": "partition", "at": 60, "for": 40, …`},
	{fading.name, fading.settings + ", faults=…"},
	{olsr.name, olsr.settings + ", faults=…"},
}}

var lifetimeTrial = &trial{preset: "trial-appc-lifetime", conditions: []condition{
	{"joules by bit", "energy.model=radio, energy.initial=[2J, 4J]"},
	{"watts by state", "energy.model=states, energy.initial=[40J, 80J]"},
	{fading.name, fading.settings + ", energy.model=radio, …"},
	{olsr.name, olsr.settings + ", energy.model=radio, …"},
}}

var fcppTrial = &trial{preset: "trial-fcpp", conditions: []condition{
	{"p 0.9", "consistency.probability=0.9"},
	{"p 0.7", "consistency.probability=0.7"},
	{"p 1", "consistency.probability=1"},
	{"δ 2 s", "consistency.delta=2s"},
	{"δ 20 s", "consistency.delta=20s"},
	{"update in 20 s", "workload.update_interval=20s"},
	{"update in 5 s", "workload.update_interval=5s"},
	aodv, fading, olsr, noRetries,
}}

var gossipTrial = &trial{preset: "trial-fcpp-gossip", conditions: []condition{
	{aodv.name, "workload.update_interval=20s, " + aodv.settings},
	{olsr.name, "workload.update_interval=20s, " + olsr.settings},
	{"ideal routing, update in 200 s", "workload.update_interval=200s"},
	{"ideal routing", "workload.update_interval=20s"},
	{"ideal routing, δ 20 s", "workload.update_interval=20s, consistency.delta=20s"},
}}

var gwspTrial = &trial{preset: "trial-gwsp", conditions: []condition{
	{"query in 20 s", "workload.query_interval=20s"},
	{"query in 5 s", "workload.query_interval=5s"},
	{"query in 2 s", "workload.query_interval=2s"},
	farServer, aodv, fading, olsr,
	{"far, query in 5 s", "workload.query_interval=5s, " + farServer.settings},
	noRetries,
}}

var dcimTrial = &trial{preset: "trial-dcim", conditions: []condition{
	{"random", "workload.updates=poisson"},
	{"periodic", "workload.updates=periodic"},
	farServer, fading, olsr, noRetries,
}}

var ssumTrial = &trial{preset: "trial-ssum", conditions: []condition{
	{"40 nodes", "nodes=40"},
	{"100 nodes", "nodes=100"},
	{"query in 10 s", "workload.query_interval=10s"},
	{"query in 2.5 s", "workload.query_interval=2.5s"},
	{"threshold 0.25", "ssum-replica.threshold=0.25, workload.update_interval=2s, ssum-replica.congested_delay=3600s"},
	{"threshold 0.75", "ssum-replica.threshold=0.75, workload.update_interval=2s, ssum-replica.congested_delay=3600s"},
	{"40, fading", "nodes=40, " + fading.settings},
	{"100, fading", "nodes=100, " + fading.settings},
	{"40, OLSR", "nodes=40, " + olsr.settings},
	{"100, OLSR", "nodes=100, " + olsr.settings},
	{"10 s, fading", "workload.query_interval=10s, " + fading.settings},
	{"2.5 s, fading", "workload.query_interval=2.5s, " + fading.settings},
	{"10 s, OLSR", "workload.query_interval=10s, " + olsr.settings},
	{"2.5 s, OLSR", "workload.query_interval=2.5s, " + olsr.settings},
}}

var rsipTrial = &trial{preset: "trial-rsip", conditions: []condition{
	{"Table 1", "nodes=50"},
	{"10 updates/s", "workload.update_interval=300s, rsip.period=300s"},
	{"50 updates/s", "workload.update_interval=60s, rsip.period=60s"},
	{"30 queries/min", "workload.query_interval=2s"},
	{"200 nodes", "nodes=200"},
	fading, olsr, noRetries,
}}
