package olsr

import "github.com/hopcache/hopcache/sim"

// olsrTable is a node's routing table (§10). It is worked out when a route is needed, and holds until
// the node learns of a change, or an entry that it rests on may have run out.
type olsrTable struct {
	routes     []olsrRoute // by destination
	validUntil sim.Time
}

// olsrRoute has 0 hops if there is none.
type olsrRoute struct {
	next sim.NodeID
	hops int32
}

func (t *olsrTable) outdate() { t.validUntil = 0 }

func (o *olsr) route(at, dest sim.NodeID) olsrRoute {
	table := &o.nodes[at].table
	if table.validUntil <= o.clock.Now() {
		o.calculate(at)
	}
	return table.routes[dest]
}

// calculate is §10, as a search by breadth. Of equal routes it takes the one by the newest 2-hop
// tuple, or by the oldest topology tuple, as ns-3 does.
func (o *olsr) calculate(at sim.NodeID) {
	node := &o.nodes[at]
	table := &node.table
	if table.routes == nil {
		table.routes = make([]olsrRoute, len(o.nodes))
	}
	clear(table.routes) // step 1
	table.validUntil = sim.Never
	o.room.ids = o.room.ids[:0]
	o.addNeighbours(node)
	o.addTwoHops(node)
	done := 0
	for done < len(o.room.ids) { // the list grows meanwhile
		o.addSelectors(at, o.room.ids[done])
		done++
	}
}

// addNeighbours is step 2.
func (o *olsr) addNeighbours(node *olsrNode) {
	table := &node.table
	for neighbour, link := range node.links.All() {
		if link.symmetric(o.clock.Now()) {
			table.routes[neighbour] = olsrRoute{neighbour, 1}
			table.validUntil = min(table.validUntil, link.symmetricUntil)
		}
	}
}

// addTwoHops is step 3. It lists the nodes that it adds in the room.
func (o *olsr) addTwoHops(node *olsrNode) {
	routes, room := node.table.routes, &o.room
	for neighbour, link := range node.links.All() {
		if !link.symmetric(o.clock.Now()) {
			continue
		}
		for _, far := range link.twoHops {
			hops := routes[far.node].hops
			if hops == 0 {
				room.ids = append(room.ids, far.node)
			}
			if hops == 0 || hops == 2 && far.since > room.ages[far.node] {
				routes[far.node], room.ages[far.node] = olsrRoute{neighbour, 2}, far.since
			}
		}
	}
}

// addSelectors is step 3.1, for the topology tuples of one last hop. It too lists the nodes that it adds.
func (o *olsr) addSelectors(at, last sim.NodeID) {
	table, room := &o.nodes[at].table, &o.room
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
			room.ids = append(room.ids, dest)
		}
		if hops == 0 || hops == further.hops && known.since < room.ages[dest] {
			table.routes[dest], room.ages[dest] = further, known.since
		}
	}
}
