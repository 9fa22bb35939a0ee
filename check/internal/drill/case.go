package drill

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/run/liveterms"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// storm is the time in which callers are busy and faults strike, and by which those are over.
const storm = 20 * time.Second

// Case is one run.
type Case struct {
	seed  uint64
	plan  *scenario.Plan
	terms core.Terms
	// offset bounds the clocks: each is from 0 to this ahead of the true time.
	offset         time.Duration
	recovery       time.Duration
	skipCommitWait bool

	// reach is how far apart the ids of two neighbours can be.
	reach int
	// hop is the longest time that one hop takes.
	hop time.Duration
	// radio is set if the link is like the simulator's: direct packets go one hop, their sender hears of a
	// failure, and a node knows its first start. Otherwise it is like UDP.
	radio bool
	// bareOwners is set if owners have no caching device.
	bareOwners bool
	// released has the nodes that talk as those of revision 1 do.
	released []int
	faults   []fault
}

// fault strikes a node for some time.
type fault struct {
	kind faultKind
	node int
	at   sim.Time
	// lasts is also when a step of the clock is taken back.
	lasts time.Duration
	// share is that of the datagrams struck; or for a clock, how far it goes.
	share float64
}

type faultKind string

const (
	crash         faultKind = "crash"
	cleanStop     faultKind = "stop cleanly"
	crashAtSave   faultKind = "crash before a save"
	crashOnceSave faultKind = "crash after a save"
	stall         faultKind = "stall"
	partition     faultKind = "partition from the nodes before it"
	isolate       faultKind = "isolate"
	deafen        faultKind = "deafen"
	disconnect    faultKind = "disconnect"
	lose          faultKind = "lose"
	delay         faultKind = "delay"
	replay        faultKind = "replay"
	fillDisk      faultKind = "fill the disk"
	stepClock     faultKind = "step the clock"
	driftClock    faultKind = "drift the clock"
	farClock      faultKind = "set the clock far off"
)

var faultKinds = []faultKind{
	crash, crash, crashAtSave, crashOnceSave, stall, partition, isolate, isolate, deafen, disconnect,
	lose, lose, delay, delay, delay, replay, fillDisk, stepClock, stepClock, driftClock, driftClock, farClock,
}

func pick[T any](r *sim.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// Draw returns the case of a seed.
func (d *Drill) Draw(seed int64) (Case, error) {
	plan, err := d.plan(seed)
	if err != nil {
		return Case{}, err
	}
	r := new(sim.NewRand(uint64(seed), "drill", 0))
	c := Case{seed: uint64(seed), plan: plan, terms: liveterms.Of(plan), recovery: d.options.Recovery, skipCommitWait: d.options.SkipCommitWait}
	c.terms.ClusterID, c.terms.WriteTimeout = "drill", 30*time.Second
	c.terms.Epsilon = cmp.Or(d.epsilon, pick(r, 5*time.Millisecond, 100*time.Millisecond, 100*time.Millisecond, 250*time.Millisecond))
	c.offset = cmp.Or(d.options.Offset, c.terms.Epsilon)
	c.reach = pick(r, 1, 2, plan.Nodes, plan.Nodes)
	c.hop = pick(r, 200*time.Microsecond, 2*time.Millisecond, 10*time.Millisecond)
	c.radio, c.bareOwners = r.Chance(0.3), r.Chance(0.3)
	for range 3 + r.IntN(12) {
		c.faults = append(c.faults, drawFault(r, plan))
	}
	for range r.IntN(4) {
		f := drawFault(r, plan)
		f.kind, f.lasts = cleanStop, min(f.lasts, pick(r, 0, time.Second, storm))
		c.faults = append(c.faults, f)
	}
	mixed := r.Chance(0.2)
	for id := range plan.Nodes {
		if mixed && r.Chance(0.5) {
			c.released = append(c.released, id)
		}
	}
	slices.SortStableFunc(c.faults, func(a, b fault) int { return cmp.Compare(a.at, b.at) })
	return c, nil
}

func drawFault(r *sim.Rand, plan *scenario.Plan) fault {
	f := fault{kind: pick(r, faultKinds...), node: r.IntN(plan.Nodes), at: sim.Time(r.Duration(storm)), share: r.Float64()}
	if f.kind == crashAtSave || f.kind == crashOnceSave || f.kind == fillDisk || r.Chance(0.2) {
		f.node = r.IntN(plan.Workload.Sources)
	}
	f.lasts = min(r.Duration(pick(r, 200*time.Millisecond, 3*time.Second, 15*time.Second)), sim.Time(storm).Sub(f.at))
	return f
}

// Nodes returns their number.
func (c Case) Nodes() int { return c.plan.Nodes }

// Faults returns their number.
func (c Case) Faults() int { return len(c.faults) }

// String describes the case, in YAML.
func (c Case) String() string {
	var out strings.Builder
	for _, key := range c.plan.Given() {
		if slices.Contains(c.plan.LiveKeys(), key) || slices.Contains(loadKeys, key.Name) {
			fmt.Fprintf(&out, "%s: %s\n", key.Name, scenario.YAMLValue(key))
		}
	}
	fmt.Fprintf(&out, "epsilon: %v\nclock_offset: %v\n", c.terms.Epsilon, c.offset)
	fmt.Fprintf(&out, "network: {neighbours_within: %d, hop: %v, like_a_radio: %v, owners_cache: %v}\n", c.reach, c.hop, c.radio, !c.bareOwners)
	if c.released != nil {
		fmt.Fprintf(&out, "of_revision_1: %s\n", strings.ReplaceAll(fmt.Sprint(c.released), " ", ", "))
	}
	if len(c.faults) > 0 {
		out.WriteString("faults:\n")
	}
	for _, f := range c.faults {
		fmt.Fprintf(&out, "  - {kind: %s, node: %d, at: %s, for: %s}\n", f.kind, f.node, narrate.Seconds(f.at), narrate.Seconds(sim.Time(f.lasts)))
	}
	return out.String()
}
