package hunt

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// surveyor draws the groups and access points of a case. It has its own dice, so that the rest of the case does not depend on them.
type surveyor struct {
	*dice
	plan   *scenario.Plan
	pinned map[string]string
}

// withTopology gives a quarter of the cases access points, and a quarter groups.
func (h *Hunter) withTopology(seed int64, c Case, plan *scenario.Plan) (Case, *scenario.Plan) {
	s := surveyor{&dice{sim.NewRand(uint64(seed), "hunt for topology", 0)}, plan, h.pinned}
	var pairs []string
	if s.Chance(0.25) {
		pairs = append(pairs, s.backhaul()...)
	}
	if s.Chance(0.25) {
		pairs = append(pairs, "groups", s.groups())
	}
	if pairs == nil {
		return c, plan
	}
	return h.changeIfValid(c, plan, s.unpinned(pairs)...) // the pinned keys may leave no room for them
}

// withUnits gives a sixth of the cases access points that run the scheme, in place of the topology that
// they have. In half of them, the other nodes only ask.
func (h *Hunter) withUnits(seed int64, c Case, plan *scenario.Plan) (Case, *scenario.Plan) {
	s := surveyor{&dice{sim.NewRand(uint64(seed), "hunt for units", 0)}, plan, h.pinned}
	count := min(pick(s.dice, 1, 2, 2, 3), plan.Nodes-plan.Workload.Sources-1)
	if h.live || count < 1 || !s.Chance(1.0/6) {
		return c, plan
	}
	units := s.entry([]string{
		"name", "units", "at", s.places(count),
		"workload.query_interval", pick(s.dice, "", "0"), "cache.items", pick(s.dice, "", "", "1"),
	})
	return h.changeIfValid(c, plan, "groups", "["+units+"]", "backhaul.group", "units", "backhaul.access_points", "",
		"backhaul.proxy", pick(s.dice, "", "true"), "backhaul.delay", pick(s.dice, "", "0s", "40ms", "150ms"))
}

func (s surveyor) unpinned(pairs []string) (kept []string) {
	for pair := range slices.Chunk(pairs, 2) {
		if _, pinned := s.pinned[pair[0]]; !pinned && pair[1] != "" {
			kept = append(kept, pair...)
		}
	}
	return kept
}

func (s surveyor) places(count int) string {
	places := make([]string, count)
	for i := range places {
		places[i] = fmt.Sprintf("[%.0f, %.0f]", s.Between(0, s.plan.Area.Width), s.Between(0, s.plan.Area.Height))
	}
	return "[" + strings.Join(places, ", ") + "]"
}

func (s surveyor) backhaul() []string {
	return []string{
		"backhaul.access_points", s.places(pick(s.dice, 1, 2, 2, 3)),
		"backhaul.delay", pick(s.dice, "", "0s", "40ms", "150ms"), "backhaul.bitrate", pick(s.dice, "", "", "1Mbps"),
	}
}

// groups are one of nodes that differ from the rest, and fixed ones after it, if there is room.
func (s surveyor) groups() string {
	room, load := s.plan.Nodes-s.plan.Workload.Sources, &s.plan.Workload
	posts := min(pick(s.dice, 0, 1, 2), max(room-1, 0))
	others := []string{
		"name", "others", "count", fmt.Sprint(min(pick(s.dice, 1, 2, 3), room-posts)),
		"workload.query_interval", pick(s.dice, "", "300ms", "3s"), "workload.favourite", fmt.Sprint(s.IntN(load.Items)),
		"cache.size", pick(s.dice, "", "0", "500B"), "energy.initial", pick(s.dice, "", "", "mains"),
	}
	if s.plan.Mobility.Speed.Max > 0 {
		others = append(others, "mobility.speed", pick(s.dice, "0", "40"))
	}
	entries := []string{s.entry(others)}
	if posts > 0 {
		entries = append(entries, s.entry([]string{
			"name", "posts", "at", s.places(posts),
			"workload.query_interval", pick(s.dice, "", "0"), "energy.initial", pick(s.dice, "", "mains", "mains"),
		}))
	}
	return "[" + strings.Join(entries, ", ") + "]"
}

func (s surveyor) entry(pairs []string) string {
	var parts []string
	for pair := range slices.Chunk(s.unpinned(pairs), 2) {
		parts = append(parts, pair[0]+": "+pair[1])
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// fitFaults spares the nodes on mains power every drain, and lets half of the walls and outages strike an access point too.
func (d *dice) fitFaults(faults scenario.Faults, plan *scenario.Plan) scenario.Faults {
	for i := range faults {
		f := &faults[i]
		switch {
		case f.Kind == scenario.Drain:
			f.Nodes = slices.DeleteFunc(f.Nodes, func(id sim.NodeID) bool { return plan.Node(id).Mains })
		case plan.HasBackhaul() && !f.Kind.OfMessages() && f.When == "" && d.Chance(0.5):
			spared := pick(d, 0, len(f.Nodes))
			point := pick(d, accessPoints(plan)...)
			f.Nodes = f.Nodes[spared:]
			if !slices.Contains(f.Nodes, point) {
				f.Nodes = append(f.Nodes, point)
			}
		}
	}
	return slices.DeleteFunc(faults, func(f scenario.Fault) bool { return len(f.Nodes) == 0 })
}

func accessPoints(plan *scenario.Plan) []sim.NodeID {
	points := plan.AccessPoints()
	return span(int(points.First), int(points.End))
}

// isAtRest reports whether no node moves, comes and goes, or runs out of charge.
func isAtRest(plan *scenario.Plan) bool {
	for id := range sim.NodeID(plan.Nodes) {
		node := plan.Node(id)
		if !node.Static || node.Settings.Churn.Up > 0 || !node.Mains && node.Settings.Energy.Initial.Min < ample {
			return false
		}
	}
	return true
}

// withoutBackhaul puts the sources on the air, and takes the access points out of the faults.
func (s *shrinker) withoutBackhaul() []Case {
	plan := s.plan()
	if !plan.HasBackhaul() {
		return nil
	}
	c := s.best.with("backhaul.access_points", "", "backhaul.group", "", "backhaul.proxy", "", "backhaul.delay", "", "backhaul.bitrate", "")
	c.faults = nil
	for _, f := range s.best.faults {
		f.Nodes = slices.DeleteFunc(slices.Clone(f.Nodes), func(id sim.NodeID) bool { return int(id) >= plan.Nodes })
		if len(f.Nodes) > 0 {
			c.faults = append(c.faults, f)
		}
	}
	return []Case{c}
}

// renumber returns the ids of a fault's nodes once the key nodes is lower. The access points move down.
func renumber(ids []sim.NodeID, from, to int) (kept []sim.NodeID) {
	for _, id := range ids {
		if int(id) < to {
			kept = append(kept, id)
		} else if int(id) >= from {
			kept = append(kept, id-sim.NodeID(from-to))
		}
	}
	return kept
}
