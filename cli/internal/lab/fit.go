package lab

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hopcache/hopcache/cli/internal/lab/journal"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

// All items are written to the owners' stores before the run, so there is a limit to them.
const (
	mostItems = 100_000
	mostBytes = 256_000_000
)

// refusal returns why a lab cannot run a plan, or nil.
func refusal(plan *scenario.Plan) error {
	switch {
	case plan.Nodes > live.MaxNodes:
		return fmt.Errorf("nodes (%d) is above the %d of a live cluster", plan.Nodes, live.MaxNodes)
	case plan.Backhaul.Group != "":
		return errors.New("backhaul.group: live nodes know no access points")
	case plan.HasBackhaul():
		return errors.New("backhaul.access_points: live nodes know no access points")
	case plan.Misbehaviour.Flooding > 0:
		return errors.New("misbehaviour.flooding: a live node cannot be made to pass over its own cache")
	case plan.Workload.PrefetchInterval > 0:
		return errors.New("workload.prefetch_interval: a live node prefetches only if its scheme does")
	case plan.Workload.Peek:
		return errors.New("workload.peek: a lab cannot look into the caches of live nodes")
	case plan.Workload.Items > mostItems:
		return fmt.Errorf("workload.items (%d) is above the %d of a lab", plan.Workload.Items, mostItems)
	}
	for id := range sim.NodeID(plan.Nodes) {
		node := plan.Node(id)
		if node.Settings.Cache.Policy != plan.Cache.Policy {
			return fmt.Errorf("group %s has a cache.policy of its own, but all live nodes have the same", node.Group)
		}
		own, common := node.Settings.Cache, plan.Cache
		if own.Admission != common.Admission || own.Chance != common.Chance || own.ProbCache != common.ProbCache {
			return fmt.Errorf("group %s has a cache.admission of its own, but all live nodes have the same", node.Group)
		}
	}
	sizes := sizesOf(plan)
	switch {
	case sizes.largest > live.MaxValue:
		return fmt.Errorf("an item has %d B, but a live value has %d at most", sizes.largest, live.MaxValue)
	case sizes.total > mostBytes:
		return fmt.Errorf("the items have %d MB in all, but a lab takes %d at most", sizes.total/1e6, mostBytes/1_000_000)
	}
	return live.Runs(plan.Protocol)
}

type itemSizes struct{ smallest, largest, total int }

func sizesOf(plan *scenario.Plan) itemSizes {
	sizes := itemSizes{smallest: plan.ItemSize(0)}
	for item := range sim.Item(plan.Workload.Items) {
		size := plan.ItemSize(item)
		sizes = itemSizes{min(sizes.smallest, size), max(sizes.largest, size), sizes.total + size}
	}
	return sizes
}

const otherNumbers = "a live item's number is a hash of its key, and caching node n is device 256 + n"

// differences returns what a lab does otherwise than the plan asks. The schemes are the program's own.
func differences(plan *scenario.Plan, own ...consistency.Scheme) (notes []string) {
	has := func(kind scenario.FaultKind) bool {
		return slices.ContainsFunc(plan.Faults, func(f scenario.Fault) bool { return f.Kind == kind })
	}
	isIt := func(s consistency.Scheme) bool { return s.Name() == plan.Scheme }
	if slices.ContainsFunc(own, isIt) {
		notes = append(notes, "a scheme that picks items or nodes by number does otherwise here: "+otherNumbers)
	}
	if has(scenario.Reboot) {
		notes = append(notes, "a reboot is a crash here, because a live node keeps its cache in memory")
	}
	if has(scenario.Duplicate) {
		notes = append(notes, "a live node drops a duplicate as a replay, so its scheme sees none")
	}
	if sizesOf(plan).smallest < journal.LeastSize {
		notes = append(notes, fmt.Sprintf("items below %d B have that size here", journal.LeastSize))
	}
	if sinr := plan.Medium().SINR; sinr != nil && sinr.Nakagami > 0 {
		notes = append(notes, "a live scheme is not told that the radio fades")
	}
	if plan.Measure != (scenario.Measure{}) {
		notes = append(notes, "the keys of measure add no figures to a lab's")
	}
	return notes
}
