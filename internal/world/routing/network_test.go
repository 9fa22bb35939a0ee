package routing_test

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/internal/world/routing/aodv"
	"github.com/hopcache/hopcache/internal/world/routing/olsr"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

var (
	idealRouting = routing.Config{Radio: "ideal", Protocol: routing.Ideal{}}
	dcfRouting   = routing.Config{Radio: "dcf", Protocol: routing.Ideal{}}
	idealAODV    = routing.Config{Radio: "ideal", Protocol: aodv.Config{}}
	dcfAODV      = routing.Config{Radio: "dcf", Protocol: aodv.Config{}}
	idealLocal   = routing.Config{Radio: "ideal", Protocol: aodv.Config{Variant: aodv.Local}}
	dcfLocal     = routing.Config{Radio: "dcf", Protocol: aodv.Config{Variant: aodv.Local}}
	idealRFC     = routing.Config{Radio: "ideal", Protocol: aodv.Config{Variant: aodv.RFC}}
	dcfRFC       = routing.Config{Radio: "dcf", Protocol: aodv.Config{Variant: aodv.RFC}}
	idealOLSR    = routing.Config{Radio: "ideal", Protocol: olsr.Config{}}
	dcfOLSR      = routing.Config{Radio: "dcf", Protocol: olsr.Config{}}

	configs = []routing.Config{idealRouting, dcfRouting, idealAODV, dcfAODV, idealLocal, dcfLocal}
	// everyConfig adds the routings that send hellos.
	everyConfig = append([]routing.Config{idealRFC, dcfRFC, idealOLSR, dcfOLSR}, configs...)
)

func isOLSR(config routing.Config) bool {
	_, is := config.Protocol.(olsr.Config)
	return is
}

func TestUnknownRadioIsRefused(t *testing.T) {
	if _, err := routing.New(routing.Config{Radio: "tdma", Protocol: routing.Ideal{}}, NewMedium(1, nil), nil, nil); err == nil {
		t.Error("it was accepted")
	}
}

func TestRoutedPacketIsShownToEachRelayOnce(t *testing.T) {
	for _, config := range configs {
		t.Run(Name(config), func(t *testing.T) {
			r := NewChain(config, 4)
			r.Send(0, 3, Note(1))
			r.Run(time.Second)

			Expect(t, "relays", r.Relayed, NodeOf, 1, 2)
			Expect(t, "hops at delivery", r.Delivered, HopsOf, 3)
			Expect(t, "senders", Only[Note](r.Sent), NodeOf, 0, 1, 2)
			bytes := 220
			if config == idealLocal || config == dcfLocal {
				bytes += 8
			}
			Expect(t, "bytes", Only[Note](r.Sent), func(r Record) int { return r.Bytes }, bytes, bytes, bytes)
			r.ExpectHops(t, 0, 3, 3)
		})
	}
}

func TestRelayCanEndAPacket(t *testing.T) {
	for _, config := range configs {
		t.Run(Name(config), func(t *testing.T) {
			r := NewChain(config, 4)
			r.Keeper = 1
			r.Send(0, 3, Note(1))
			r.Run(time.Second)

			Expect(t, "senders", Only[Note](r.Sent), NodeOf, 0)
			Expect(t, "drops", r.Drops, CauseOf)
		})
	}
}

func TestDirectPacketsAndBroadcastsTakeOneHop(t *testing.T) {
	for _, config := range configs {
		t.Run(Name(config), func(t *testing.T) {
			r := NewChain(config, 3)
			r.SendDirect(0, 1, Note(1))
			r.SendDirect(0, 1, Note(2))
			r.SendDirect(0, 2, Note(3))
			r.Broadcast(0, Note(4), sim.Announced)
			r.Run(time.Second)

			Expect(t, "sent", r.Sent, NodeOf, 0, 0, 0, 0)
			Expect(t, "delivered", r.Delivered, NoteOf, 1, 2, 4)
			Expect(t, "unreachable", r.Unreached, NoteOf, 3)
			Expect(t, "drops", r.Drops, CauseOf, radio.LinkBroken)
		})
	}
}

func TestFloodReachesEachNodeWithinItsHopsOnce(t *testing.T) {
	for _, config := range configs {
		t.Run(Name(config), func(t *testing.T) {
			r := NewChain(config, 6)
			r.Flood(1, Note(1), 3)
			r.Run(time.Second)

			Expect(t, "receivers", r.Delivered, NodeOf, 0, 2, 3, 4)
			Expect(t, "hops", r.Delivered, HopsOf, 1, 1, 2, 3)
			if len(r.Sent) != 4 {
				t.Errorf("%d transmissions, want those of nodes 0 to 3", len(r.Sent))
			}
		})
	}
}

func TestResetLosesAFloodThatWaitsToBeRepeated(t *testing.T) {
	r := NewChain(configs[0], 3)
	r.Flood(0, Note(1), 2)
	for len(r.Delivered) == 0 {
		r.Medium.Clock.Step(sim.Never)
	}
	r.Reset(1)
	r.Run(time.Second)

	Expect(t, "receivers", r.Delivered, NodeOf, 1)
	Expect(t, "drops", r.Drops, CauseOf, radio.OffAir)
}

func TestPartitionLeavesNoRouteUntilItHeals(t *testing.T) {
	for _, config := range configs {
		t.Run(Name(config), func(t *testing.T) {
			r := NewChain(config, 3)
			wall := r.Medium.Partition([]sim.NodeID{2})
			r.Send(0, 2, Note(1))
			r.Run(time.Minute)
			r.ExpectHops(t, 0, 2, 0)
			r.Medium.Heal(wall)
			r.Send(0, 2, Note(2))
			r.Run(time.Second)

			Expect(t, "drops", r.Drops, CauseOf, routing.NoRoute)
			Expect(t, "delivered", r.Delivered, NoteOf, 2)
		})
	}
}

func TestNodeOffTheAirSendsNothing(t *testing.T) {
	for _, config := range configs {
		t.Run(Name(config), func(t *testing.T) {
			r := NewChain(config, 2)
			r.Medium.Silence(0)
			r.Send(0, 1, Note(1))
			r.Broadcast(0, Note(2), sim.Announced)
			r.Run(time.Second)

			Expect(t, "sent", r.Sent, NodeOf)
			Expect(t, "drops", r.Drops, CauseOf, radio.OffAir, radio.OffAir)
		})
	}
}

func TestIdealRoutingFollowsThePresentTopologyAtNoCost(t *testing.T) {
	r := NewRig(configs[0], NewMedium(1, []mobility.Track{
		mobility.Fixed{}, mobility.Fixed{X: 200, Y: 100}, mobility.Fixed{X: 200, Y: -100}, mobility.Fixed{X: 400},
	}))
	r.Send(0, 3, Note(1))
	r.Run(time.Second)
	r.Medium.Silence(1)
	r.Send(0, 3, Note(2))
	r.Run(time.Second)
	r.Move(3, 100, 0)
	r.Send(0, 3, Note(3))
	r.Run(time.Second)

	Expect(t, "senders", r.Sent, NodeOf, 0, 1, 0, 2, 0)
	Expect(t, "delivered", r.Delivered, NoteOf, 1, 2, 3)
}

func TestPacketEndsAtTheHopLimit(t *testing.T) {
	r := NewChain(configs[0], routing.MaxHops+2)
	r.Send(0, routing.MaxHops+1, Note(1))
	r.Run(time.Second)

	Expect(t, "drops", r.Drops, CauseOf, routing.HopLimit)
}
