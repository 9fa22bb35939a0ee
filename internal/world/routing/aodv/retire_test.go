//nolint:thelper // the functions that take t here are the tests' bodies
package aodv

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/energy"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

// withRelays runs a test under each variant and power save, on 0 – (1 or 2) – 3 – 4. Node 2 does not
// relay, and node 4 sleeps too. The others relay, and are awake.
func withRelays(t *testing.T, test func(*testing.T, *Rig)) {
	for _, config := range []routing.Config{dcfAODV, dcfLocal, dcfRFC} {
		t.Run(Name(config), func(t *testing.T) {
			tracks := []mobility.Track{mobility.Fixed{}, mobility.Fixed{X: 200}, mobility.Fixed{X: 200, Y: 50}, mobility.Fixed{X: 400}, mobility.Fixed{X: 600}}
			batteries := []energy.Battery{energy.Mains(), energy.Mains(), energy.Mains(), energy.Mains(), energy.NewBattery(1000)}
			save := &radio.PowerSave{Interval: 200 * time.Millisecond, Window: 40 * time.Millisecond, Early: true}
			r := NewRig(config, radio.NewMedium(radio.Config{Range: 250, Bitrate: 2e6, Seed: 1, PowerSave: save}, &agenda.Clock{}, mobility.NewField(tracks), batteries))
			for node := range sim.NodeID(len(tracks)) {
				r.SetSearchRelay(node, node != 2 && node != 4)
				r.SetFloodRelay(node, node != 2 && node != 4)
			}
			r.Run(50 * time.Millisecond)
			test(t, r)
		})
	}
}

func TestOnlyRelaysRepeatAndAnswerSearches(t *testing.T) {
	withRelays(t, func(t *testing.T, r *Rig) {
		r.Connect(2, 3) // so that it could answer
		r.Send(0, 3, Note(1))
		r.Run(time.Second)

		Expect(t, "relays", r.Relayed, NodeOf, 1)
		for _, sent := range append(Only[RouteRequest](r.Sent), Only[RouteReply](r.Sent)...) {
			if sent.Node == 2 {
				t.Errorf("node 2 sent a %s", sim.MessageName(sent.Message))
			}
		}
	})
}

func TestRepeatedSearchFindsASleeper(t *testing.T) {
	withRelays(t, func(t *testing.T, r *Rig) {
		r.Send(1, 4, Note(1))
		r.Run(3 * time.Second)
		Expect(t, "receivers", r.Delivered, NodeOf, 4)
	})
}

func TestFloodCrossesTheRelaysAtOnceAndReachesSleepersInTheNextInterval(t *testing.T) {
	withRelays(t, func(t *testing.T, r *Rig) {
		r.Flood(0, Note(1), 10)
		r.Run(50 * time.Millisecond)
		Expect(t, "receivers at once", r.Delivered, NodeOf, 1, 2, 3)
		r.Run(200 * time.Millisecond)
		Expect(t, "receivers", r.Delivered, NodeOf, 1, 2, 3, 4)
		Expect(t, "senders", r.Sent, NodeOf, 0, 0, 1, 1, 3, 3)
	})
}

func TestFormerRelayEndsTheRoutesThroughIt(t *testing.T) {
	withRelays(t, func(t *testing.T, r *Rig) {
		r.Connect(0, 3)
		r.SetSearchRelay(2, true)
		r.SetSearchRelay(1, false)
		r.Run(300 * time.Millisecond)
		r.ExpectHops(t, 0, 3, 0)

		r.Send(0, 3, Note(1))
		r.Run(time.Second)
		Expect(t, "relays", r.Relayed, NodeOf, 2)
	})
}

func TestFormerRelayForwardsForWhoMissedItsErrorAndTellsItAgain(t *testing.T) {
	withRelays(t, func(t *testing.T, r *Rig) {
		if _, isRFC := r.Router.(*rfcAODV); isRFC {
			t.Skip("the RFC ends a route with its error")
		}
		r.Connect(0, 3)
		wall := r.Medium.Partition([]sim.NodeID{0})
		r.SetSearchRelay(1, false)
		r.Run(50 * time.Millisecond)
		r.Medium.Heal(wall)

		r.Send(0, 3, Note(1))
		r.Run(time.Second)
		Expect(t, "receivers", r.Delivered, NodeOf, 3)
		r.ExpectHops(t, 0, 3, 0)
	})
}

func TestCrashUndoesTheChoiceNotToRelay(t *testing.T) {
	withRelays(t, func(t *testing.T, r *Rig) {
		r.Medium.StayAwake(4, sim.Never)
		r.Forget(4)
		r.Run(time.Second)
		if !r.RelaysSearches(4) || r.Medium.Slept(4) < 800*time.Millisecond {
			t.Errorf("it relays: %v, and has slept for %v", r.RelaysSearches(4), r.Medium.Slept(4))
		}
	})
}
