package routing_test

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/internal/world/routing/aodv"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
)

// strangers returns two nodes of which the first has a route to the second, but not its address.
func strangers() *Rig {
	r := NewChain(dcfAODV, 2)
	r.Connect(0, 1)
	r.ForgetAddresses(0)
	return r
}

func TestOnlyTheFirstContactWaitsForAnAddress(t *testing.T) {
	r := strangers()
	var joules [2]float64
	for i := range joules {
		before := r.Medium.Battery(0).Spent()
		r.Send(0, 1, Note(i))
		r.Run(time.Second)
		joules[i] = r.Medium.Battery(0).Spent() - before
	}

	e := r.Medium.Energy
	want := e.Send(56, 250) + e.Receive(20+56) + e.Send(14+14, 200)
	if extra := joules[0] - joules[1]; extra < 0.999*want || extra > 1.001*want {
		t.Errorf("first contact cost %g J more, want %g for a request and its reply", extra, want)
	}
	Expect(t, "sent", r.Sent, NoteOf, 0, 1)
}

func TestOnlyTheLatestPacketWaitsForAnAddress(t *testing.T) {
	r := strangers()
	r.Send(0, 1, Note(1))
	r.Send(0, 1, Note(2))
	r.Run(time.Second)

	Expect(t, "drops", r.Drops, CauseOf, routing.Unresolved)
	Expect(t, "delivered", r.Delivered, NoteOf, 2)
}

// unanswered has node 0 send packets to a neighbour that is gone, and whose address it lacks.
func unanswered(packets Note) *Rig {
	r := strangers()
	r.Move(1, 1000, 0)
	for i := range packets {
		r.Send(0, 1, i)
		r.Run(5 * time.Second)
	}
	return r
}

func TestFourthPacketForAnUnknownAddressFailsWithTheThird(t *testing.T) {
	r := unanswered(4)

	Expect(t, "dropped", r.Drops, NoteOf, 0, 1, 2, 3)
	Expect(t, "causes", r.Drops, CauseOf, routing.Unresolved, routing.Unresolved, radio.LinkBroken, radio.LinkBroken)
	Expect(t, "times", r.Drops, SecondsOf, 6, 11, 16, 16)
	Expect(t, "errors", Only[aodv.RouteError](r.Sent), SecondsOf, 16)
}

func TestPacketThatNeverGoesOnTheAirCountsAsATransmission(t *testing.T) {
	r := unanswered(2)

	Expect(t, "dropped", r.Drops, NoteOf, 0)
	Expect(t, "transmitted", r.Sent, NoteOf, 0, 1)
}

func TestWaitingForAnAddressBreaksNoLink(t *testing.T) {
	r := unanswered(1)
	r.ExpectHops(t, 0, 1, 1)
	r.Run(time.Minute)

	Expect(t, "causes", r.Drops, CauseOf, routing.Unresolved)
	Expect(t, "times", r.Drops, SecondsOf, 31)
	Expect(t, "errors", Only[aodv.RouteError](r.Sent), NodeOf)
}

func TestHeldPacketLeavesWhenItsNeighbourIsHeardAtLast(t *testing.T) {
	r := unanswered(1)
	r.Move(1, 200, 0)
	r.AnnounceAddress(1)
	r.Run(time.Second)

	Expect(t, "delivered", r.Delivered, NoteOf, 0)
}
