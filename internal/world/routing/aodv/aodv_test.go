package aodv

import (
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

var (
	idealAODV  = routing.Config{Radio: "ideal", Protocol: Config{}}
	dcfAODV    = routing.Config{Radio: "dcf", Protocol: Config{}}
	idealLocal = routing.Config{Radio: "ideal", Protocol: Config{Variant: Local}}
	dcfLocal   = routing.Config{Radio: "dcf", Protocol: Config{Variant: Local}}
	idealRFC   = routing.Config{Radio: "ideal", Protocol: Config{Variant: RFC}}
	dcfRFC     = routing.Config{Radio: "dcf", Protocol: Config{Variant: RFC}}
)

func ringOf(r Record) int32 { return r.Header.(*request).ring }

// stateOf returns the state of either variant.
func stateOf(r *Rig) *aodv {
	if local, ok := r.Router.(*localAODV); ok {
		return local.aodv
	}
	return r.Router.(*aodv)
}

// searches returns the requests as their origins sent them.
func searches(r *Rig) []Record {
	return slices.DeleteFunc(Only[RouteRequest](r.Sent), func(r Record) bool { return r.Hops > 0 })
}

func TestDiscoveryLeavesRoutesBothWays(t *testing.T) {
	r := NewChain(dcfAODV, 4)
	r.ExpectHops(t, 0, 3, 0)
	r.Send(0, 3, Note(1))
	r.Run(time.Second)

	Expect(t, "requests", Only[RouteRequest](r.Sent), NodeOf, 0, 1, 2)
	Expect(t, "replies", Only[RouteReply](r.Sent), NodeOf, 3, 2, 1)
	Expect(t, "routing", r.Sent, func(r Record) bool { return r.IsRouting() },
		true, true, true, true, true, true, false, false, false)
	r.ExpectHops(t, 1, 3, 2)
	r.ExpectHops(t, 3, 0, 3)
	r.ExpectHops(t, 0, 2, 0)
}

func TestIntermediateNodeRepliesUnlessItsRouteIsTooOld(t *testing.T) {
	r := NewChain(idealAODV, 4)
	r.Connect(1, 3)
	r.Send(0, 3, Note(1))
	r.Run(time.Second)
	Expect(t, "replies", Only[RouteReply](r.Sent), NodeOf, 1)

	r.Sent = nil
	r.Forget(0)
	r.ExpectHops(t, 0, 3, 0)
	r.Send(0, 3, Note(2))
	r.Run(time.Second)
	Expect(t, "replies after a crash", Only[RouteReply](r.Sent), NodeOf, 3, 2, 1)
	Expect(t, "delivered", r.Delivered, NoteOf, 1, 2)
}

func TestRoutesLiveWhileTheyAreUsed(t *testing.T) {
	r := NewChain(idealAODV, 3)
	r.Connect(0, 2)
	r.Run(4 * time.Second)
	r.ExpectHops(t, 2, 0, 2)
	r.Run(2 * time.Second)
	r.ExpectHops(t, 2, 0, 0)
	r.Send(0, 2, Note(1))
	r.Run(9 * time.Second)
	r.Reset(0)
	r.ExpectHops(t, 0, 2, 2)
	r.Run(1400 * time.Millisecond) // its time is up, but no check has seen that
	r.ExpectHops(t, 0, 2, 2)
	r.Run(100 * time.Millisecond)
	r.ExpectHops(t, 0, 2, 0)
}

func TestBufferKeepsTheNewestPacketsInOrder(t *testing.T) {
	r := NewChain(dcfAODV, 2)
	var want []Note
	for i := range Note(routing.BufferLimit + 2) {
		r.Send(0, 1, i)
		want = append(want, i)
	}
	r.Run(time.Second)

	Expect(t, "drops", r.Drops, CauseOf, routing.BufferFull, routing.BufferFull)
	Expect(t, "delivered", r.Delivered, NoteOf, want[2:]...)
	Expect(t, "requests", searches(r), NodeOf, 0)
}

func TestBreakNearTheOriginSendsAnErrorUpstream(t *testing.T) {
	r := NewChain(dcfAODV, 7)
	r.Connect(0, 6)
	r.Move(3, 0, 1000)
	for i := range Note(3) {
		r.Send(0, 6, i)
	}
	r.Run(time.Second)

	errors := Only[RouteError](r.Sent)
	Expect(t, "errors", errors, NodeOf, 2, 1)
	Expect(t, "bytes", errors, func(r Record) int { return r.Bytes }, 32, 32)
	Expect(t, "drops", r.Drops, CauseOf, radio.LinkBroken, radio.RouteBroken, radio.RouteBroken)
	Expect(t, "unreachable", r.Unreached, NoteOf)
	r.ExpectHops(t, 0, 6, 0)
}

func TestBreakNearTheDestinationIsRepairedThere(t *testing.T) {
	for _, config := range []routing.Config{idealAODV, dcfAODV} {
		r := NewChain(config, 5)
		r.Move(4, 0, 1000)
		r.Connect(0, 3)
		r.Move(4, 600, 0)
		r.Move(3, 800, 0)
		r.Send(0, 3, Note(1))
		r.Run(time.Second)

		Expect(t, "searches", searches(r), NodeOf, 2)
		Expect(t, "errors", Only[RouteError](r.Sent), NodeOf)
		Expect(t, "relays", r.Relayed, NodeOf, 1, 2, 4)
		Expect(t, "delivered", r.Delivered, NoteOf, 1)
	}
}

func TestFailedRepairEndsInAnError(t *testing.T) {
	r := NewChain(idealAODV, 4)
	r.Connect(0, 3)
	r.Move(3, 0, 1000)
	for i := range Note(3) {
		r.Send(0, 3, i)
		r.Run(8 * time.Second)
	}

	Expect(t, "drops", r.Drops, NodeOf, 2, 2, 2)
	Expect(t, "errors", Only[RouteError](r.Sent), NodeOf, 2, 1)
	r.ExpectHops(t, 0, 3, 0)
}

// RFC 3561, section 6.1: information with an older sequence number is discarded.
func TestOutdatedErrorLeavesAFresherRoute(t *testing.T) {
	r := NewChain(idealAODV, 3)
	a := stateOf(r)
	r.Connect(0, 2)
	outdated := a.usable(0, 2).sequence
	r.Run(time.Minute)
	r.Connect(0, 2)
	current := a.usable(0, 2).sequence

	a.receiveError(0, 1, &errorHeader{unreachables: []unreachable{{2, outdated}}})
	r.ExpectHops(t, 0, 2, 2)
	a.receiveError(0, 1, &errorHeader{unreachables: []unreachable{{2, current}}})
	r.ExpectHops(t, 0, 2, 0)
}

func TestRelayWithoutARouteSaysSo(t *testing.T) {
	r := NewChain(idealAODV, 3)
	r.Connect(0, 2)
	r.Forget(1)
	r.Send(0, 2, Note(1))
	r.Run(time.Second)

	Expect(t, "drops", r.Drops, CauseOf, routing.NoRoute)
	r.ExpectHops(t, 0, 2, 0)
}

func TestLocalTablesEmptyButKeepWhatANeighbourReliesOn(t *testing.T) {
	r := NewChain(idealLocal, 3)
	nodes := stateOf(r).nodes
	r.Keeper = 1
	for range 20 {
		r.Send(0, 2, Note(1))
		r.Run(5 * time.Second)
	}
	if stateOf(r).routes.find(1, 2) == nil {
		t.Error("node 1 has deleted its ended route to 2")
	}

	r.Run(time.Minute)
	for i := range nodes {
		if entries := stateOf(r).routes.towards[i].Len() + nodes[i].searches.Len(); entries > 0 {
			t.Errorf("node %d still has %d entries", i, entries)
		}
	}
	if r.Medium.Clock.Step(sim.Never) {
		t.Error("an idle network still has events")
	}
}

func TestRequestsAreKnownAgainInAnyOrder(t *testing.T) {
	var r route
	for i, step := range []struct {
		id    uint32
		first bool
	}{{3, true}, {1, true}, {3, false}, {64, true}, {1, false}, {2, true}, {200, true}, {137, true}, {136, false}} {
		if got := r.firstSight(step.id); got != step.first {
			t.Errorf("step %d: firstSight(%d) = %v", i, step.id, got)
		}
	}
}
