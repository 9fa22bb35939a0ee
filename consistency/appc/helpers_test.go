package appc_test

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

const (
	item   sim.Item = 3
	strong          = "consistency.level=strong"
	// patient keeps retries out of a staged race.
	patient = "workload.retry=5s"
)

// twoClusters is the source and two settled clusters in a line, with a gateway between the heads:
//
//	source -- head (a, b) -- gateway -- farHead (far)
type twoClusters struct {
	*actortest.Network
	head, a, b, gateway, farHead, far *actortest.Node
}

func newTwoClusters(t *testing.T, scheme consistency.Scheme, settings ...string) twoClusters {
	t.Helper()
	net := actortest.New(t, scheme, settings...)
	node := func(x, y, joules float64) *actortest.Node {
		return net.Node(actortest.At(x, y), actortest.Joules(joules))
	}
	c := twoClusters{
		Network: net, head: node(200, 0, 900), a: node(200, 100, 700), b: node(200, -100, 600),
		gateway: node(400, 0, 500), farHead: node(600, 0, 800), far: node(700, 0, 500),
	}
	net.Advance(5 * time.Second)
	if c.head.Role() != cluster.Head || c.farHead.Role() != cluster.Head {
		t.Fatalf("the clusters did not form:\n%s", net.Transcript(0))
	}
	return c
}

// fetch makes nodes cache the item, and lets the tables catch up.
func (c twoClusters) fetch(nodes ...*actortest.Node) {
	for _, node := range nodes {
		node.Query(item).ExpectAnswer()
		c.Advance(1500 * time.Millisecond)
	}
}

func expectAnswer(t *testing.T, node *actortest.Node, version sim.Version, from consistency.Origin) {
	t.Helper()
	if got := node.Query(item).ExpectAnswer(); got.Version != version || got.From != from {
		t.Errorf("node %d got v%d from %s, want v%d from %s", node.ID(), got.Version, got.From, version, from)
	}
}

func expectNoCopy(t *testing.T, node *actortest.Node) {
	t.Helper()
	if c, ok := node.Copy(item); ok {
		t.Errorf("node %d still has %+v", node.ID(), c)
	}
}

func copyAt(t *testing.T, node *actortest.Node) consistency.Copy {
	t.Helper()
	c, ok := node.Copy(item)
	if !ok {
		t.Fatalf("node %d has no valid copy", node.ID())
	}
	return c
}

// commitTime waits for the item's first update to commit.
func commitTime(net *actortest.Network) sim.Time {
	net.Await(time.Minute, "the commit", func() bool { return net.Version(item) == 1 })
	return net.Now()
}
