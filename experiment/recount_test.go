package experiment_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// recount works the figures out from a trace alone, by the definitions in docs/results.md.
type recount struct {
	warmup, duration, delta, every float64
	parts
	deaths []float64

	commits, requested             map[int][]float64 // times, by item
	issued, headSince              map[int]float64
	latencies, stalenesses, delays []float64
	figures                        map[string]float64 // by their path in a result
}

func (c *recount) measured(t float64) bool { return c.warmup <= t && t < c.duration }

func (c *recount) add(l line) {
	issued, counted := c.issued[l.ID]
	switch l.Ev {
	case "update":
		c.requested[l.Item] = append(c.requested[l.Item], l.T)
	case "commit":
		c.commits[l.Item] = append(c.commits[l.Item], l.T)
		if requested := c.requested[l.Item][l.Version-1]; c.measured(requested) {
			c.delays = append(c.delays, 1000*(l.T-requested))
			const timeout = 5
			if l.T > c.duration+timeout {
				c.figures["updates.late"]++
			}
		}
	case "fail":
		if counted {
			c.figures["queries.failed"]++
		}
	case "answer":
		if counted {
			c.answer(l, issued)
		}
	case "role":
		c.endTerm(l.Node, l.T)
		if l.Role == "head" {
			c.headSince[l.Node] = l.T
		}
	case "state":
		c.splitState(l)
		if l.State == "died" && l.T < c.duration {
			c.figures["energy.dead_nodes"]++
			if c.figures["energy.dead_nodes"] == 1 {
				c.figures["energy.first_death_s"] = l.T
			}
		}
	}
	if c.measured(l.T) {
		c.count(l)
	}
}

func (c *recount) count(l line) {
	switch l.Ev {
	case "query":
		c.issued[l.ID] = l.T
		c.splitQuery(l)
	case "update":
		c.figures["updates.requested"]++
	case "drop":
		c.figures["network.drops."+l.Cause]++
	case "count":
		c.figures["counters."+l.Counter]++
	case "send":
		c.ofAll(l.T, l.Node, "transmissions")
		c.figures["network.bytes"] += float64(l.Bytes)
		c.figures["network.by_message."+l.Message]++
		switch {
		case strings.HasPrefix(l.Message, "Route"):
			c.figures["network.routing_transmissions"]++
		case l.Bytes > itemBytes && l.Message != "Handover":
			c.figures["network.data_transmissions"]++
		default:
			c.figures["network.control_transmissions"]++
		}
	}
}

// itemBytes is more than any message without an item has in this scenario, but for the tables of a Handover.
const itemBytes = 1500

func (c *recount) answer(l line, issued float64) {
	c.splitAnswer(l, issued)
	c.figures["queries.from."+l.From]++
	c.latencies = append(c.latencies, 1000*(l.T-issued))
	commits := c.commits[l.Item]
	if l.Version >= len(commits) || commits[l.Version] >= issued {
		return
	}
	staleness := issued - commits[l.Version]
	c.ofStep(issued, "stale_answers")
	c.ofGroup(l.Node, "stale_answers", 1)
	c.stalenesses = append(c.stalenesses, staleness)
	if staleness > c.figures["staleness.max_s"] {
		c.figures["staleness.max_s"], c.figures["staleness.stalest_query"] = staleness, float64(l.ID)
	}
}

func (c *recount) endTerm(node int, t float64) {
	if since, wasHead := c.headSince[node]; wasHead {
		seconds := max(0, min(t, c.duration)-max(since, c.warmup))
		c.figures["clusters.heads_mean"] += seconds / (c.duration - c.warmup)
		c.ofNode(node, "head_s", seconds)
		delete(c.headSince, node)
	}
}

func meanOf(values []float64) (mean float64) {
	for _, v := range values {
		mean += v / float64(len(values))
	}
	return mean
}

func (c *recount) finish() map[string]float64 {
	for node := range maps.Clone(c.headSince) {
		c.endTerm(node, c.duration)
	}
	f, answered := c.figures, float64(len(c.latencies))
	slices.Sort(c.latencies)
	rank := func(share float64) float64 { return c.latencies[int(math.Ceil(share*answered))-1] }
	late := slices.DeleteFunc(slices.Clone(c.stalenesses), func(s float64) bool { return s <= c.delta })
	maps.Copy(f, map[string]float64{
		"queries.issued": float64(len(c.issued)), "queries.answered": answered, "queries.success_ratio": answered / float64(len(c.issued)),
		"queries.hit_ratio":      (f["queries.from.local"] + f["queries.from.peer"]) / answered,
		"queries.byte_hit_ratio": (f["queries.from.local"] + f["queries.from.peer"]) / answered, "queries.left_out": 0, // one size, and no file
		"latency_ms.mean": meanOf(c.latencies), "latency_ms.p50": rank(0.5), "latency_ms.p95": rank(0.95), "latency_ms.p99": rank(0.99),
		"staleness.stale_answers": float64(len(c.stalenesses)), "staleness.stale_ratio": float64(len(c.stalenesses)) / answered,
		"staleness.within_delta_ratio": 1 - float64(len(late))/answered,
		"updates.committed":            float64(len(c.delays)), "updates.delay_mean_ms": meanOf(c.delays),
		"updates.late": f["updates.late"], "updates.in_time_ratio": (float64(len(c.delays)) - f["updates.late"]) / f["updates.requested"],
		"energy.absent_nodes": 0, // no movement file
		"network.overhead":    (f["network.control_transmissions"] + f["network.routing_transmissions"]) / answered,
		"clusters.handovers":  f["counters.handovers"], "clusters.merges": f["counters.merges"],
	})
	c.finishParts()
	return f
}

// numbersIn returns the numbers in the nested objects and lists of some JSON, by path.
func numbersIn(path string, text json.RawMessage, into map[string]float64) {
	var number *float64
	var object map[string]json.RawMessage
	var list []json.RawMessage
	switch {
	case json.Unmarshal(text, &number) == nil && number != nil:
		into[path] = *number
	case json.Unmarshal(text, &object) == nil:
		for key, inner := range object {
			numbersIn(strings.TrimPrefix(path+"."+key, "."), inner, into)
		}
	case json.Unmarshal(text, &list) == nil:
		for i, inner := range list {
			numbersIn(fmt.Sprint(path, ".", i), inner, into)
		}
	}
}

// notInATrace are the figures that other tests check by arithmetic, and those that are no figures.
var notInATrace = []string{"format", "events", "scenario.", "network.airtime_s", "energy.total_j", "energy.min_residual_j", "energy.fairness", "staleness.violations"}

// Unless the parts all differ, a figure could be made of the wrong ones.
func TestEveryFigureAgreesWithARecountOfTheTrace(t *testing.T) {
	for seed := range 10 {
		if partsDiffer(checkAgainstRecount(t, seed+1)) {
			return
		}
	}
	t.Error("two parts are equal on every seed: choose another scenario")
}

func checkAgainstRecount(t *testing.T, seed int) map[string]float64 {
	t.Helper()
	settings := []string{fmt.Sprint("seed=", seed), "nodes=20", "area.width=700", "area.height=500", "duration=60s", "warmup=8s", "mobility.speed=5..20",
		"radio.loss=0.05", "energy.initial=0.3..6", "workload.query_interval=2s", "workload.update_interval=5s", "workload.items=20",
		"workload.item_size=1500", "consistency.level=weak", "consistency.delta=4s", "workload.sources=2",
		"faults=[{kind: crash, at: 5, for: 6, nodes: 0}, {kind: crash, at: 30, for: 3, nodes: 0}, {kind: crash, at: 50, nodes: 1}, " +
			"{kind: partition, at: 15, for: 10, nodes: [10-19]}]", "groups=[{name: slow, count: 7, mobility.speed: 3}, {name: keen, count: 6, workload.query_interval: 1s}]",
		"measure.every=7s", "measure.nodes=true", "measure.availability=true"}
	r, lines := traced(t, load(t, settings))
	c := recount{
		warmup: 8, duration: 60, delta: 4, every: 7, parts: newParts(t, settings), commits: map[int][]float64{}, requested: map[int][]float64{},
		issued: map[int]float64{}, headSince: map[int]float64{}, figures: map[string]float64{},
	}
	for i, l := range lines {
		if i > 0 && l.T < lines[i-1].T {
			t.Fatalf("%+v is out of order", l)
		}
		c.add(l)
	}
	want, got := c.finish(), map[string]float64{}
	text, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	numbersIn("", text, got)
	maps.DeleteFunc(got, func(path string, _ float64) bool {
		return slices.Contains([]string{".energy_j", ".lookups", ".served"}, filepath.Ext(path)) || slices.ContainsFunc(notInATrace, func(prefix string) bool { return strings.HasPrefix(path, prefix) })
	})
	for path, value := range want {
		expectNear(t, path, got[path], value, 1e-9)
		delete(got, path)
	}
	// The recount has no entry for a part in which it counted nothing.
	maps.DeleteFunc(got, func(path string, value float64) bool {
		return value == 0 && (strings.HasPrefix(path, "series.") || strings.HasPrefix(path, "by_"))
	})
	if len(got) > 0 {
		t.Errorf("the recount lacks %v", got)
	}
	return want
}

func partsDiffer(figures map[string]float64) bool {
	seen := map[float64]bool{0: true}
	for _, path := range []string{
		"queries.issued", "queries.answered", "queries.failed", "queries.from.local", "queries.from.peer", "queries.from.source",
		"staleness.stale_answers", "updates.requested", "updates.committed", "updates.delay_mean_ms", "latency_ms.p50", "latency_ms.p95", "latency_ms.p99",
		"network.control_transmissions", "network.data_transmissions", "network.routing_transmissions", "clusters.handovers", "clusters.merges",
		"availability.cut_off_issued", "availability.cut_off_answered", "availability.cut_off_down", "energy.half_dead_s",
		"by_group.slow.answered", "by_group.keen.answered", "by_group.keen.first_death_s",
	} {
		if seen[figures[path]] {
			return false
		}
		seen[figures[path]] = true
	}
	return true
}
