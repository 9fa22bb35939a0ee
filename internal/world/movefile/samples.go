package movefile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// sampled is a node of a file that lists many nodes at each instant.
type sampled struct {
	mobility.ScriptedNode
	samples []mobility.Sample
	// resumes has the times at which a new segment of its track begins.
	resumes map[sim.Time]bool
}

// appear appends a sample of a node that is present only while it is listed. One that was away
// waits where it left, and then jumps.
func (n *sampled) appear(here mobility.Sample, origin sim.Time, wasAway bool) {
	arrival := mobility.Switch{At: here.At - origin, On: true}
	switch {
	case len(n.samples) == 0 && here.At > origin:
		n.Switches = []mobility.Switch{{At: 0}, arrival}
	case wasAway:
		n.depart(origin)
		n.Switches = append(n.Switches, arrival)
		n.samples = append(n.samples, mobility.Sample{At: here.At, Point: n.samples[len(n.samples)-1].Point})
	}
	n.samples = append(n.samples, here)
}

// depart takes a node off the air just after its latest sample.
func (n *sampled) depart(origin sim.Time) {
	n.Switches = append(n.Switches, mobility.Switch{At: n.samples[len(n.samples)-1].At - origin + 1})
}

// roster holds such nodes in the order of their first appearance.
type roster struct {
	census
	nodes []*sampled
	byID  map[string]*sampled
}

// node returns the node that has this id, and is asked once for each of its samples.
func (r *roster) node(id string) (*sampled, error) {
	node := r.byID[id]
	if node == nil && len(id) > longestID {
		return &sampled{}, fmt.Errorf("the id %s is longer than the limit of %d bytes", textfile.Quote(id), longestID)
	}
	if node == nil {
		if r.byID == nil {
			r.byID = map[string]*sampled{}
		}
		id = strings.Clone(id) // a part of a line would keep all of it in memory
		node = &sampled{ScriptedNode: mobility.ScriptedNode{Name: id}}
		r.nodes, r.byID[id] = append(r.nodes, node), node
	}
	return node, cmp.Or(checkNodes(len(r.nodes)), r.countPositions(1))
}

// play fills a script whose Origin is set.
func (r *roster) play(script *mobility.Script) {
	sortByNumber(r.nodes, func(node *sampled) string { return node.Name })
	for _, node := range r.nodes {
		node.Follow(node.samples, script.Origin)
		script.End = max(script.End, node.samples[len(node.samples)-1].At-script.Origin)
		script.Nodes, node.samples = append(script.Nodes, node.ScriptedNode), nil
	}
}

// sortByNumber sorts nodes by their ids if those are all whole numbers, and otherwise leaves them.
func sortByNumber[Node comparable](nodes []Node, id func(Node) string) {
	numbers := make(map[Node]int, len(nodes))
	for _, node := range nodes {
		number, err := strconv.Atoi(id(node))
		if err != nil {
			return
		}
		numbers[node] = number
	}
	slices.SortStableFunc(nodes, func(a, b Node) int { return cmp.Compare(numbers[a], numbers[b]) })
}
