package appc_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/sim"
)

func TestTranscriptOfQueriesAndAnUpdate(t *testing.T) {
	for _, level := range []string{"strong", "delta", "weak"} {
		c := newTwoClusters(t, appc.New(), "consistency.level="+level)
		began := c.Now()
		c.fetch(c.a, c.b, c.far)
		c.Update(item)
		c.Advance(time.Second)
		c.far.Query(item).ExpectAnswer()
		testkit.Golden(t, level+".txt", c.Transcript(began, "Hello", "Advert"))
	}
}

func TestQueryTriesOwnCacheThenLCTThenGCTThenSource(t *testing.T) {
	c := newTwoClusters(t, appc.New())
	expectAnswer(t, c.a, 0, consistency.FromSource)
	expectAnswer(t, c.a, 0, consistency.FromLocal)

	expectAnswer(t, c.b, 0, consistency.FromPeer)
	actortest.Expect[appc.Fetch](c.a)

	c.Advance(1500 * time.Millisecond)
	expectAnswer(t, c.far, 0, consistency.FromPeer)
	actortest.Expect[appc.Borrow](c.head)
	actortest.ExpectNone[appc.Pull](c.Source(), time.Second)
}

func TestCopyingNeverExtendsTheExpiry(t *testing.T) {
	c := newTwoClusters(t, appc.New())
	c.fetch(c.a, c.b, c.far)
	if first, last := copyAt(t, c.a), copyAt(t, c.far); first != last {
		t.Errorf("the copy changed on its way from %+v to %+v", first, last)
	}
}

func TestExpiredCopyIsRenewedWithoutItsData(t *testing.T) {
	c := newTwoClusters(t, appc.New())
	c.fetch(c.a)
	c.Advance(20 * time.Second)

	expectAnswer(t, c.a, 0, consistency.FromSource)
	if grant := actortest.Expect[appc.Grant](c.head); grant.CarriesItem() {
		t.Errorf("the unchanged item was sent again: %+v", grant)
	}
	expectAnswer(t, c.a, 0, consistency.FromLocal)
}

func TestWrongTableEntryCostsNoRetry(t *testing.T) {
	for name, spoil := range map[string]func(twoClusters){
		"holder has crashed and restarted": func(c twoClusters) { c.a.Crash(); c.a.Restart() },
		"holder has gone":                  func(c twoClusters) { c.a.Crash() },
		"head behind the gateway has gone": func(c twoClusters) { c.head.MoveTo(100, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			c := newTwoClusters(t, appc.New())
			c.fetch(c.a)
			spoil(c)
			if got := c.far.Query(item).ExpectAnswer(); got.From != consistency.FromSource || got.Latency > 50*time.Millisecond {
				t.Errorf("got %+v, want a prompt answer from the source", got)
			}
		})
	}
}

func TestLostRequestIsRetried(t *testing.T) {
	c := newTwoClusters(t, appc.New())
	actortest.Drop[appc.Pull](c.Network).Times(2)
	// The waits are 500 ms and 625 ms.
	if got := c.a.Query(item).ExpectAnswer().Latency; got < 1125*time.Millisecond || got > 1150*time.Millisecond {
		t.Errorf("answered after %v, want just over 1.125s", got)
	}
}

func TestNodeWithoutAClusterAsksTheSource(t *testing.T) {
	net := actortest.New(t, appc.New())
	node := net.Node()
	expectAnswer(t, node, 0, consistency.FromSource)
	if node.Role() != cluster.Undecided {
		t.Errorf("role %s, want undecided", node.Role())
	}
}

func TestClusterServesItsCopiesWhileCutOffFromTheSource(t *testing.T) {
	c := newTwoClusters(t, appc.New())
	c.fetch(c.a)
	c.Partition(c.Source())
	expectAnswer(t, c.far, 0, consistency.FromPeer)
	c.Advance(10 * time.Second)
	c.far.Query(item).ExpectTimeout()
}

func TestHeadPacesItsRequestsWhileTheSourceIsSilent(t *testing.T) {
	c := newTwoClusters(t, appc.New(), patient)
	held := actortest.Hold[appc.Pull](c.Network)
	var queries []*actortest.Query
	for item := range sim.Item(10) {
		queries = append(queries, c.a.Query(item))
	}
	c.Advance(time.Second)
	if held.Caught() != 3 {
		t.Errorf("%d requests are under way, want 3", held.Caught())
	}

	held.Release()
	for _, q := range queries {
		if got := q.ExpectAnswer().Latency; got > 1100*time.Millisecond {
			t.Errorf("answered after %v, want as soon as the source responds", got)
		}
	}
}

func TestALongRetryDoesNotStallAHeadThatLostRequests(t *testing.T) {
	c := newTwoClusters(t, appc.New(), patient)
	held := actortest.Hold[appc.Pull](c.Network)
	for item := range sim.Item(3) {
		c.a.Query(item)
	}
	c.Advance(time.Second)
	c.a.Query(3)
	c.Advance(100 * time.Millisecond)
	if held.Caught() != 4 {
		t.Errorf("%d requests were sent, want 4", held.Caught())
	}
}

func TestNodeWithoutAClusterOrARouteWaitsForTheElection(t *testing.T) {
	net := actortest.New(t, appc.New(), "routing=aodv", patient)
	head, member := net.Node(actortest.Joules(900)), net.Node(actortest.Joules(500))
	expectAnswer(t, member, 0, consistency.FromSource)
	actortest.Expect[appc.Request](head)
}

// A beacon and the head's table share the list that a node gave, so it must never change.
func TestNewCopyLeavesAnEarlierBeaconAsItWas(t *testing.T) {
	c := newTwoClusters(t, appc.New())
	c.a.Query(1).ExpectAnswer()
	c.a.Deliver(c.head, cluster.BeaconRequest{})
	first := actortest.Expect[cluster.Beacon](c.head)
	before := slices.Clone(first.Holdings)
	c.Update(1)
	c.Advance(3 * time.Second)
	if len(before) == 0 || !slices.Equal(first.Holdings, before) {
		t.Errorf("the beacon listed %v, and now lists %v", before, first.Holdings)
	}
}
