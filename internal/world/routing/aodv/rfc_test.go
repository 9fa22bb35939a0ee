package aodv

import (
	"cmp"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

func rfcRingOf(r Record) int32 { return r.Header.(*rfcRequest).ring }

// hundredthsOf leaves out the jitter.
func hundredthsOf(r Record) int { return int(math.Floor(100 * r.At.Seconds())) }

func entry(r *Rig, at, dest sim.NodeID) *rfcRoute { return r.Router.(*rfcAODV).entry(at, dest) }

// keepSending has node 0 send a packet every half second.
func keepSending(r *Rig, to sim.NodeID, d time.Duration) {
	for range d / (500 * time.Millisecond) {
		r.Send(0, to, Note(0))
		r.Run(500 * time.Millisecond)
	}
}

func TestRFCSearchWidensBacksOffAndGivesUp(t *testing.T) {
	r := Apart(idealRFC, 2)
	r.Send(0, 1, Note(1))
	r.Run(time.Minute)

	Expect(t, "rings", searches(r), rfcRingOf, 2, 4, 6, 35, 35, 35)
	Expect(t, "times", searches(r), hundredthsOf, 0, 32, 80, 144, 144+280, 144+280+560)
	Expect(t, "drops", r.Drops, CauseOf, routing.NoRoute)
	Expect(t, "end", r.Drops, SecondsOf, 21.04)
}

func TestRFCSearchStartsBeyondTheLastKnownDistance(t *testing.T) {
	r := NewChain(idealRFC, 5)
	r.Connect(0, 4)
	r.Run(time.Minute)
	r.Sent = nil
	r.Send(0, 4, Note(1))
	r.Run(time.Second)

	Expect(t, "rings", searches(r), rfcRingOf, 6)
	Expect(t, "delivered", r.Delivered, HopsOf, 4)
}

func TestRFCRequestTravelsOnlyItsRing(t *testing.T) {
	r := NewChain(dcfRFC, 4)
	r.Send(0, 3, Note(1))
	r.Run(time.Second)

	Expect(t, "requests", Only[RouteRequest](r.Sent), NodeOf, 0, 1, 0, 1, 2)
	Expect(t, "replies", Only[RouteReply](r.Sent), NodeOf, 3, 2, 1)
	Expect(t, "bytes of a request", Only[RouteRequest](r.Sent)[:1], BytesOf, 20+8+24)
	Expect(t, "bytes of a reply", Only[RouteReply](r.Sent)[:1], BytesOf, 20+8+20)
	r.ExpectHops(t, 0, 3, 3)
	r.ExpectHops(t, 3, 0, 3)
}

func TestRFCNodeSendsTenRequestsASecond(t *testing.T) {
	r := Apart(idealRFC, 31)
	for dest := range sim.NodeID(30) {
		r.Send(0, dest+1, Note(1))
	}
	r.Run(2500 * time.Millisecond)

	Expect(t, "rings", searches(r), rfcRingOf, slices.Repeat([]int32{2}, 30)...)
}

func TestRFCIntermediateReplyAlsoTellsTheDestination(t *testing.T) {
	r := NewChain(idealRFC, 4)
	r.Connect(1, 3)
	r.Forget(0)
	r.Keeper = 1
	r.Send(0, 3, Note(1))
	r.Run(100 * time.Millisecond)

	Expect(t, "repliers", Only[RouteReply](r.Sent), NodeOf, 1, 1, 2)
	Expect(t, "addressees", Only[RouteReply](r.Sent), DestOf, 0, 3, 3)
	r.ExpectHops(t, 3, 0, 3)
}

func TestRFCBreakRaisesTheSequenceNumberSoThatNoStaleRouteAnswers(t *testing.T) {
	r := NewChain(idealRFC, 5)
	r.Connect(0, 4)
	before := entry(r, 0, 4).sequence
	r.Medium.Silence(3)
	r.Send(0, 4, Note(1))
	r.Run(100 * time.Millisecond)

	Expect(t, "errors", Only[RouteError](r.Sent), NodeOf, 2, 1)
	Expect(t, "their addressees", Only[RouteError](r.Sent), DestOf, 1, 0)
	if got := entry(r, 0, 4).sequence; got != before+1 {
		t.Errorf("sequence number %d, want %d", got, before+1)
	}

	r.Medium.Unsilence(3)
	r.Send(0, 4, Note(2))
	r.Run(100 * time.Millisecond)
	Expect(t, "replies", Only[RouteReply](r.Sent), NodeOf, 4, 3, 2, 1)
	Expect(t, "delivered", r.Delivered, NoteOf, 2)
}

func TestRFCErrorForSeveralPrecursorsIsBroadcast(t *testing.T) {
	r := NewRig(idealRFC, NewMedium(1, []mobility.Track{
		mobility.Fixed{}, mobility.Fixed{X: 200}, mobility.Fixed{X: 400}, mobility.Fixed{X: 200, Y: 200},
	}))
	r.Connect(0, 2)
	r.Connect(3, 2)
	r.Medium.Silence(2)
	r.Send(0, 2, Note(1))
	r.Run(100 * time.Millisecond)

	Expect(t, "addressees", Only[RouteError](r.Sent), DestOf, sim.Nobody)
	r.ExpectHops(t, 3, 2, 0)
}

func TestRFCRelayWithoutARouteTellsTheSender(t *testing.T) {
	r := NewChain(idealRFC, 3)
	r.Connect(0, 2)
	r.Forget(1)
	r.Send(0, 2, Note(1))
	r.Run(10 * time.Millisecond)

	Expect(t, "drops", r.Drops, CauseOf, routing.NoRoute)
	r.ExpectHops(t, 0, 2, 0)
}

func TestRFCOnlyNodesOfAnActiveRouteSendHellos(t *testing.T) {
	r := NewChain(idealRFC, 3)
	r.Connect(0, 1)
	keepSending(r, 1, 10*time.Second)

	counts := make([]int, 3)
	for _, packet := range Only[RouteHello](r.Sent) {
		counts[packet.Node]++
	}
	if want := []int{10, 10, 0}; !slices.Equal(counts, want) {
		t.Errorf("hellos by node: %v, want %v", counts, want)
	}
	r.ExpectHops(t, 2, 1, 1)
}

func TestRFCTwoSilentSecondsBreakALink(t *testing.T) {
	r := Apart(idealRFC, 3)
	r.Tell(1, &rfcHello{1})
	r.Run(time.Second)
	r.Tell(1, &rfcReply{target: 2, sequence: 1, beyond: 1, lifetime: time.Minute})
	r.Run(2*time.Second - 1)
	r.ExpectHops(t, 0, 2, 2)
	r.Run(1)
	r.ExpectHops(t, 0, 2, 0)
}

func TestRFCRequestCountsAsHearingItsSenderEvenTheSecondTime(t *testing.T) {
	r := Apart(idealRFC, 5)
	r.Tell(1, &rfcHello{7})
	request := routing.Packet{Origin: 3, Hops: 1, Header: &rfcRequest{target: 4, id: 1, sequence: 99, ring: 1}}
	r.Router.Receive(0, 1, &request, 1)
	r.Router.Receive(0, 2, &request, 1)

	r.ExpectHops(t, 0, 2, 1)
	if got := entry(r, 0, 1).sequence; got != 7 {
		t.Errorf("the neighbour's sequence number is %d, want its own 7", got)
	}
}

func TestRFCNodeAnswersOnlyWithANumberThatTheDestinationGaveOut(t *testing.T) {
	r := Apart(idealRFC, 3)
	r.Tell(1, &rfcRequest{target: 2, id: 1, sequence: 5, ring: 1})
	r.Run(time.Minute)
	r.Tell(1, &rfcHello{5})
	r.ExpectHops(t, 0, 1, 1)
	r.Tell(2, &rfcRequest{target: 1, id: 1, sequence: 1, ring: 3})
	r.Run(routing.RebroadcastJitter)

	Expect(t, "addressees", r.Sent, DestOf, 0) // the request goes on, and no reply goes to 2
	Expect(t, "wanted", r.Sent, func(r Record) sequence { return r.Header.(*rfcRequest).wanted }, 6)
}

func TestRFCIgnoresRequestsOfANeighbourThatItsReplyDidNotReach(t *testing.T) {
	r := NewChain(idealRFC, 2)
	r.Medium.Enclose([]sim.NodeID{0}, radio.Inward)
	r.Send(0, 1, Note(1))
	r.Run(time.Minute)

	Expect(t, "replies to one search", Only[RouteReply](r.Sent), NodeOf, 1)
	failed := r.Drops[0].At
	if got := entry(r, 1, 0).blacklistedUntil.Sub(failed); got != 16800*time.Millisecond {
		t.Errorf("blacklisted for %v, want the 16.8 s of §10", got)
	}
}

func TestRFCPacketsKeepBothDirectionsAlive(t *testing.T) {
	r := NewChain(idealRFC, 4)
	r.Connect(0, 3)
	keepSending(r, 3, 20*time.Second)

	Expect(t, "searches", searches(r), NodeOf)
	r.ExpectHops(t, 3, 0, 3)
}

func TestRouteLifetimeIsHowLongAnUnusedRouteLives(t *testing.T) {
	for _, config := range []routing.Config{idealAODV, idealLocal, idealRFC} {
		settings := config.Protocol.(Config)
		for _, settings.RouteLifetime = range []time.Duration{0, 1500 * time.Millisecond, time.Minute} {
			lifetime := cmp.Or(settings.RouteLifetime, 10*time.Second)
			config.Protocol = settings
			r := NewChain(config, 3)
			keepSending(r, 2, max(2*lifetime, 12*time.Second)) // outlasts the lifetime in the reply
			r.Send(0, 2, Note(1))
			r.Run(lifetime - time.Millisecond)
			r.ExpectHops(t, 0, 2, 2)
			r.Run(checkInterval + time.Millisecond)
			r.ExpectHops(t, 0, 2, 0)
		}
	}
}

// §10: MY_ROUTE_TIMEOUT is twice ACTIVE_ROUTE_TIMEOUT, and MUST be at least 11.2 s. Hellos MUST NOT go
// with an ACTIVE_ROUTE_TIMEOUT of 2 s or less.
func TestRFCKeepsItsBoundsAtAnyRouteLifetime(t *testing.T) {
	for _, c := range []struct {
		lifetime, offered time.Duration
		hellos            bool
	}{
		{0, 20 * time.Second, true},
		{3 * time.Second, 11200 * time.Millisecond, true},
		{2 * time.Second, 11200 * time.Millisecond, false},
	} {
		r := NewChain(routing.Config{Radio: "ideal", Protocol: Config{Variant: RFC, RouteLifetime: c.lifetime}}, 2)
		keepSending(r, 1, 3*time.Second)

		lifetimeOf := func(r Record) time.Duration { return r.Header.(*rfcReply).lifetime }
		Expect(t, "lifetimes in replies", Only[RouteReply](r.Sent), lifetimeOf, c.offered)
		if got := len(Only[RouteHello](r.Sent)); (got > 0) != c.hellos {
			t.Errorf("%d hellos with a lifetime of %v", got, c.lifetime)
		}
	}
}

func TestRFCErrorNeverLowersASequenceNumber(t *testing.T) {
	r := Apart(idealRFC, 3)
	r.Tell(1, &rfcReply{target: 2, sequence: 7, beyond: 1, lifetime: time.Minute})
	r.Tell(1, &rfcError{errorHeader{unreachables: []unreachable{{2, 0}}}})
	r.Tell(1, &rfcReply{target: 2, sequence: 7, beyond: 1, lifetime: time.Minute})

	r.ExpectHops(t, 0, 2, 0)
}

func TestRFCNodeSendsTenErrorsASecond(t *testing.T) {
	r := NewChain(idealRFC, 3)
	for range 15 {
		entry(r, 1, 2).precursors.add(0)
		r.Router.Forward(1, routing.Packet{Origin: 0, Dest: 2, Message: Note(1)})
	}

	if errors := Only[RouteError](r.Sent); len(errors) != 10 {
		t.Errorf("%d errors, want 10", len(errors))
	}
}
