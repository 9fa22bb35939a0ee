package scenario

import (
	"fmt"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/portable"
)

// The estimates of this file are from the keys alone. Their constants were measured with 500 to a
// million nodes, on the machine of docs/performance.md.
const (
	// Processor seconds for each simulated second: of a node, of each of its neighbours, and of each
	// other node where the routing knows them all.
	secondsPerNode, secondsPerLink, secondsPerPair = 1e-4, 1.3e-6, 1e-7

	// Bytes of a node, and of each of its neighbours.
	bytesPerNode, leastBytesPerNode, bytesPerLink = 8e3, 1e3, 50
	// Bytes under OLSR: of an entry in a routing table, which has one for every node, and of what a node knows of another.
	bytesPerRoute, bytesPerPair, leastBytesPerPair = 8, 50, 16
)

// cost is what a run is estimated to take.
type cost struct {
	neighbours     float64 // of a node
	seconds, bytes float64
	// leastBytes is low enough that no run gets by with less.
	leastBytes float64
}

func (p *Plan) cost() cost {
	nodes, links := float64(p.AllNodes()), p.links(p.Radio.Range)
	c := cost{neighbours: links / nodes, bytes: bytesPerNode*nodes + bytesPerLink*links, leastBytes: leastBytesPerNode * nodes}
	pace := secondsPerNode*nodes + secondsPerLink*links
	if p.Routing != "aodv" {
		pace += secondsPerPair * nodes * nodes
	}
	c.seconds = pace * p.Duration.Seconds()
	if p.Routing == "olsr" {
		tables, pairs := p.olsrState(c.neighbours)
		c.bytes += bytesPerRoute*tables*nodes + bytesPerPair*pairs
		c.leastBytes += p.leastOLSRBytes(tables*nodes, pairs, c.neighbours)
	}
	return c
}

// olsrState returns how many nodes ask something, and so need a routing table, and the pairs of nodes
// that come to know of each other.
func (p *Plan) olsrState(neighbours float64) (tables, pairs float64) {
	const (
		connected     = 6 // neighbours, with which most nodes have a path to each other
		hopsPerSecond = 2 // that a TC travels at least, as each hop waits for up to half a second
		mostHops      = 255
	)
	if interval := p.Workload.QueryInterval; interval > 0 {
		asking := 1 - portable.Exp(-p.Duration.Seconds()/interval.Seconds())
		tables = asking * float64(p.Nodes-p.Workload.Sources)
	}
	if spreading := p.Duration - olsrStart; spreading > 0 && neighbours >= connected {
		hops := min(hopsPerSecond*spreading.Seconds(), mostHops)
		pairs = p.links(max(hops/2, 1) * p.Radio.Range)
	}
	return tables, pairs
}

// leastOLSRBytes counts only what is sure. That is nothing if nodes may be absent, silent or of many kinds.
func (p *Plan) leastOLSRBytes(routes, pairs, neighbours float64) (bytes float64) {
	const (
		margin = 0.75
		// Among more neighbours few nodes send TCs, and many of those collide.
		crowded = 50
		// A piece of the network that lies at the edge of the area has a quarter of the nodes.
		atEdge = 0.25
	)
	uniform := p.Script == nil && p.Replay == nil && !p.isMixed() && p.ownModel() == nil && p.model() != "group"
	undisturbed := len(p.Faults) == 0 && p.Churn.Up == 0 && p.Radio.Loss < 0.3 && p.Energy.Initial.Min >= 100 && p.Misbehaviour.Selfish == 0
	if !uniform || !undisturbed {
		return 0
	}
	if routesQueries(p.Protocol) {
		bytes += margin * bytesPerRoute * routes
	}
	if neighbours <= crowded {
		bytes += atEdge * leastBytesPerPair * pairs
	}
	return bytes
}

// routesQueries reports whether a scheme is known to look up a route for a node's first query.
// ripple may ask its neighbours instead.
func routesQueries(scheme consistency.Scheme) bool {
	if v, is := scheme.(*variant); is {
		scheme = v.Scheme
	}
	return released()["scheme="+scheme.Name()] && len(layersOf(scheme)) == 1 && scheme.Name() != "ripple"
}

// Forecast returns the warnings of what the run is about to do. They are not among the plan's, and so in no result.
func (p *Plan) Forecast() []string {
	warnings := p.reviewCost()
	if largest := p.largestItem(); largest > LargestFrame && !p.HasIdealRadio() {
		warnings = append(warnings, fmt.Sprintf("%sitems have up to %d B", FramesTooLarge, largest))
	}
	return warnings
}

// reviewCost warns of a large network that will take long, or much memory.
func (p *Plan) reviewCost() []string {
	const large, long, much = 1000, 10 * time.Minute, 4e9
	if p.Nodes < large {
		return nil
	}
	c := p.cost()
	if c.seconds < long.Seconds() && c.bytes < much {
		return nil
	}
	return []string{fmt.Sprintf("a run of %d nodes for %v may take roughly %s of processor time, and %s of memory; a node has some %.0f neighbours",
		p.Nodes, sim.Time(p.Duration), roughTime(c.seconds), gigabytes(c.bytes), c.neighbours)}
}

// CheckMemory refuses a run that surely needs more bytes than a machine has. It asks only if the run is large.
func (p *Plan) CheckMemory(available func() float64) error {
	const large = 1000
	if p.Nodes < large {
		return nil
	}
	c, limit := p.cost(), available()
	if c.leastBytes <= limit {
		return nil
	}
	advice := "take fewer nodes"
	if p.Routing == "olsr" {
		advice = "under OLSR each node knows of all others, so take fewer nodes, or routing=aodv"
	}
	return fmt.Errorf("a run of %d nodes needs at least %s of memory, and probably %s, but this process can have only %s; %s",
		p.Nodes, gigabytes(c.leastBytes), gigabytes(c.bytes), gigabytes(limit), advice)
}

func gigabytes(bytes float64) string {
	if bytes < 10e9 {
		return fmt.Sprintf("%.1f GB", bytes/1e9)
	}
	return fmt.Sprintf("%.0f GB", bytes/1e9)
}

func roughTime(seconds float64) string {
	switch hours := seconds / 3600; {
	case hours < 2:
		return fmt.Sprintf("%.0f min", max(seconds/60, 1))
	case hours < 48:
		return fmt.Sprintf("%.0f h", hours)
	default:
		return fmt.Sprintf("%.0f days", hours/24)
	}
}
