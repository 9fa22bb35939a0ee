package hunt

import (
	"fmt"

	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/sim"
)

// clusters follows the nodes' roles in the clustering.
type clusters struct {
	nodes      []standing
	lastChange event.Event // in which a node became head or undecided
}

type standing struct {
	role  string
	since sim.Time
	// headUntil is when the node last ceased to be a head, or Never while it is one.
	headUntil sim.Time
	// servedUntil is the same for being a head or a gateway.
	servedUntil sim.Time
}

func newClusters(nodes int) clusters { return clusters{nodes: make([]standing, nodes)} }

func (c *clusters) observe(e *event.Event) {
	if e.Text == cluster.Head || e.Text == cluster.Undecided {
		c.lastChange = *e
	}
	node := &c.nodes[e.Node]
	node.servedUntil = min(node.servedUntil, e.At)
	if servesOnBackbone(e.Text) {
		node.servedUntil = sim.Never
	}
	role := e.Text
	if role == cluster.Gateway {
		role = cluster.Member
	}
	if node.role == role {
		return
	}
	node.role, node.since = role, e.At
	node.headUntil = min(node.headUntil, e.At)
	if e.Text == cluster.Head {
		node.headUntil = sim.Never
	}
}

// judgeClusters asks that no node is undecided, that every member has a head in range, and that no
// head has.
//
// On the ideal radio that must hold at the end, and no node may become head or undecided after the
// deadline. With collisions a frame can use up its retries, or hellos be lost, between neighbours
// that never moved. No clustering can tell that from a departure, so it may be mending at any time.
// There a flaw counts only if it has lasted since the middle of the recovery.
func (r *recovery) judgeClusters() *Breach {
	last := r.clusters.lastChange
	switch {
	case last.Text == "":
		return nil // the scheme has no clusters
	case r.plan.Radio.Model != "ideal":
		return r.findFlaw(r.calm + (r.deadline-r.calm)/2)
	case last.At >= r.deadline:
		return unsettled("node %d became %s %s", last.Node, last.Text, r.sinceCalm(last.At))
	default:
		return r.findFlaw(sim.Never)
	}
}

// findFlaw looks for a flaw that has lasted from a time to the end. With Never, any at the end counts.
func (r *recovery) findFlaw(from sim.Time) *Breach {
	for id, node := range r.clusters.nodes {
		if node.since > from {
			continue
		}
		served, rival := false, sim.Nobody
		for _, neighbour := range r.world.Medium.Neighbours(sim.NodeID(id), nil) {
			other := r.clusters.nodes[neighbour.ID]
			served = served || other.headUntil >= from
			if other.role == cluster.Head && other.since <= from {
				rival = neighbour.ID
			}
		}
		switch {
		case node.role == cluster.Undecided:
			return unsettled("node %d is still undecided at the end", id)
		case node.role == cluster.Member && !served:
			return unsettled("member %d has no head in range at the end", id)
		case node.role == cluster.Head && rival != sim.Nobody:
			return unsettled("heads %d and %d are in range of each other at the end", id, rival)
		}
	}
	return nil
}

func unsettled(format string, args ...any) *Breach {
	return &Breach{Property: ClustersSettle, Detail: fmt.Sprintf(format, args...)}
}
