package main

import (
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/check"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/consistency/enroute"
	"github.com/hopcache/hopcache/consistency/ttl"
	"github.com/hopcache/hopcache/sim"
)

func expectItems(t *testing.T, n *actortest.Node, want ...sim.Item) {
	t.Helper()
	var held []sim.Item
	for _, c := range n.Cache() {
		held = append(held, c.Item)
	}
	if !slices.Equal(held, want) {
		t.Errorf("node %d holds the items %v, want %v", n.ID(), held, want)
	}
}

func ask(n *actortest.Node, items ...sim.Item) {
	for _, item := range items {
		n.Query(item).ExpectAnswer()
	}
}

// The node is two hops from source 0, which has the even items, and one from source 1. LRU would evict item 0.
func TestSavingKeepsTheFarCopy(t *testing.T) {
	net := actortest.New(t, ttl.New(), "workload.sources=2", "cache.size=1000B", "cache.policy=saving")
	net.Nodes()[1].MoveTo(200, 0)
	n := net.Node(actortest.At(400, 0))
	ask(n, 0, 1, 3)
	expectItems(t, n, 0, 3)
}

// The neighbour has no cache, so each of its queries is a lookup at the node. LRU would evict item 1.
func TestSavingKeepsWhatNeighboursWant(t *testing.T) {
	net := actortest.New(t, enroute.NewCacheData(), "cache.size=1000B", "cache.policy=saving")
	n, neighbour := net.Node(actortest.At(200, 0)), net.Node(actortest.At(400, 0), actortest.Probe())
	ask(n, 1)
	for range 3 {
		neighbour.Send(net.Source(), enroute.Request{Item: 1, Asker: neighbour.ID()})
		actortest.Expect[enroute.Reply](neighbour)
	}
	ask(n, 2, 2, 3)
	expectItems(t, n, 1, 3)
}

func oneCluster(t *testing.T, scheme consistency.Scheme, settings ...string) (net *actortest.Network, head, member *actortest.Node) {
	t.Helper()
	net = actortest.New(t, scheme, settings...)
	head, member = net.Node(actortest.Joules(900)), net.Node(actortest.Joules(100))
	net.Advance(10 * time.Second)
	if head.Role() != cluster.Head || member.Role() != cluster.Member {
		t.Fatalf("the roles are %s and %s", head.Role(), member.Role())
	}
	return net, head, member
}

func TestLeanMembersLeaveOutWhatTheirHeadHolds(t *testing.T) {
	_, head, member := oneCluster(t, lean{appc.New()})
	ask(head, 1)
	ask(member, 1, 2)
	expectItems(t, head, 1)
	expectItems(t, member, 2)
	if got := member.Query(1).ExpectAnswer(); got.From != consistency.FromPeer {
		t.Errorf("item 1 came from %s, want the head", got.From)
	}
}

func TestAheadHasTheNextItemAtHand(t *testing.T) {
	net, _, member := oneCluster(t, ahead{appc.New()})
	ask(member, 1, 19) // 19 is the last
	net.Advance(time.Second)
	expectItems(t, member, 1, 2, 19)
	if got := member.Query(2).ExpectAnswer(); got.From != consistency.FromLocal {
		t.Errorf("item 2 came from %s, want the node's own cache", got.From)
	}
}

func TestOwnFirstLetsNoPassingCopyEvict(t *testing.T) {
	net := actortest.New(t, enroute.NewHybridCache(), "cache.size=500B", "cache.admission=own-first")
	near, far := net.Node(actortest.At(200, 0)), net.Node(actortest.At(400, 0))
	ask(far, 1, 2)
	expectItems(t, near, 1)
	expectItems(t, far, 2)
}

func TestAIMDInTheKit(t *testing.T) {
	net, _, member := oneCluster(t, appc.New(), "appc.lifetime=aimd", "appc.hot_rate=1000", "consistency.level=weak")
	for _, want := range []time.Duration{10 * time.Second, 12 * time.Second, 14 * time.Second, 7 * time.Second} {
		if want == 7*time.Second {
			net.Update(1)
		}
		ask(member, 1)
		if c, _ := member.Copy(1); c.Expires.Sub(c.Granted) != want {
			t.Errorf("got %+v, want a lifetime of %v", c, want)
		}
		net.Advance(want + time.Second)
	}
}

func TestWrappersPassCheck(t *testing.T) {
	check.Test(t, lean{appc.New()}, 10)
	check.Test(t, ahead{appc.New()}, 10)
}
