package routing_test

import (
	"math"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

// wiredRig records the wires too.
type wiredRig struct {
	*Rig
	net   *routing.Backhaul
	wired []Record
}

func (r *wiredRig) Wired(from, _ sim.NodeID, p *routing.Packet) { r.Keep(&r.wired, from, p, "") }

// A note with its header takes 1.76 ms on this wire.
var slowWire = routing.Wiring{Sources: 2, AccessPoints: 2, Delay: 20 * time.Millisecond, Bitrate: 1e6}

// newWired has the sources 0 and 1, then the nodes and the two access points at these places on a line.
func newWired(t *testing.T, config routing.Config, places ...float64) *wiredRig {
	t.Helper()
	tracks := []mobility.Track{mobility.Fixed{X: places[0]}, mobility.Fixed{X: places[0]}}
	for _, x := range places {
		tracks = append(tracks, mobility.Fixed{X: x})
	}
	r := &wiredRig{Rig: &Rig{Keeper: sim.Nobody}}
	var err error
	r.net, err = routing.NewBackhaul(config, slowWire, NewMedium(1, tracks), r, r)
	if err != nil {
		t.Fatal(err)
	}
	r.Network = r.net.Air()
	return r
}

// newStreet is the chain 6, 2, 3, 4, 5, 7, with an access point at each end.
func newStreet(t *testing.T, config routing.Config) *wiredRig {
	t.Helper()
	return newWired(t, config, 200, 400, 600, 800, 0, 1000)
}

func microsOf(r Record) int { return int(math.Round(float64(r.At) / 1e3)) }
func TestWireAddsItsDelayAndSendsOnePacketAtATime(t *testing.T) {
	const air, onWire, delay = 992, 1760, 20_000 // µs: 248 B at 2 Mbps, and 220 B at 1 Mbps
	r := newStreet(t, idealRouting)
	r.net.Send(3, 0, Note(1))
	r.net.Send(3, 1, Note(2))
	r.net.Send(0, 3, Note(3)) // the other direction is free
	r.net.Send(1, 3, Note(4))
	r.net.Send(0, 5, Note(5)) // and so is the other wire
	r.Run(time.Second)
	Expect(t, "arrivals", r.Delivered, microsOf,
		onWire+delay+air, 2*air+onWire+delay, onWire+delay+2*air, 2*air+2*onWire+delay, 2*onWire+delay+2*air)
	Expect(t, "hops", r.Delivered, HopsOf, 1, 2, 2, 2, 2)
}

func TestEveryRoutingTakesTheNearestAccessPoint(t *testing.T) {
	for _, config := range configs {
		t.Run(Name(config), func(t *testing.T) {
			r := newStreet(t, config)
			for _, ends := range [][2]sim.NodeID{{3, 1}, {1, 3}, {0, 4}, {4, 0}} {
				r.net.Send(ends[0], ends[1], Note(0))
				r.Run(time.Second)
			}
			Expect(t, "receivers", r.Delivered, NodeOf, 1, 3, 4, 0)
			Expect(t, "addressees", r.Delivered, DestOf, 1, 3, 4, 0)
			Expect(t, "senders", r.Delivered, OriginOf, 3, 1, 0, 4)
			Expect(t, "relays see senders", r.Relayed, OriginOf, 3, 1, 0, 4)
			Expect(t, "relays see addressees", r.Relayed, DestOf, 1, 3, 4, 0)
			Expect(t, "hops in the air", Only[Note](r.Sent), NodeOf, 3, 2, 6, 2, 7, 5, 4, 5)
			Expect(t, "bytes on the wire", r.wired, BytesOf, 220, 220, 220, 220)
			for _, ends := range [][3]sim.NodeID{{3, 0, 2}, {0, 3, 2}, {4, 1, 2}, {0, 1, 1}} {
				if hops, known := r.net.Hops(ends[0], ends[1]); !known || hops != int(ends[2]) {
					t.Errorf("Hops(%d, %d) = %d, %v; want %d", ends[0], ends[1], hops, known, ends[2])
				}
			}
		})
	}
}

func TestNearestIsByHopsAndNotByMetres(t *testing.T) {
	r := newWired(t, idealRouting, 300, 500, 0, 700) // node 2 is 300 m from 4, with nobody between
	r.net.Send(2, 0, Note(0))
	r.Run(time.Second)
	Expect(t, "wires", r.wired, NodeOf, 5)
}

func TestReplyTakesTheWayOfItsRequest(t *testing.T) {
	r := newWired(t, idealAODV, 200, 0, 400)
	r.Medium.Silence(3)
	r.net.Send(2, 0, Note(0))
	r.Run(time.Second)
	r.Medium.Unsilence(3)
	r.net.Send(0, 2, Note(1))
	r.Run(time.Second)
	Expect(t, "senders", Only[Note](r.Sent), NodeOf, 2, 4)
}

func TestAccessPointOnTheWayTakesThePacket(t *testing.T) {
	r := newWired(t, idealAODV, 0, 200, 400, 600) // access point 4 is back for the search for 5
	r.Medium.Silence(4)
	r.net.Send(2, 0, Note(0))
	r.Medium.Unsilence(4)
	r.Run(time.Second)
	Expect(t, "wires", r.wired, NodeOf, 4)
	Expect(t, "receivers", r.Delivered, NodeOf, 0)
}

func TestBroadcastsAndFloodsCrossTheWireAndArriveOnce(t *testing.T) {
	for _, test := range []struct {
		name         string
		send         func(*routing.Backhaul)
		heard, wired int
	}{
		{"a source's broadcast", func(b *routing.Backhaul) { b.Broadcast(0, Note(0), sim.Announced) }, 2, 2}, // source 1 and node 2
		{"a source's flood of one hop", func(b *routing.Backhaul) { b.Flood(0, Note(0), 1) }, 2, 2},
		{"a source's flood", func(b *routing.Backhaul) { b.Flood(0, Note(0), 9) }, 3, 2},
		{"a broadcast in range", func(b *routing.Backhaul) { b.Broadcast(2, Note(0), sim.Announced) }, 3, 2}, // both sources and node 3
		{"a broadcast out of range", func(b *routing.Backhaul) { b.Broadcast(3, Note(0), sim.Announced) }, 1, 0},
		{"a node's flood", func(b *routing.Backhaul) { b.Flood(3, Note(0), 9) }, 3, 2},
	} {
		r := newWired(t, idealRouting, 200, 400, 0, 100) // node 2 hears both access points, and node 3 neither
		test.send(r.net)
		r.Run(time.Second)
		heard := map[sim.NodeID]bool{}
		for _, d := range r.Delivered {
			heard[d.Node] = true
			if d.Node > 3 || d.Origin > 3 || d.Node == d.Origin {
				t.Errorf("%s: node %d gets it from %d", test.name, d.Node, d.Origin)
			}
		}
		if len(heard) != test.heard || len(r.Delivered) != test.heard || len(r.wired) != test.wired {
			t.Errorf("%s: %d deliveries to %v, and %d packets on wires", test.name, len(r.Delivered), heard, len(r.wired))
		}
	}
}

func TestAccessPointsDoNotBroadcastInTheSameInstant(t *testing.T) {
	r := newStreet(t, idealRouting)
	r.net.Broadcast(0, Note(0), sim.Announced)
	r.Run(time.Second)
	if len(r.Sent) != 2 || r.Sent[0].At == r.Sent[1].At || r.Sent[1].At.Sub(0) > 21760*time.Microsecond+routing.RebroadcastJitter {
		t.Errorf("they send %v", r.Sent)
	}
}

func TestUnreachableCrossesTheWireBack(t *testing.T) {
	r := newStreet(t, idealRouting)
	r.net.SendDirect(0, 3, Note(0))
	r.Run(time.Second)
	Expect(t, "notices", r.Unreached, microsOf, 1760+20_000+992+20_000)
}

func TestSendDirectNeedsAnAccessPointInRange(t *testing.T) {
	for _, config := range configs {
		r := newStreet(t, config)
		for _, ends := range [][2]sim.NodeID{{5, 0}, {1, 2}, {0, 1}, {3, 0}, {1, 4}} {
			r.net.SendDirect(ends[0], ends[1], Note(0))
			r.Run(time.Second)
		}
		Expect(t, Name(config)+": receivers", r.Delivered, NodeOf, 0, 2, 1)
		Expect(t, Name(config)+": hops", r.Delivered, HopsOf, 1, 1, 1)
		Expect(t, Name(config)+": told of a failure", r.Unreached, NodeOf, 3, 1)
		Expect(t, Name(config)+": of a failure to reach", r.Unreached, DestOf, 0, 4)
	}
}

func TestFaultsOnAccessPointsAndSources(t *testing.T) {
	for _, test := range []struct {
		name      string
		fault     func(*radio.Medium)
		delivered []sim.NodeID
		hops      []int
		dropped   []radio.Cause
	}{
		{"access point off", func(m *radio.Medium) { m.Silence(6) }, []sim.NodeID{0, 2}, []int{4, 4}, nil},
		{"its wire cut", func(m *radio.Medium) { m.Partition([]sim.NodeID{0, 7}) }, nil, nil, []radio.Cause{routing.NoRoute, routing.NoRoute}},
		{"source off", func(m *radio.Medium) { m.Silence(0) }, nil, nil, []radio.Cause{routing.WireDown, radio.OffAir}},
		{"source cut off", func(m *radio.Medium) { m.Partition([]sim.NodeID{0}) }, nil, nil, []radio.Cause{routing.WireDown, routing.WireDown}},
		{"source deaf", func(m *radio.Medium) { m.Enclose([]sim.NodeID{0}, radio.Inward) }, []sim.NodeID{2}, []int{1}, []radio.Cause{routing.WireDown}},
	} {
		r := newStreet(t, idealRouting)
		test.fault(r.Medium)
		if got, want := r.net.Reaches(2, 0), len(test.delivered) == 2; got != want {
			t.Errorf("%s: Reaches is %v", test.name, got)
		}
		r.net.Send(2, 0, Note(0))
		r.Run(time.Second)
		r.net.Send(0, 2, Note(1))
		r.Run(time.Second)
		Expect(t, test.name+": receivers", r.Delivered, NodeOf, test.delivered...)
		Expect(t, test.name+": hops", r.Delivered, HopsOf, test.hops...)
		Expect(t, test.name+": drops", r.Drops, CauseOf, test.dropped...)
	}
}

func TestCrashLosesWhatHasNotLeft(t *testing.T) {
	r := newStreet(t, idealRouting)
	r.net.Send(0, 2, Note(1))
	r.net.Send(0, 2, Note(2))
	r.net.Send(1, 2, Note(3))
	r.Medium.Clock.At(sim.Time(2*time.Millisecond), 0, func() { r.net.Forget(0) })
	r.Run(time.Second)
	Expect(t, "delivered", r.Delivered, NoteOf, 1, 3)
	Expect(t, "dropped", r.Drops, NoteOf, 2)
}

func TestCrashBehindABackhaulLosesRoutesAndADisconnectionDoesNot(t *testing.T) {
	r := newStreet(t, idealAODV)
	r.net.Send(3, 0, Note(1))
	r.Run(time.Second)

	r.net.Reset(3)
	r.ExpectHops(t, 3, 6, 2)
	r.net.Forget(3)
	r.ExpectHops(t, 3, 6, 0)
}

func TestWireQueueIsBounded(t *testing.T) {
	r := newStreet(t, idealRouting)
	for i := range routing.WireQueue + 1 {
		r.net.Send(0, 2, Note(i))
	}
	r.Run(time.Minute)
	Expect(t, "dropped", r.Drops, CauseOf, routing.WireFull)
	if len(r.Delivered) != routing.WireQueue {
		t.Errorf("%d delivered", len(r.Delivered))
	}
}
