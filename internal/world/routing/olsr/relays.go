package olsr

import "github.com/hopcache/hopcache/sim"

// The marks of a cover that are no count of ways.
const (
	nearby  = -1 // a symmetric neighbour, which needs no relay
	covered = -2 // a relay reaches it
)

// cover is one node's choice of relays.
type cover struct {
	node *nodeState
	now  sim.Time
	// ways has, for each node two hops away that no relay reaches yet, the neighbours that lead to it.
	ways []int32
}

// chooseRelays picks few neighbours that between them reach every node two hops away (§8.3.1).
func (o *router) chooseRelays(node *nodeState) {
	c := cover{node, o.clock.Now(), o.scratch.ways}
	c.countWays()
	for _, link := range node.links.All() {
		if link.symmetric(c.now) && c.onlyWay(link) { // step 3
			c.choose(link)
		}
	}
	for link := c.best(); link != nil; link = c.best() { // step 4
		c.choose(link)
	}
	c.wipe()
}

func (c *cover) countWays() {
	for neighbour, link := range c.node.links.All() {
		link.relay = false
		if link.symmetric(c.now) {
			c.ways[neighbour] = nearby
		}
	}
	for _, link := range c.node.links.All() {
		if !link.symmetric(c.now) {
			continue
		}
		for _, far := range link.twoHops {
			if c.ways[far.node] != nearby {
				c.ways[far.node]++
			}
		}
	}
}

func (c *cover) onlyWay(link *linkTuple) bool {
	for _, far := range link.twoHops {
		if c.ways[far.node] == 1 {
			return true
		}
	}
	return false
}

func (c *cover) choose(link *linkTuple) {
	link.relay = true
	for _, far := range link.twoHops {
		if c.ways[far.node] != nearby {
			c.ways[far.node] = covered
		}
	}
}

// best returns the neighbour that reaches most nodes that are not yet covered, and of those the one
// with the highest degree (step 4.2), or nil if all are covered.
func (c *cover) best() (best *linkTuple) {
	var bestReach, bestDegree int
	for _, link := range c.node.links.All() {
		if link.relay || !link.symmetric(c.now) {
			continue
		}
		reach, degree := c.worth(link)
		if reach > bestReach || reach > 0 && reach == bestReach && degree > bestDegree {
			best, bestReach, bestDegree = link, reach, degree
		}
	}
	return best
}

// worth returns a neighbour's reachability (step 4.1) and its degree D (step 2).
func (c *cover) worth(link *linkTuple) (reach, degree int) {
	for _, far := range link.twoHops {
		if c.ways[far.node] > 0 {
			reach++
		}
		if c.ways[far.node] != nearby {
			degree++
		}
	}
	return reach, degree
}

func (c *cover) wipe() {
	for neighbour, link := range c.node.links.All() {
		c.ways[neighbour] = 0
		for _, far := range link.twoHops {
			c.ways[far.node] = 0
		}
	}
}
