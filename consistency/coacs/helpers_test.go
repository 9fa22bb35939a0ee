package coacs_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/coacs"
	"github.com/hopcache/hopcache/consistency/internal/schemetest"
	"github.com/hopcache/hopcache/sim"
)

// street is the source and then a, west, b, east and c in a row, each in range of its neighbours only.
// West and east have the most energy, and are the directories.
type street struct {
	*actortest.Network
	t                   *testing.T
	a, west, b, east, c *actortest.Node
}

func newStreet(t *testing.T, scheme consistency.Scheme, settings ...string) street {
	t.Helper()
	net := actortest.New(t, scheme, settings...)
	var row []*actortest.Node
	for i, joules := range []float64{500, 900, 700, 800, 600} {
		row = append(row, net.Node(actortest.At(float64(200*(i+1)), 0), actortest.Joules(joules)))
	}
	net.Advance(2 * time.Second)
	return street{net, t, row[0], row[1], row[2], row[3], row[4]}
}

// cache makes a node the caching node of some items.
func (s street) cache(node *actortest.Node, items ...sim.Item) {
	s.t.Helper()
	for _, item := range items {
		node.Query(item).ExpectAnswer()
		actortest.Expect[coacs.Listed](node)
	}
	s.Advance(50 * time.Millisecond)
}

// read asks for item 0 so many times, once in each gap.
func (s street) read(node *actortest.Node, times int, gap time.Duration) {
	s.t.Helper()
	for range times {
		node.Query(0)
		s.Advance(gap)
	}
}

func (s street) directories() (ids []sim.NodeID) {
	for _, node := range s.Nodes() {
		if node.Role() == coacs.Directory {
			ids = append(ids, node.ID())
		}
	}
	return ids
}

// listed returns the caching nodes of an item, once for each directory that lists them.
func (s street) listed(item sim.Item) (ids []sim.NodeID) {
	for _, id := range s.directories() {
		ids = append(ids, s.Nodes()[id].Holders("index", item)...)
	}
	return ids
}

func (s street) expect(what string, got []sim.NodeID, want ...*actortest.Node) {
	s.t.Helper()
	var ids []sim.NodeID
	for _, node := range want {
		ids = append(ids, node.ID())
	}
	if !slices.Equal(got, ids) {
		s.t.Fatalf("%s: %v, want %v\n%s", what, got, ids, s.Transcript(0, "Announce"))
	}
}

var ask = schemetest.Ask
