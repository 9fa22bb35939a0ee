package appc_test

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
)

func TestStrongHeadAcknowledgesOnlyAfterItsMembers(t *testing.T) {
	c := newTwoClusters(t, appc.New(), strong)
	c.fetch(c.a, c.b)
	drops := actortest.Hold[appc.Drop](c.Network, c.b)
	c.Update(item)
	actortest.ExpectNone[appc.Ack](c.Source(), 3*time.Second)

	drops.Release()
	if released := c.Now(); commitTime(c.Network).Sub(released) > 10*time.Millisecond {
		t.Errorf("committed only %v after the last member heard", c.Now().Sub(released))
	}
}

// Whatever keeps an invalidation from a copy, the update must wait for that copy to expire.
func TestStrongUpdateWaitsOutACopyThatItCannotReach(t *testing.T) {
	for name, hide := range map[string]func(twoClusters){
		"holder disconnected":  func(c twoClusters) { c.far.Disconnect() },
		"borrowing head gone":  func(c twoClusters) { c.farHead.Crash() },
		"lending head gone":    func(c twoClusters) { c.head.Crash() },
		"borrowing head reset": func(c twoClusters) { c.farHead.Crash(); c.farHead.Restart() },
		"lending head reset":   func(c twoClusters) { c.head.Crash(); c.head.Restart() },
		"source reset":         func(c twoClusters) { c.Source().Crash(); c.Source().Restart() },
		"old head gone after a handover": func(c twoClusters) {
			c.head.Drain(400)
			actortest.Expect[cluster.Handover](c.a)
			c.head.Crash()
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := newTwoClusters(t, appc.New(), strong, "appc.hot_rate=1000")
			c.fetch(c.b, c.far)
			expires := copyAt(t, c.far).Expires
			hide(c)
			c.Update(item)
			if committed := commitTime(c.Network); committed < expires {
				t.Errorf("committed at %v, but a copy serves until %v", committed, expires)
			}
		})
	}
}

func TestStrongSourceGrantsNoLifetimeWhileAnUpdateWaits(t *testing.T) {
	c := newTwoClusters(t, appc.New(), strong)
	c.fetch(c.a)
	c.a.Disconnect()
	c.Update(item)
	c.Advance(2 * time.Second)

	expectAnswer(t, c.far, 0, consistency.FromSource)
	expectNoCopy(t, c.far)
	commitTime(c.Network)
	c.Advance(100 * time.Millisecond)
	expectAnswer(t, c.far, 1, consistency.FromLocal)
}

func TestLateGrantIsNotKeptAfterItsInvalidation(t *testing.T) {
	for name, meanwhile := range map[string]func(twoClusters){
		"head remembers":      func(twoClusters) {},
		"head has been reset": func(c twoClusters) { c.head.Crash(); c.head.Restart() },
	} {
		t.Run(name, func(t *testing.T) {
			c := newTwoClusters(t, appc.New(), strong, patient)
			late := actortest.Hold[appc.Grant](c.Network)
			first := c.a.Query(item)
			late.Await()
			c.Update(item)
			commitTime(c.Network)
			meanwhile(c)
			late.Release()

			if got := first.ExpectAnswer(); got.Staleness > 0 {
				t.Errorf("the query from before the commit got %+v", got)
			}
			expectNoCopy(t, c.a)
		})
	}
}

func TestQueryDoesNotJoinAReplyFromBeforeIt(t *testing.T) {
	c := newTwoClusters(t, appc.New(), strong, patient)
	late := actortest.Hold[appc.Reply](c.Network).Times(1)
	actortest.Drop[appc.Refresh](c.Network)
	c.a.Query(item)
	late.Await()
	c.Update(item)
	commitTime(c.Network)
	c.Advance(time.Millisecond)

	second := c.a.Query(item)
	late.Release()
	if got := second.ExpectAnswer(); got.Version != 1 {
		t.Errorf("got %+v, want version 1", got)
	}
}

func TestOldAcknowledgementDoesNotReleaseANewerCopy(t *testing.T) {
	c := newTwoClusters(t, appc.New(), strong)
	c.fetch(c.a)
	c.Update(item)
	old := actortest.Expect[appc.Dropped](c.head)
	c.Advance(time.Second)

	actortest.Drop[appc.Drop](c.Network)
	c.Update(item)
	actortest.Expect[appc.Invalidate](c.head)
	c.head.Deliver(c.a, old)
	actortest.ExpectNone[appc.Ack](c.Source(), 3*time.Second)
}

func TestHeadGivesNoLifetimeToACopyThatItHasNoCustodyOf(t *testing.T) {
	c := newTwoClusters(t, appc.New(), strong, "appc.ttl_min=18s")
	c.fetch(c.a)
	c.a.MoveTo(700, 100)
	actortest.Expect[cluster.Beacon](c.farHead)

	expectAnswer(t, c.far, 0, consistency.FromPeer)
	expectNoCopy(t, c.far)
}
