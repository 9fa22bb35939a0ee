package olsr

import "github.com/hopcache/hopcache/sim"

// table is a node's routing table (§10). It is worked out when a route is needed, and holds until
// the node learns of a change, or an entry that it rests on may have run out.
type table struct {
	routes     []route // by destination
	validUntil sim.Time
}

// route has 0 hops if there is none.
type route struct {
	next sim.NodeID
	hops int32
}

func (t *table) invalidate() { t.validUntil = 0 }

func (o *router) route(at, dest sim.NodeID) route {
	table := &o.nodes[at].table
	if table.validUntil <= o.clock.Now() {
		o.calculate(at)
	}
	return table.routes[dest]
}

// calculate is §10, as a search by breadth. Of equal routes it takes the one by the newest 2-hop
// tuple, or by the oldest topology tuple, as ns-3 does.
func (o *router) calculate(at sim.NodeID) {
	node := &o.nodes[at]
	table := &node.table
	if table.routes == nil {
		table.routes = make([]route, len(o.nodes))
	}
	clear(table.routes) // step 1
	table.validUntil = sim.Never
	o.scratch.ids = o.scratch.ids[:0]
	o.addNeighbours(node)
	o.addTwoHops(node)
	done := 0
	for done < len(o.scratch.ids) { // the list grows meanwhile
		o.addSelectors(at, o.scratch.ids[done])
		done++
	}
}

// addNeighbours is step 2.
func (o *router) addNeighbours(node *nodeState) {
	table := &node.table
	for neighbour, link := range node.links.All() {
		if link.symmetric(o.clock.Now()) {
			table.routes[neighbour] = route{neighbour, 1}
			table.validUntil = min(table.validUntil, link.symmetricUntil)
		}
	}
}

// addTwoHops is step 3. It lists the nodes that it adds in the scratch.
func (o *router) addTwoHops(node *nodeState) {
	routes, scratch := node.table.routes, &o.scratch
	for neighbour, link := range node.links.All() {
		if !link.symmetric(o.clock.Now()) {
			continue
		}
		for _, far := range link.twoHops {
			hops := routes[far.node].hops
			if hops == 0 {
				scratch.ids = append(scratch.ids, far.node)
			}
			if hops == 0 || hops == 2 && far.since > scratch.ages[far.node] {
				routes[far.node], scratch.ages[far.node] = route{neighbour, 2}, far.since
			}
		}
	}
}

// addSelectors is step 3.1, for the topology tuples of one last hop. It too lists the nodes that it adds.
func (o *router) addSelectors(at, last sim.NodeID) {
	table, scratch := &o.nodes[at].table, &o.scratch
	known := o.nodes[at].topology.Find(last)
	if known == nil || known.until <= o.clock.Now() {
		return
	}
	table.validUntil = min(table.validUntil, known.until)
	further := table.routes[last]
	further.hops++
	for _, dest := range known.selectors {
		if dest == at {
			continue
		}
		hops := table.routes[dest].hops
		if hops == 0 {
			scratch.ids = append(scratch.ids, dest)
		}
		if hops == 0 || hops == further.hops && known.since < scratch.ages[dest] {
			table.routes[dest], scratch.ages[dest] = further, known.since
		}
	}
}
