package experiment

import (
	"encoding/json"

	"github.com/hopcache/hopcache/consistency"
)

// resultFormat is the version of the JSON of a Result and a Comparison. Adding a field keeps it.
const resultFormat = 1

// Result is what one run measured. Equal runs give equal JSON. A figure that has no value, such as a mean of nothing, is nil,
// and so is a part whose needs the scenario does not meet.
//
// The tags of a field are its whole declaration. Package experiment/internal/schema explains them.
type Result struct {
	Format      int             `json:"format" is:"metadata" help:"The version of this format"`
	RunID       string          `json:"run_id" is:"metadata" help:"An id of the scenario, with its seed and the content of its files"`
	Fingerprint string          `json:"fingerprint" help:"A hash of all that happened in the run"`
	Events      uint64          `json:"events" help:"The number of events that were simulated"`
	Scenario    json.RawMessage `json:"scenario" is:"metadata" help:"Every key that affects the run, in seconds, bytes and metres. Saved to a file, it runs again"`
	Warnings    []string        `json:"warnings,omitempty" is:"metadata" help:"What is valid, but probably not meant"`
	Inputs      []string        `json:"inputs,omitempty" is:"metadata" help:"What each [input file](inputs.md) was taken for"`

	Queries      Queries                 `json:"queries" help:"Numbers of queries, and the share that was answered"`
	Latency      Latency                 `json:"latency_ms" help:"Over the answered queries. Percentiles are by nearest rank"`
	Staleness    Staleness               `json:"staleness" help:"The audit's verdict on the answers"`
	Age          *Age                    `json:"age,omitempty" needs:"measure.age=true" help:"The time from the commit of a version to an answer that has it. An item's first version counts from time 0, so age mostly reflects how rare updates are"`
	Updates      Updates                 `json:"updates" help:"Numbers of updates"`
	Network      Network                 `json:"network"`
	Energy       Energy                  `json:"energy"`
	Clusters     *Clusters               `json:"clusters" needs:"a scheme with clusters"`
	Traffic      *Traffic                `json:"traffic" needs:"traffic.file" help:"The packets of the [background flows](network.md#background-flows)"`
	Backhaul     *Backhaul               `json:"backhaul,omitempty" needs:"backhaul.access_points or backhaul.group" help:"Packets on [the wire](topology.md#the-wire), up to the sources and down from them"`
	Availability *Availability           `json:"availability,omitempty" needs:"measure.availability=true" help:"The queries that were [cut off](#over-time-by-node-and-by-group), and the others"`
	ByGroup      map[string]GroupFigures `json:"by_group,omitempty" needs:"groups" help:"The figures of each group, by its name"`
	Series       []Step                  `json:"series,omitempty" needs:"measure.every" help:"Up to 100,000 steps in time. A query counts in the step in which it was issued"`
	ByNode       []NodeFigures           `json:"by_node,omitempty" needs:"measure.nodes=true" help:"The figures of each node, by its id"`
	Counters     map[string]int          `json:"counters" help:"What the scheme counts itself, such as its elections"`
	Values       map[string]Value        `json:"values" help:"Each [value that your code records](writing-a-scheme.md#values-and-observers), by its name"`
}

// Queries counts the queries issued from the end of the warm-up on.
type Queries struct {
	Issued       int      `json:"issued"`
	Answered     int      `json:"answered" of:"issued" rest:"failed queries"`
	Failed       int      `json:"failed"`
	SuccessRatio *float64 `json:"success_ratio" label:"Success" unit:"%" better:"more" show:"10"`
	HitRatio     *float64 `json:"hit_ratio" over:"answered" label:"Hits" unit:"%" better:"more" show:"50" help:"The share of answers that the source neither gave nor confirmed"`
	ByteHitRatio *float64 `json:"byte_hit_ratio" over:"answered" better:"more" help:"The same share by the sizes of the items"`
	From         Origins  `json:"from" help:"Answers by where they came from"`
	LeftOut      int      `json:"left_out" help:"The [reads of a request file](inputs.md#requests) that no node issued"`

	BeladyHitRatio *float64 `json:"belady_hit_ratio,omitempty" needs:"measure.belady=true" label:"Belady's bound" unit:"%" show:"210" help:"[Belady's bound](roadside.md#beladys-bound) on the share of all queries that are hits"`
}

// Origins counts answers by where they came from.
type Origins struct {
	Local  int `json:"local"`
	Peer   int `json:"peer"`
	Source int `json:"source"`
}

// Latency is in milliseconds, over answered queries. Percentiles are by nearest rank.
type Latency struct {
	Mean *float64 `json:"mean" over:"queries.answered" label:"Latency, mean" unit:"ms" better:"less" show:"20"`
	P50  *float64 `json:"p50" over:"queries.answered" better:"less"`
	P95  *float64 `json:"p95" over:"queries.answered" label:"Latency, p95" unit:"ms" better:"less" show:"40"`
	P99  *float64 `json:"p99" over:"queries.answered" better:"less"`
}

// Staleness is the audit's verdict.
type Staleness struct {
	Promise          consistency.Promise `json:"promise"`
	Violations       int                 `json:"violations" better:"less" help:"The answers that broke the promise. Under a probabilistic one, those beyond δ that exceed the allowed share"`
	StaleAnswers     int                 `json:"stale_answers"`
	StaleRatio       *float64            `json:"stale_ratio" over:"queries.answered" label:"Stale answers" unit:"%" better:"less" show:"60"`
	MaxSeconds       *float64            `json:"max_s" over:"queries.answered" label:"Stalest of a run" unit:"s" better:"less" show:"70"`
	WithinDeltaRatio *float64            `json:"within_delta_ratio" over:"queries.answered" better:"more" help:"The share of answers that are at most δ (consistency.delta) stale"`
	StalestQuery     *int                `json:"stalest_query" is:"id" help:"The first query with the stalest answer, for [explain](checking.md#explain)"`
}

// Updates counts the updates requested from the end of the warm-up on.
type Updates struct {
	Requested       int      `json:"requested"`
	Committed       int      `json:"committed" of:"requested" rest:"uncommitted updates"`
	DelayMeanMillis *float64 `json:"delay_mean_ms" over:"committed" label:"Update delay" unit:"ms" better:"less" show:"80" help:"From request to commit, over those that committed"`
	Late            int      `json:"late" better:"less" help:"Those that committed only after the duration and a further workload.timeout, when traffic no longer counted"`
	InTimeRatio     *float64 `json:"in_time_ratio" label:"Updates in time" unit:"%" better:"more" help:"The share of updates that committed, and not late"`
}

// Network counts one transmission for each hop, link-layer retries aside. Of the background flows
// it counts only the drops, and the routing that they cause.
type Network struct {
	ControlTransmissions int            `json:"control_transmissions" help:"Transmissions of the scheme's messages that carry no item"`
	DataTransmissions    int            `json:"data_transmissions" help:"Those of messages that carry one"`
	RoutingTransmissions int            `json:"routing_transmissions" help:"Those of the routing"`
	Bytes                int64          `json:"bytes" label:"Traffic" unit:"MB" better:"less" show:"90" help:"The bytes of all three, with 20 of IP header each"`
	AirtimeSeconds       *float64       `json:"airtime_s" label:"Airtime" unit:"s" better:"less" show:"95" help:"The time for which radios sent, summed over the nodes. Unlike the bytes, it includes the radio's own frames, its retries and the background flows, and shows that broadcasts are slow"`
	Overhead             *float64       `json:"overhead" label:"Overhead" unit:"per answer" better:"less" show:"30" help:"Control and routing transmissions for each answered query"`
	ByMessage            map[string]int `json:"by_message" help:"Transmissions by type of message"`
	Drops                map[string]int `json:"drops" help:"[Dropped packets](network.md#drops) by cause"`

	_ int `name:"transmissions" sum:"control_transmissions data_transmissions routing_transmissions" label:"Transmissions" unit:"thousands" better:"less"`
}

// Traffic counts the packets that the background flows sent from the end of the warm-up on. Those
// neither delivered nor dropped were still on their way when the duration was over.
type Traffic struct {
	Sent      int `json:"sent"`
	Delivered int `json:"delivered" of:"sent" rest:"undelivered packets"`
	Dropped   int `json:"dropped"`
	// DelayMedianMillis is over the delivered packets, by nearest rank.
	DelayMedianMillis *float64 `json:"delay_median_ms" over:"delivered" better:"less"`
}

// Energy is what the radios used.
type Energy struct {
	TotalJoules       float64        `json:"total_j" label:"Energy" unit:"J" better:"less" show:"100" help:"What all radios used, the sources' included"`
	MinResidualJoules *float64       `json:"min_residual_j" better:"more" help:"The lowest battery"`
	DeadNodes         int            `json:"dead_nodes" label:"Dead nodes" better:"less" show:"320" when:"energy.dead_nodes" help:"The nodes whose battery ran out before the duration was over, also during the warm-up"`
	FirstDeathSeconds *float64       `json:"first_death_s" is:"lifetime" label:"First death" unit:"s" better:"more" show:"300" when:"energy.dead_nodes" help:"When the first battery ran out, from the start of the run"`
	HalfDeadSeconds   *float64       `json:"half_dead_s" is:"lifetime" label:"Half dead" unit:"s" better:"more" show:"310" when:"energy.dead_nodes" help:"When half of the batteries had run out, such as 25 of 49"`
	Fairness          *float64       `json:"fairness" is:"share" label:"Fairness of energy" better:"more" show:"330" when:"energy.dead_nodes" help:"[Jain's index](#lifetime) of the joules that the nodes on battery used"`
	ByState           *EnergyByState `json:"by_state,omitempty" needs:"energy.model=states" help:"The joules in [each state](energy.md#the-model-states)"`
	AbsentNodes       int            `json:"absent_nodes" help:"The nodes that a movement file or a crash keeps out of the whole measured time. They count in no figure, except that the queries of a crashed node fail"`
}

// Clusters describes the clustering.
type Clusters struct {
	HeadsMean    float64  `json:"heads_mean" help:"The number of heads, averaged over time"`
	Handovers    int      `json:"handovers" help:"Heads that resigned to a member with more energy or score"`
	Merges       int      `json:"merges" help:"Heads that resigned to another head"`
	BackboneMean *float64 `json:"backbone_mean,omitempty" needs:"cluster.backbone=true" help:"The number of heads and gateways, averaged over time"`
}
