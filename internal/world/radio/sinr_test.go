package radio

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// wifi is a standard at this many Mb/s for all frames, without RTS, and with a range of 100 m.
func wifi(standard string, mbps float64) Config {
	config := usual()
	config.Range, config.Bitrate = 100, mbps*1e6
	config.SINR = &SINR{Standard: StandardNamed(standard), BasicRate: config.Bitrate, RTSAbove: math.MaxInt, Exponent: 3}
	return config
}

// metresFor returns the distance at which the mean power under wifi is this many dBm.
func metresFor(dBm float64) float64 { return 100 * math.Pow(10, (-82-dBm)/30) }

// At 6 Mb/s a packet of this size takes 1 ms on 802.11a, and 1,006 µs on g.
const packet1ms = 704

// sendAt makes a node begin a frame at an instant, if nothing keeps it from that.
func (r *rig) sendAt(at time.Duration, from, to sim.NodeID, bytes, packet int) {
	wait := r.link.(*dcf[int]).timing.difs
	r.Clock.At(sim.Time(at-wait), from, func() { r.send(from, to, bytes, packet) })
}

func (r *rig) expectArrival(t *testing.T, packet int, want time.Duration) {
	t.Helper()
	if got := r.arrival(packet); got != want {
		t.Errorf("packet %d arrived at %v, want %v", packet, got, want)
	}
}

func TestAirtimeFollowsTheStandards(t *testing.T) {
	formulas := map[string]func(bits, mbps float64) float64{
		"802.11a": func(bits, mbps float64) float64 { return 20 + 4*math.Ceil((22+bits)/(4*mbps)) },
		"802.11g": func(bits, mbps float64) float64 { return 26 + 4*math.Ceil((22+bits)/(4*mbps)) },
		"802.11p": func(bits, mbps float64) float64 { return 40 + 8*math.Ceil((22+bits)/(8*mbps)) },
		"802.11b": func(bits, mbps float64) float64 { return 192 + math.Ceil(bits/mbps) },
	}
	for _, standard := range Standards {
		for _, rate := range standard.Rates() {
			for bytes := 14; bytes < 2400; bytes++ {
				want := time.Duration(formulas[standard.Name](float64(8*bytes), rate/1e6)) * us
				if got := standard.airtime(bytes, rate); got != want {
					t.Fatalf("%s: %d bytes at %v b/s take %v, want %v", standard.Name, bytes, rate, got, want)
				}
			}
		}
	}
}

func TestExchangeTakesTheSumOfItsFrames(t *testing.T) {
	// A frame of 1,000 bytes that finds the channel idle waits only for a DIFS.
	for _, test := range []struct {
		standard     string
		data, basic  float64 // Mb/s
		rtsThreshold int
		first        time.Duration // µs
	}{
		{"802.11a", 54, 6, 1000, 34 + 172},
		{"802.11a", 54, 6, 999, 34 + 52 + 16 + 44 + 16 + 172},
		{"802.11a", 54, 18, 0, 34 + 32 + 16 + 32 + 16 + 172},
		{"802.11b", 11, 2, 0, 50 + 272 + 10 + 248 + 10 + 920},
		{"802.11g", 24, 6, 0, 50 + 58 + 10 + 50 + 10 + 362},
		{"802.11p", 6, 3, 0, 58 + 104 + 32 + 88 + 32 + 1384},
	} {
		t.Run(fmt.Sprint(test), func(t *testing.T) {
			config := wifi(test.standard, test.data)
			config.SINR.BasicRate, config.SINR.RTSAbove = test.basic*1e6, test.rtsThreshold
			r := newRig(NewSINR[int], config, 0, 10)
			r.send(0, 1, 972, 1)
			r.run(time.Second)
			r.send(0, 1, 972, 2)
			r.run(time.Second)

			r.expectArrival(t, 1, test.first*us)
			r.expectArrival(t, 2, time.Second+test.first*us)
			r.expectFailures(t)
		})
	}
}

func saturateSINR(config Config, senders, bytes int) (*rig, *saturated) {
	load := &saturated{arrived: make([]int, senders)}
	r := newRig(func(m *Medium, _ Handler[int]) Link[int] { return NewSINR[int](m, load) },
		config, append(make([]float64, senders), 10)...)
	load.link = r.link
	for sender := range sim.NodeID(senders) {
		r.send(sender, sim.NodeID(senders), bytes, 0)
	}
	return r, load
}

// bianchiSaturation returns the packets a second in Bianchi's model of the DCF (IEEE JSAC 18(3), 2000),
// for senders that give up after seven tries. Times are in microseconds.
func bianchiSaturation(senders, firstWindow, slot, exchange, collision float64) float64 {
	attempt := 0.0
	for range 500 {
		collides := 1 - math.Pow(1-attempt, senders-1)
		tries, slots := 0.0, 0.0
		for stage := range 7 {
			reached := math.Pow(collides, float64(stage))
			tries += reached
			slots += reached * (min(math.Ldexp(firstWindow, stage), 1024) + 1) / 2
		}
		attempt += (tries/slots - attempt) / 10
	}
	idle := math.Pow(1-attempt, senders)
	success := senders * attempt * math.Pow(1-attempt, senders-1)
	return 1e6 * success / (idle*slot + success*exchange + (1-idle-success)*collision)
}

// Frames that collide are equally strong, so that nobody locks on one, and no EIFS follows.
func TestSINRSaturationFollowsBianchisModel(t *testing.T) {
	const seconds = 5
	for _, test := range []struct {
		standard                          string
		mbps                              float64
		rtsThreshold                      int
		window, slot, exchange, collision float64
	}{
		{"802.11a", 24, math.MaxInt, 16, 9, 356 + 16 + 28 + 34, 356 + 34},
		{"802.11a", 6, 0, 16, 9, 52 + 16 + 44 + 16 + 1360 + 16 + 44 + 34, 52 + 34},
		{"802.11b", 11, math.MaxInt, 32, 20, 920 + 10 + 203 + 50, 920 + 50},
		{"802.11p", 12, math.MaxInt, 16, 13, 712 + 32 + 56 + 58, 712 + 58},
	} {
		for senders, tolerance := range map[int]float64{1: 0.005, 5: 0.025, 20: 0.025} {
			config := wifi(test.standard, test.mbps)
			config.SINR.RTSAbove = test.rtsThreshold
			r, load := saturateSINR(config, senders, 972)
			r.run(seconds * time.Second)

			delivered := 0
			for _, packets := range load.arrived {
				delivered += packets
			}
			want := seconds * bianchiSaturation(float64(senders), test.window, test.slot, test.exchange, test.collision)
			expectNear(t, fmt.Sprint("packets from ", senders, " senders with ", test), float64(delivered), want, tolerance)
		}
	}
}

// broadcastShare returns the share of node 0's broadcasts that node 1 gets.
func (r *rig) broadcastShare(frames, bytes int) float64 {
	for packet := range frames {
		r.send(0, sim.Nobody, bytes, packet)
		r.run(20 * time.Millisecond)
	}
	return float64(len(r.got(1))) / float64(frames)
}

func TestReceptionUnderFadingIsTheTailOfTheGammaDistribution(t *testing.T) {
	// Of x, which is m times the threshold over the mean power.
	tails := map[float64]func(x float64) float64{
		0.5: func(x float64) float64 { return math.Erfc(math.Sqrt(x)) },
		1:   func(x float64) float64 { return math.Exp(-x) },
		1.5: func(x float64) float64 { return math.Erfc(math.Sqrt(x)) + 2*math.Sqrt(x/math.Pi)*math.Exp(-x) },
		3:   func(x float64) float64 { return math.Exp(-x) * (1 + x + x*x/2) },
	}
	const frames = 10_000
	for m, tail := range tails {
		for _, metres := range []float64{60, 100, 130} {
			config := wifi("802.11a", 6)
			config.SINR.Nakagami = m
			got := newRig(NewSINR[int], config, 0, metres).broadcastShare(frames, 100)
			expectChance(t, fmt.Sprint("m of ", m, " at ", metres, " m"), got, tail(m*metres*metres*metres/1e6), frames)
		}
	}
}

// expectChance allows four standard errors.
func expectChance(t *testing.T, what string, got, want float64, trials int) {
	t.Helper()
	expectNear(t, "the chance for "+what, got, want, 4*math.Sqrt((1-want)/want/float64(trials)))
}

func TestReceptionUnderShadowingIsTheTailOfTheNormalDistribution(t *testing.T) {
	const links, deviation = 3000, 6
	for _, metres := range []float64{50, 100, 200} {
		config := wifi("802.11a", 6)
		config.SINR.Shadowing, config.SINR.ShadowingDistance = deviation, 20
		places := make([]float64, 1+links)
		for i := range links {
			places[1+i] = 7 + metres
		}
		places[0] = 7
		r := newRig(NewSINR[int], config, places...)
		r.send(0, sim.Nobody, 100, 1)
		r.run(time.Second)

		want := math.Erfc(30*math.Log10(metres/100)/deviation/math.Sqrt2) / 2
		expectChance(t, fmt.Sprint(metres, " m"), float64(len(r.received))/links, want, links)
		neighbours := r.Neighbours(0, nil)
		if len(neighbours) != len(r.received) {
			t.Fatalf("%d neighbours, but %d receivers", len(neighbours), len(r.received))
		}
		for i, o := range r.received {
			if neighbours[i].ID != o.node || !r.Linked(o.node, 0) {
				t.Fatalf("node %d received the frame, but is not linked both ways", o.node)
			}
		}
	}
}

func TestShadowingIsSteadyOverItsDistance(t *testing.T) {
	const links = 4000
	s, rand := newShadowing(1, 1, 20), sim.NewRand(1, "places", 0)
	for moved, want := range map[float64][2]float64{0: {0.93, 1.07}, 2: {0.9, 1.07}, 20: {0.2, 0.45}, 40: {-0.05, 0.05}} {
		covariance := 0.0
		for link := range sim.NodeID(links) {
			fixed, from := mobility.Point{X: rand.Between(-99, 99)}, mobility.Point{X: rand.Between(-99, 99), Y: rand.Between(-99, 99)}
			to := mobility.Point{X: from.X + moved, Y: from.Y}
			covariance += 100 * math.Log10(s.gain(0, link+1, fixed, from)) * math.Log10(s.gain(link+1, 0, to, fixed)) / links
		}
		if covariance < want[0] || covariance > want[1] {
			t.Errorf("the covariance after %v m is %.2f, want it within %v", moved, covariance, want)
		}
	}
}

func TestErrorsFollowTheWaterfalls(t *testing.T) {
	const frames = 3000
	// The payload of each frame takes as long as the 1,458 or 32 bytes of its waterfall.
	for _, test := range []struct {
		standard   string
		mbps       float64
		bytes      int
		dBm, share float64
	}{
		{"802.11a", 54, 1455, -94 + 17.5, 0.5},
		{"802.11a", 54, 1455, -94 + 18.4, 0.9},
		{"802.11p", 27, 1455, -97 + 17.5, 0.5},
		{"802.11a", 48, 93, -94 + 14.1, 0.5 * 0.5 * 0.5},
	} {
		r := newRig(NewSINR[int], wifi(test.standard, test.mbps), 0, metresFor(test.dBm))
		expectChance(t, fmt.Sprint(test), r.broadcastShare(frames, test.bytes-macHeader), test.share, frames)
	}
}

func TestPathLossIsAPowerOfDistance(t *testing.T) {
	for _, exponent := range []float64{1, 2.5, 8} {
		config := wifi("802.11a", 6)
		config.SINR.Exponent = exponent
		r := newRig(NewSINR[int], config, 0, 100, -100.001)
		for metres := 0.3; metres < 1e9; metres *= 1.013 {
			expectNear(t, "the signal", r.Signal(metres*metres), math.Pow(100/max(metres, 1), exponent), 1e-8)
		}
		r.send(0, sim.Nobody, 100, 1)
		r.run(time.Second)

		if len(r.received) != 1 || r.received[0].signal != 1 {
			t.Errorf("received %v, want a signal of 1 at the range, and nothing beyond", r.received)
		}
	}
	expectNear(t, "ns-3's default range", MeanRange(16.0206, 46.6777, 3), 51.45, 0.001)
}

func TestFramesThatOverlapAtAReceiver(t *testing.T) {
	// Node 0 listens at 24 Mb/s, which needs about 10 dB. Walls keep the senders from hearing each other.
	type frame struct {
		dBm   float64
		after time.Duration
	}
	for name, test := range map[string]struct {
		frames []frame
		want   []int
	}{
		"together, equally strong":      {[]frame{{-60, 0}, {-60, 0}}, nil},
		"a weak one during the first":   {[]frame{{-60, 0}, {-71.5, 50 * us}}, []int{1}},
		"three weak ones add up":        {[]frame{{-60, 0}, {-71.5, 50 * us}, {-71.5, 50 * us}, {-71.5, 50 * us}}, nil},
		"a strong one within detection": {[]frame{{-80, 0}, {-60, 3 * us}}, []int{2}},
		"a strong one after it":         {[]frame{{-80, 0}, {-60, 5 * us}}, nil},
		"after a ruined header":         {[]frame{{-80, 0}, {-70, 5 * us}, {-50, 30 * us}}, []int{3}},
		"after a sound header":          {[]frame{{-80, 0}, {-70, 25 * us}, {-50, 30 * us}}, nil},
		"during one too weak to detect": {[]frame{{-83, 0}, {-60, 50 * us}}, []int{2}},
		"just as the first ends":        {[]frame{{-60, 0}, {-60, 268 * us}}, []int{1, 2}},
	} {
		t.Run(name, func(t *testing.T) {
			places := []float64{0}
			for _, f := range test.frames {
				places = append(places, metresFor(f.dBm))
			}
			r := newRig(NewSINR[int], wifi("802.11a", 24), places...)
			for i, f := range test.frames {
				r.Enclose([]sim.NodeID{sim.NodeID(i + 1)}, Inward)
				r.sendAt(100*us+f.after, sim.NodeID(i+1), sim.Nobody, packet1ms, i+1)
			}
			r.run(time.Second)

			r.expectGot(t, 0, test.want...)
		})
	}
}

func TestLockNeedsFourDecibels(t *testing.T) {
	for margin, want := range map[float64][]int{3.5: nil, 4.5: {1}} {
		r := newRig(NewSINR[int], wifi("802.11a", 6), 0, metresFor(-60), metresFor(-60-margin))
		r.sendAt(100*us, 1, sim.Nobody, 100, 1)
		r.sendAt(100*us, 2, sim.Nobody, 100, 2)
		r.run(time.Second)

		r.expectGot(t, 0, want...)
	}
}

// lastBegan returns when a node began its last frame, which was this long.
func (r *rig) lastBegan(node sim.NodeID, airtime time.Duration) time.Duration {
	return r.link.(*dcf[int]).carriers[node].sendingUntil.Sub(0) - airtime
}

func TestWeakSignalsTogetherMakeTheChannelBusy(t *testing.T) {
	for senders, want := range map[int]time.Duration{1: 120 * us, 2: (100 + 1000 + 34) * us} {
		r := newRig(NewSINR[int], wifi("802.11a", 6), 0, metresFor(-84), -metresFor(-84))
		for sender := range senders {
			r.sendAt(100*us, sim.NodeID(sender+1), sim.Nobody, packet1ms, 1)
		}
		r.sendAt(120*us, 0, sim.Nobody, packet1ms, 2)
		r.run(time.Second)

		if got := r.lastBegan(0, 1000*us); got != want {
			t.Errorf("beside %d senders the frame began at %v, want %v", senders, got, want)
		}
	}
}

func TestFrameThatFindsTheChannelBusyBacksOff(t *testing.T) {
	const frames = 1000
	// On 802.11p, a signal of -84 dBm is sensed but not received.
	r := newRig(NewSINR[int], wifi("802.11p", 6), 0, metresFor(-84))
	var waited time.Duration
	for range frames {
		start := r.Clock.Now().Sub(0)
		r.sendAt(start+100*us, 1, sim.Nobody, packet1ms, 1)
		r.sendAt(start+500*us, 0, sim.Nobody, packet1ms, 2)
		r.run(10 * time.Millisecond)
		waited += r.lastBegan(0, 0) - r.lastBegan(1, 0) - 1024*us
	}

	r.expectGot(t, 0)
	expectNear(t, "the mean wait in µs", float64(waited/frames/us), 58+7.5*13, 0.05)
}

func TestNodeThatSendsAnACKLosesTheFrameThatItFollows(t *testing.T) {
	r := newRig(NewSINR[int], wifi("802.11a", 6), 0, -90, 90)
	r.sendAt(100*us, 1, 0, packet1ms, 1)
	r.sendAt(1105*us, 2, sim.Nobody, packet1ms, 2)
	r.run(time.Second)

	r.expectGot(t, 0, 1)
}

func TestEIFSFollowsALostFrameUntilAnotherDecodes(t *testing.T) {
	// Node 0 is too far from node 1 for 54 Mb/s, but not from node 2 for an ACK at 24.
	const ends = 100 + 138
	for to, want := range map[sim.NodeID]time.Duration{sim.Nobody: (ends + 10 + 304 + 50) * us, 2: (ends + 10 + 34 + 50) * us} {
		r := newRig(NewSINR[int], wifi("802.11g", 54), 0, 95, 60)
		r.sendAt(100*us, 1, to, packet1ms, 1)
		r.sendAt((ends+2+50)*us, 0, sim.Nobody, packet1ms, 2)
		r.run(time.Second)

		if got := r.lastBegan(0, 138*us); got != want {
			t.Errorf("after a frame for %v the next began at %v, want %v", to, got, want)
		}
	}
}

func TestReservationOfAnRTSEndsUnlessAFrameFollows(t *testing.T) {
	const rtsEnds = 100 + 52
	for answered, want := range map[bool]time.Duration{
		true:  (rtsEnds + 16 + 44 + 16 + 1000 + 16 + 44 + 34) * us,
		false: (rtsEnds + 2*16 + 44 + 20 + 2*9 + 34) * us,
	} {
		config := wifi("802.11a", 6)
		config.SINR.RTSAbove = 0
		r := newRig(NewSINR[int], config, 0, 90, 180)
		r.sendAt(100*us, 1, 2, packet1ms, 1)
		r.sendAt(120*us, 0, sim.Nobody, packet1ms, 2)
		if !answered {
			r.Silence(2)
		}
		r.run(190 * us)
		r.link.Reset(1) // so that only the reservation keeps node 0 quiet
		if answered {
			r.Clock.At(sim.Time((rtsEnds+16+44+16)*us), 1, func() { r.link.(*dcf[int]).phy.begin(1, &phyFrame{14, 6e6, 44 * us}) })
		}
		r.run(time.Second)

		if got := r.lastBegan(0, 1000*us); got != want {
			t.Errorf("answered %v: the frame began at %v, want %v", answered, got, want)
		}
	}
}

func TestNoCTSIsSentUnderAReservation(t *testing.T) {
	config := wifi("802.11a", 6)
	config.SINR.RTSAbove = 0
	r := newRig(NewSINR[int], config, 0, 90, 180, 270)
	r.sendAt(100*us, 0, 1, packet1ms, 1)
	r.sendAt(400*us, 3, 2, packet1ms, 2)
	r.run(1200 * us)

	if sent := r.lastBegan(2, 0); sent != 0 {
		t.Errorf("node 2 was sending until %v", sent)
	}
}

func TestSINRSenderGivesUpAfterSevenFrames(t *testing.T) {
	for rtsThreshold, bytes := range map[int]int{0: rtsBytes, 1000: 128} {
		config := wifi("802.11a", 6)
		config.SINR.RTSAbove = rtsThreshold
		r := newRig(NewSINR[int], config, 0, 101)
		r.send(0, 1, 100, 1)
		r.run(time.Second)

		r.expectFailures(t, LinkBroken)
		expectNear(t, "joules", r.Battery(0).Spent(), 7*r.Energy.Send(bytes, 100), 1e-9)
	}
}

func TestOneWayLinkDeliversOnceAndBreaks(t *testing.T) {
	r := newRig(NewSINR[int], wifi("802.11a", 6), 0, 50)
	r.Enclose([]sim.NodeID{1}, Outward)
	r.send(0, 1, 100, 1)
	r.run(time.Second)

	r.expectGot(t, 1, 1)
	r.expectFailures(t, LinkBroken)
}

func TestSINRQueueHasNoPriority(t *testing.T) {
	r := newRig(NewSINR[int], wifi("802.11a", 6), 0, 50)
	var want []int
	for packet := range 51 {
		r.link.Send(Frame[int]{From: 0, To: 1, Packet: packet, Urgent: packet > 10})
		want = append(want, packet)
	}
	r.run(time.Second)

	r.expectGot(t, 1, want[:50]...)
	r.expectFailures(t, QueueFull)
}

func noisy() Config {
	config := wifi("802.11a", 6)
	config.SINR.Nakagami, config.SINR.Shadowing, config.SINR.ShadowingDistance = 3, 4, 20
	return config
}

func TestSINRSteadyStateAllocatesNothing(t *testing.T) {
	config := noisy()
	config.Watts = &ByState{Send: 1.14, Receive: 0.939, Idle: 0.819}
	r, _ := saturateSINR(config, 8, 532)
	r.run(time.Second)

	if allocations := testing.AllocsPerRun(1, func() { r.run(time.Second) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

// BenchmarkSINRFrame sends unicasts along a road with a node every 20 m. A frame's time must not
// grow with the length of the road.
func BenchmarkSINRFrame(b *testing.B) {
	for name, config := range map[string]Config{"plain": wifi("802.11a", 6), "noisy": noisy()} {
		for _, nodes := range []int{300, 30_000} {
			b.Run(fmt.Sprint(name, "/", nodes), func(b *testing.B) {
				places := make([]float64, nodes)
				for i := range places {
					places[i] = float64(20 * i)
				}
				r := newRig(NewSINR[int], config, places...)
				exchange := func() {
					r.send(150, 151, 532, 0)
					r.run(50 * time.Millisecond)
					r.received, r.failed = r.received[:0], r.failed[:0]
				}
				exchange()
				b.ReportAllocs()
				for b.Loop() {
					exchange()
				}
			})
		}
	}
}
