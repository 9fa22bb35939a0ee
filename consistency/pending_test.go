package consistency_test

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency/none"
)

func TestPendingAsksAgainUntilTheTimeoutAndThenForgets(t *testing.T) {
	net := actortest.New(t, none.New())
	node := net.Node()
	actortest.Drop[none.Request](net)
	node.Query(0).ExpectTimeout()
	net.Advance(time.Minute)

	// At 0, 0.5, 1.125, 1.875, 2.75, 3.75 and 4.875 s.
	if asked := len(actortest.Sent[none.Request](net)); asked != 7 || len(node.Timers()) != 0 {
		t.Errorf("asked %d times and left the timers %v, want 7 and none", asked, node.Timers())
	}
}

func TestReplyAnswersOnlyQueriesFromBeforeIt(t *testing.T) {
	net := actortest.New(t, none.New())
	node := net.Node()
	replies := actortest.Hold[none.Reply](net)
	early := node.Query(0)
	replies.Await()
	late, other := node.Query(0), node.Query(1)
	replies.Release()
	if early.Open() || !late.Open() || !other.Open() {
		t.Errorf("open: early %v, late %v, other item %v; want only the early one answered", early.Open(), late.Open(), other.Open())
	}
}
