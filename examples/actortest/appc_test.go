// These are actor-level tests to copy. Run them with: go test ./examples/actortest
package actortest_test

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency/appc"
)

// A few real actors: act, then expect a typed message.
func TestHeadHandsOverWhenItsBatteryRunsLow(t *testing.T) {
	net := actortest.New(t, appc.New())
	a, b := net.Node(actortest.Joules(100)), net.Node(actortest.Joules(80))
	net.Advance(5 * time.Second)

	a.Drain(50)
	handover := actortest.Expect[cluster.Handover](b)

	if handover.From != a.ID() || b.Role() != cluster.Head {
		t.Errorf("handover from %v to a %s, want from %v to a head", handover.From, b.Role(), a.ID())
	}
}

// One actor alone: a probe stands in for its peer.
func TestSourceInvalidatesAHeadThatHoldsACopy(t *testing.T) {
	net := actortest.New(t, appc.New())
	source, head := net.Source(), net.Node(actortest.Probe())
	source.Deliver(head, appc.Pull{Item: 3, Has: -1, Asker: head.ID()})
	actortest.Expect[appc.Grant](head)

	net.Update(3)
	invalidate := actortest.Expect[appc.Invalidate](head)
	source.Deliver(head, appc.Ack{Item: 3, Version: invalidate.Version})

	if got := net.Version(3); got != 1 {
		t.Errorf("version %d after the last acknowledgement, want 1", got)
	}
	source.ExpectSilence(time.Minute)
}

// A race, staged by holding one message back.
func TestLateReplyDoesNotReviveAnInvalidatedCopy(t *testing.T) {
	net := actortest.New(t, appc.New(), "consistency.level=strong", "workload.retry=5s")
	net.Node(actortest.Joules(100))
	member := net.Node(actortest.Joules(80))
	net.Advance(5 * time.Second)

	late := actortest.Hold[appc.Reply](net, member)
	actortest.Drop[appc.Refresh](net)
	member.Query(0)
	late.Await()
	net.Update(0)
	actortest.Expect[appc.Drop](member)
	net.Advance(time.Second)
	late.Release()

	if answer := member.Query(0).ExpectAnswer(); answer.Staleness > 0 {
		t.Errorf("got version %d, which is %v stale", answer.Version, answer.Staleness)
	}
}
