package consistency_test

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency/ttl"
)

// attempts returns how often a node asks for a query that gets no reply.
func attempts(net *actortest.Network, node *actortest.Node) int {
	lost := actortest.Drop[ttl.Request](net)
	defer lost.Release()
	node.Query(0).ExpectTimeout()
	return len(actortest.Sent[ttl.Request](net))
}

func TestRoutedRetriesSlowDownUnderStrainButNotForLoss(t *testing.T) {
	net := actortest.New(t, ttl.New(), "ttl.lifetime=0", "workload.retry=500ms", "workload.timeout=5s")
	node := net.Node()
	expect := func(want int, when string) {
		t.Helper()
		defer net.Advance(time.Millisecond)
		if got := attempts(net, node); got != want {
			t.Errorf("%d attempts %s, want %d", got, when, want)
		}
	}
	calm := func() {
		for range 11 { // 10s × 0.75¹¹ is below 500ms
			net.Advance(time.Minute)
			node.Query(0).ExpectAnswer()
		}
	}
	expect(7, "under plain loss")

	heal := net.Partition(node)
	expect(3, "without a route") // at 0, 1 and 3s
	expect(1, "after a query has failed")
	heal()
	calm()
	expect(7, "after a calm")

	slow := actortest.Hold[ttl.Reply](net)
	node.Query(0)
	net.Advance(200 * time.Millisecond)
	slow.Release()
	expect(3, "after a slow reply")
}

func TestFailureAtOneSourceLeavesRetriesForAnother(t *testing.T) {
	net := actortest.New(t, ttl.New(), "workload.sources=2")
	node := net.Node()
	net.Partition(net.Nodes()[1])
	node.Query(1).ExpectTimeout()
	net.Advance(time.Millisecond)
	if got := attempts(net, node); got != 3 {
		t.Errorf("%d attempts at the source that is in reach, want 3", got)
	}
}

func TestPromptAnswersResumeRetriesWhileTheStrainLasts(t *testing.T) {
	net := actortest.New(t, ttl.New(), "ttl.lifetime=0")
	node := net.Node()
	heal := net.Partition(node)
	node.Query(0).ExpectTimeout()
	heal()
	for range 11 {
		net.Advance(100 * time.Millisecond)
		node.Query(0).ExpectAnswer()
	}
	net.Advance(time.Millisecond)
	if got := attempts(net, node); got != 3 {
		t.Errorf("%d attempts, want 3", got)
	}
}
