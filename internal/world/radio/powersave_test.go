//nolint:thelper // the functions that take t here are the tests' bodies
package radio

import (
	"fmt"
	"testing"
	"time"

	"github.com/hopcache/hopcache/energy"
	"github.com/hopcache/hopcache/sim"
)

const (
	ms       = time.Millisecond
	interval = 200 * ms
	window   = 40 * ms
	// busyFor is more than the backoffs and frames of one exchange take.
	busyFor = 5 * ms
)

// newDozingRig has nodes on batteries, which draw 1 W when idle and 0.1 W asleep.
func newDozingRig(radio model, early bool, places ...float64) *rig {
	config := withWatts(usual())
	config.Watts.Sleep, config.PowerSave = 0.1, &PowerSave{Interval: interval, Window: window, Early: early}
	r := newRig(radio, config, places...)
	for node := range places {
		r.Install(sim.NodeID(node), energy.NewBattery(1e6))
	}
	return r
}

// underPowerSave runs a test on both radios, under both kinds of power save.
func underPowerSave(t *testing.T, places []float64, test func(t *testing.T, r *rig)) {
	for _, name := range []string{"dcf", "sinr"} {
		for _, early := range []bool{false, true} {
			t.Run(fmt.Sprint(name, " early=", early), func(t *testing.T) { test(t, newDozingRig(models[name], early, places...)) })
		}
	}
}

func (r *rig) broadcast(from sim.NodeID, timing sim.Timing, packet int) {
	r.link.Send(Frame[int]{From: from, To: sim.Nobody, Bytes: 50, Packet: packet, Timing: timing})
}

func expectBetween(t *testing.T, what string, got, least, most time.Duration) {
	t.Helper()
	if got < least || got > most {
		t.Errorf("%s is %v, want %v to %v", what, got, least, most)
	}
}

func (r *rig) lastArrival() time.Duration { return r.received[len(r.received)-1].at.Sub(0) }

func TestSilentNodeIdlesInTheWindowsAndSleepsBetweenWithoutEvents(t *testing.T) {
	underPowerSave(t, []float64{0, 100}, func(t *testing.T, r *rig) {
		r.Install(1, energy.Mains())
		r.run(100 * time.Second)

		const d = 0.2
		expectNear(t, "joules idle", r.Used(0).Idle, 100*d, 1e-12)
		expectNear(t, "joules in all", r.Battery(0).Spent(), 100*(d*1+(1-d)*0.1), 1e-12)
		expectNear(t, "seconds asleep", r.Slept(0).Seconds(), 80, 1e-12)
		expectNear(t, "joules on mains power", r.Battery(1).Spent(), 100, 1e-12)
		if events := r.Clock.Fired(); events > 0 {
			t.Errorf("500 silent intervals took %d events", events)
		}
	})
}

// An interval takes 0.04 J in the window, and 0.016 J after it.
func TestDozingNodeDiesAtTheInstantOfTheClosedForm(t *testing.T) {
	for _, test := range []struct {
		joules, sleepWatts float64
		awake, want        time.Duration
	}{
		{0.56 + 0.01, 0.1, 0, 2010 * ms},
		{0.56 + 0.045, 0.1, 0, 2090 * ms},
		{0.4 + 0.01, 0, 0, 2010 * ms},
		{1.1 + 0.01 + 0.02, 0.1, 1100 * ms, 1220 * ms},
		{0.5, 0.1, time.Second, 500 * ms},
	} {
		r := newDozingRig(NewDCF[int], false, 0)
		r.states.watts.Sleep = test.sleepWatts
		r.Install(0, energy.NewBattery(test.joules))
		r.StayAwake(0, sim.Time(test.awake))
		var died sim.Time
		r.Died = func(sim.NodeID) { died = r.Clock.Now() }
		r.run(time.Minute)

		expectBetween(t, fmt.Sprintf("the life of %+v", test), died.Sub(0), test.want-us, test.want+us)
		if events := r.Clock.Fired(); events > 10 {
			t.Errorf("%+v took %d events", test, events)
		}
	}
}

func TestEachFurtherDozingHopAddsOneInterval(t *testing.T) {
	underPowerSave(t, []float64{0, 200, 400, 600, 800}, func(t *testing.T, r *rig) {
		r.run(100 * ms)
		for hop := range sim.NodeID(4) {
			r.send(hop, hop+1, 100, int(hop))
			for more := true; more && len(r.got(hop+1)) == 0; {
				more = r.Clock.Step(sim.Time(time.Minute))
			}
			due := time.Duration(hop+1)*interval + window
			expectBetween(t, fmt.Sprint("the arrival over hop ", hop+1), r.lastArrival(), due, due+busyFor)
		}
	})
}

// An announcement has 28 bytes at 1 Mb/s, and its acknowledgement 14. Each has a preamble of 192 µs.
func TestAnnouncementIsARealFrameAndKeepsOnlyItsAddresseeAwake(t *testing.T) {
	underPowerSave(t, []float64{0, 100, 50}, func(t *testing.T, r *rig) {
		r.send(0, 1, 100, 7)
		r.run(window)
		expectNear(t, "joules for the announcement", r.Used(0).Send, 3*416e-6, 1e-9)
		expectNear(t, "joules for its acknowledgement", r.Used(0).Receive+r.Used(2).Send, 2*r.Used(1).Send/3, 1e-9)
		r.run(interval - window)

		r.expectGot(t, 1, 7)
		rest := interval - window
		expectBetween(t, "the bystander's sleep", r.Slept(2), rest, rest)
		for node := range sim.NodeID(2) {
			if r.PowerSave.Early {
				expectBetween(t, "the sleep after the frame", r.Slept(node), rest-busyFor, rest-ms/2)
			} else {
				expectBetween(t, "the sleep after the frame", r.Slept(node), 0, 0)
			}
			used := r.Used(node)
			expectNear(t, "seconds in all states", used.Send/3+used.Receive/2+used.Idle+used.Sleep/0.1, 0.2, 1e-9)
		}
	})
}

func TestEarlySleeperWaitsForAllAnnouncedFramesButOnlyForHalfTheRest(t *testing.T) {
	r := newDozingRig(NewDCF[int], true, 0, 100)
	for packet := range 3 {
		r.send(0, 1, 100, packet)
	}
	r.run(interval)
	r.expectGot(t, 1, 0, 1, 2)

	before := r.Slept(1)
	r.send(0, 1, 100, 3)
	r.run(window - 1)
	r.link.Withdraw(0, 1, func(*int) bool { return true })
	r.run(interval - window + 1)
	expectBetween(t, "the sleep when nothing comes", r.Slept(1)-before, 80*ms, 80*ms)
}

func TestPromiseToBeAwakeSparesTheAnnouncementOnceItIsHeard(t *testing.T) {
	underPowerSave(t, []float64{0, 100}, func(t *testing.T, r *rig) {
		r.StayAwake(1, sim.Time(time.Second))
		for packet, test := range []struct{ sent, due time.Duration }{
			{100 * ms, 240 * ms},   // no frame has told of the promise yet
			{500 * ms, 500 * ms},   // the acknowledgements have
			{610 * ms, 640 * ms},   // the window is kept free
			{1100 * ms, 1240 * ms}, // the promise is over
		} {
			r.run(test.sent - r.Clock.Now().Sub(0))
			r.send(0, 1, 100, packet)
			r.run(test.due + busyFor - test.sent)
			expectBetween(t, fmt.Sprint("the arrival of packet ", packet), r.lastArrival(), test.due, test.due+busyFor)
		}
	})
}

func TestTimingDecidesWhenABroadcastGoesAndWhoGetsIt(t *testing.T) {
	for timing, want := range map[sim.Timing]struct {
		least, most time.Duration
		sleeperGets []int
	}{
		sim.AtOnce:    {100 * ms, 100*ms + busyFor, nil},
		sim.InWindow:  {interval, interval + window, []int{7}},
		sim.Announced: {interval + window, interval + window + busyFor, []int{7}},
	} {
		underPowerSave(t, []float64{0, 100, 50}, func(t *testing.T, r *rig) {
			r.StayAwake(1, sim.Never)
			r.run(100 * ms)
			r.broadcast(0, timing, 7)
			r.run(300 * ms)

			r.expectGot(t, 1, 7)
			r.expectGot(t, 2, want.sleeperGets...)
			expectBetween(t, fmt.Sprint("the arrival with timing ", timing), r.lastArrival(), want.least, want.most)
			if timing != sim.Announced {
				expectBetween(t, "the sleeper's sleep", r.Slept(2), 320*ms, 320*ms)
			}
			if timing == sim.AtOnce && r.Used(2).Receive > 0 {
				t.Error("a sleeper paid for a frame")
			}
		})
	}
}

func TestBroadcastsThatMissACrowdedWindowFollowIt(t *testing.T) {
	r := newDozingRig(NewDCF[int], true, 0, 100, 50)
	r.StayAwake(1, sim.Never)
	const packets = 45 // of over a millisecond each
	for packet := range packets {
		r.broadcast(0, sim.InWindow, packet)
	}
	r.run(interval)
	if awake, sleeper := len(r.got(1)), len(r.got(2)); awake != packets || sleeper == 0 || sleeper == packets {
		t.Errorf("of %d broadcasts, a node that is awake got %d, and a sleeper %d", packets, awake, sleeper)
	}
}

func TestUnansweredAnnouncementFailsItsFramesAndNoOthers(t *testing.T) {
	underPowerSave(t, []float64{0, 100, 5000}, func(t *testing.T, r *rig) {
		r.send(0, 2, 100, 1)
		r.send(0, 2, 100, 2)
		r.send(0, 1, 100, 3)
		r.run(4 * interval)

		r.expectFailures(t, LinkBroken, LinkBroken)
		r.expectGot(t, 1, 3)
	})
}

func TestLostAcknowledgementOfAnEarlySleeperBreaksNoLink(t *testing.T) {
	r := newDozingRig(NewDCF[int], true, 0, 100)
	r.send(0, 1, 100, 7)
	for len(r.received) == 0 {
		r.Clock.Step(sim.Never)
	}
	wall := r.Enclose([]sim.NodeID{1}, Outward)
	r.run(ms)
	r.Heal(wall)
	r.run(time.Second)

	r.expectGot(t, 1, 7)
	r.expectFailures(t)
}

func TestResetFailsTheWaitingFramesButNoAnnouncement(t *testing.T) {
	r := newDozingRig(NewDCF[int], false, 0, 5000)
	r.send(0, 1, 100, 7)
	r.run(window/2 + ms)
	r.link.Reset(0)
	r.run(time.Second)

	r.expectFailures(t, OffAir)
	expectBetween(t, "the sleep since", r.Slept(0), 800*ms, 800*ms)
}

// Under dcf, node 1 senses node 2, which node 0 does not. Node 2 sends a long frame after every window.
func TestSpreadBroadcastMostlyMissesAHiddenSenderThatRuinsOthers(t *testing.T) {
	const rounds = 40
	for _, spread := range []bool{false, true} {
		r := newDozingRig(NewDCF[int], true, 0, 240, 600, 700)
		for packet := range rounds {
			r.link.Send(Frame[int]{From: 0, To: sim.Nobody, Bytes: 50, Packet: packet, Spread: spread})
			r.send(2, 3, 500, packet)
			r.run(interval)
		}
		if got := len(r.got(1)); (got > rounds*2/3) != spread {
			t.Errorf("with spread %v, node 1 got %d of %d broadcasts", spread, got, rounds)
		}
	}
}
