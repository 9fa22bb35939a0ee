package hunt

import (
	"fmt"
	"maps"
	"strconv"
	"time"

	"github.com/hopcache/hopcache/sim"
)

const (
	// storm is the time in which faults strike, and by which they are over.
	storm = 30 * time.Second
	// probe is the time after the recovery in which the scheme must work.
	probe = 8 * time.Second
	// ample is a battery, in joules, of which a run uses too little to change who should be head.
	ample = 1e8
)

// dice draws one case.
type dice struct{ sim.Rand }

func pick[T any](d *dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// Draw returns the case of a seed. An error means that the pinned keys make no valid scenario.
func (h *Hunter) Draw(seed int64) (Case, error) {
	d := &dice{sim.NewRand(uint64(seed), "hunt", 0)}
	c := Case{scheme: h.scheme, settings: map[string]string{"seed": fmt.Sprint(seed)}}.with(d.world()...).with(d.load(h.policies())...)
	if d.Chance(0.5) {
		c = c.with(d.unrest()...)
	} else {
		c = c.with("duration", sim.Time(storm+h.recovery+probe).String())
	}
	varied := c.with(h.vary(d)...).with(h.drawParts(seed, c)...)
	maps.Copy(c.settings, h.pinned)
	maps.Copy(varied.settings, h.pinned)
	plan, err := varied.Plan()
	if err == nil {
		c = varied
	} else if plan, err = c.Plan(); err != nil { // the scheme may refuse the varied parameters
		return c, err
	}
	c, plan = h.withPromise(seed, c, plan)
	c, plan = h.withNetwork(seed, c, plan)
	c, plan = h.withSleep(seed, c, plan)
	c, plan = h.withinCapacity(c, plan)
	c, plan = h.withDecisions(seed, c, plan)
	c, plan = h.withTopology(seed, c, plan)
	c, plan = h.withUnits(seed, c, plan)
	c.faults = d.fitFaults(d.faults(plan.Nodes, plan.Workload.Sources, h.messages), plan)
	return h.withPeeking(c, plan), nil
}

// world is a few nodes at rest: all in range of each other, or a strip that takes several hops.
func (d *dice) world() []string {
	nodes := pick(d, 3, 4, 5, 5, 6, 6, 7, 8, 10)
	radio, routing := "ideal", "ideal"
	switch d.IntN(10) {
	case 0:
		radio, routing = "dcf", "aodv"
	case 1:
		routing = "aodv"
	}
	return []string{
		"nodes", strconv.Itoa(nodes), "duration", sim.Time(storm).String(),
		"area.width", strconv.Itoa(nodes * pick(d, 30, 70, 90, 110)), "area.height", pick(d, "50", "150", "300"),
		"mobility.speed", "0", "radio.model", radio, "routing", routing, "energy.initial", fmt.Sprintf("%g..%g", ample, 2*ample),
	}
}

// load is few items that change often, so that queries and updates race.
func (d *dice) load(policies []string) []string {
	items, sources := pick(d, 1, 1, 2, 2, 3, 4), 1
	if items > 1 && d.Chance(0.25) {
		sources = 2
	}
	requirement := pick(d,
		[2]string{"strong"}, [2]string{"strong"}, [2]string{"strong"}, [2]string{"strong"},
		[2]string{"delta"}, [2]string{"delta"}, [2]string{"delta", pick(d, "0.5", "0.9")}, [2]string{"weak"})
	return []string{
		"workload.items", strconv.Itoa(items), "workload.sources", strconv.Itoa(sources),
		"workload.query_interval", pick(d, "400ms", "1s", "1s", "2s"), "workload.update_interval", pick(d, "1.5s", "4s", "4s", "10s"),
		"workload.retry", pick(d, "", "", "200ms", "1s"),
		"cache.size", pick(d, "", "", "", "500B", "1000B"), "cache.policy", pick(d, policies...),
		"consistency.level", requirement[0], "consistency.probability", requirement[1],
		"consistency.delta", pick(d, "1s", "3s", "6s", "12s"),
	}
}

// unrest is trouble that lasts for the whole run, so that no recovery can be asked for.
func (d *dice) unrest() (pairs []string) {
	if d.Chance(0.7) {
		pairs = append(pairs, "mobility.speed", pick(d, "10", "25", "60"))
	}
	if d.Chance(0.4) {
		pairs = append(pairs, "radio.loss", pick(d, "0.05", "0.15", "0.3"))
	}
	if d.Chance(0.2) {
		pairs = append(pairs, "churn.up", "8s", "churn.down", pick(d, "300ms", "2s"))
	}
	if d.Chance(0.4) { // batteries that run out, and so are overtaken all the time
		pairs = append(pairs, "energy.initial", pick(d, "0.1..1", "0.5..0.6", "2"))
	}
	return pairs
}

// variants are values, other than shorter times, that take the built-in schemes down other paths.
var variants = map[string][]string{
	"appc.notify":             {"all"},
	"appc.heads_keep":         {"true"},
	"appc.hot_rate":           {"0", "1000"},
	"cluster.handover_margin": {"0", "0.01"},
	"onpath.reach":            {"1", "2"},
	"fcpp.lease":              {"0s", "2s", "8s"},
	"fcpp-gossip.radius":      {"2"},
}

// vary changes some of the scheme's parameters: a promise must hold whatever they are. Times only
// get shorter, so that more happens within a run and the recovery takes no longer.
func (h *Hunter) vary(d *dice) (pairs []string) {
	scheme := h.defaults.Schemes()[0]
	for _, key := range scheme.Keys {
		if !d.Chance(0.2) {
			continue
		}
		if values := variants[scheme.Origin(key)]; values != nil {
			pairs = append(pairs, key.Name, pick(d, values...))
		} else if length, err := time.ParseDuration(key.Text()); err == nil && length > 0 {
			pairs = append(pairs, key.Name, sim.Time(length/pick[time.Duration](d, 2, 4)).String())
		}
	}
	return pairs
}
