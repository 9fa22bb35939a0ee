package hunt

import (
	"fmt"
	"slices"

	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// withSleep gives a third of the cases a backbone, if the scheme has clusters, and a tenth power save.
// It has its own dice, so that the rest of the case does not depend on them.
func (h *Hunter) withSleep(seed int64, c Case, plan *scenario.Plan) (Case, *scenario.Plan) {
	d := &dice{sim.NewRand(uint64(seed), "hunt for sleep", 0)}
	var changes [][]string
	if d.Chance(1.0 / 3) {
		changes = append(changes, []string{"cluster.backbone", "true", "cluster.all_search", pick(d, "", "", "", "true")})
	}
	if d.Chance(0.1) {
		changes = append(changes, d.powerSave(plan))
	}
	for _, pairs := range changes {
		changed, changedPlan, valid := h.change(c, pairs...)
		if valid && !changedPlan.Ignores(pairs[0]) {
			c, plan = changed, changedPlan
		}
	}
	return c, plan
}

func (d *dice) powerSave(plan *scenario.Plan) []string {
	pairs := []string{"radio.power_save", pick(d, "standard", "early")}
	if d.Chance(0.5) {
		pairs = append(pairs, "radio.beacon_interval", "100ms", "radio.window", "20ms")
	}
	if plan.Radio.Model == "ideal" {
		pairs = append(pairs, "radio.model", pick(d, "dcf", "dcf", "sinr"))
	}
	if plan.Routing == "ideal" && d.Chance(0.7) {
		pairs = append(pairs, "routing", "aodv", "aodv.variant", pick(d, "", "local"))
	}
	return pairs
}

// judgeBackbone asks that the backbone connects all that the network does.
// Gateways may go on changing, so all count that have served since a time: the
// deadline on the ideal radio, and else the middle of the recovery, as for the clusters.
func (r *recovery) judgeBackbone() *Breach {
	if !r.plan.HasBackbone() {
		return nil
	}
	from := r.deadline
	if r.plan.Radio.Model != "ideal" {
		from = r.calm + (r.deadline-r.calm)/2
	}
	serves := func(id sim.NodeID) bool {
		node := r.plan.Node(id)
		return r.clusters.nodes[id].servedUntil >= from || node.Part != scenario.Caching || node.Uplink || node.Client
	}
	for id := range sim.NodeID(r.plan.Nodes) {
		if !r.world.Medium.OnAir(id) {
			continue
		}
		byBackbone := r.reachable(id, serves)
		for _, other := range r.reachable(id, func(sim.NodeID) bool { return true }) {
			if !slices.Contains(byBackbone, other) {
				return breachOfBackbone(id, other)
			}
		}
	}
	return nil
}

func breachOfBackbone(a, b sim.NodeID) *Breach {
	return &Breach{Property: BackboneConnects, Detail: fmt.Sprintf("a path leads from node %d to node %d at the end, but none over the backbone", a, b)}
}

// reachable returns the nodes to which paths lead from one, over those that relay. The wire joins the access points.
func (r *recovery) reachable(from sim.NodeID, relays func(sim.NodeID) bool) []sim.NodeID {
	found := []sim.NodeID{from}
	add := func(id sim.NodeID) {
		if !slices.Contains(found, id) {
			found = append(found, id)
		}
	}
	for i := 0; i < len(found); i++ { //nolint:intrange // the loop adds to them
		if i > 0 && !relays(found[i]) {
			continue
		}
		for _, neighbour := range r.world.Medium.Neighbours(found[i], nil) {
			add(neighbour.ID)
		}
		if r.plan.Node(found[i]).Uplink {
			for _, point := range accessPoints(r.plan) {
				add(point)
			}
		}
	}
	return found
}

func servesOnBackbone(role string) bool { return role == cluster.Head || role == cluster.Gateway }
