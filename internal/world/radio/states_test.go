package radio

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/energy"
	"github.com/hopcache/hopcache/sim"
)

func withWatts(config Config) Config {
	config.Watts = &ByState{Send: 3, Receive: 2, Idle: 1}
	return config
}

// expectTimes checks the joules of a node that has sent and received for these times, and has
// otherwise been idle while it was on.
func (r *rig) expectTimes(t *testing.T, node sim.NodeID, sending, receiving, on time.Duration) {
	t.Helper()
	want := ByState{3 * sending.Seconds(), 2 * receiving.Seconds(), (on - sending - receiving).Seconds(), 0}
	got := r.Used(node)
	expectNear(t, "joules sending", got.Send, want.Send, 1e-12)
	expectNear(t, "joules receiving", got.Receive, want.Receive, 1e-12)
	expectNear(t, "joules idle", got.Idle, want.Idle, 1e-12)
	expectNear(t, "joules in all", r.Battery(node).Spent(), want.Send+want.Receive+want.Idle, 1e-12)
}

func TestEnergyByStateIsWattsTimesAirtime(t *testing.T) {
	for name, test := range map[string]struct {
		radio     model
		config    Config
		bytes     int
		out, back time.Duration
		bystander float64 // metres from the sender at which a node hears it, but not the addressee
	}{
		"ideal": {NewIdeal[int], usual(), 472, 2000 * us, 0, 250},
		"dcf":   {NewDCF[int], usual(), unicast2ms, (352 + 2000) * us, (304 + 304) * us, 550},
		"sinr":  {NewSINR[int], wifi("802.11a", 6), packet1ms, 1000 * us, 44 * us, 100},
	} {
		t.Run(name, func(t *testing.T) {
			const packets = 10
			r := newRig(test.radio, withWatts(test.config), 0, 50, -test.bystander, -test.bystander-1, 10, 10)
			r.Silence(4)
			r.Partition([]sim.NodeID{5})
			for packet := range packets {
				r.send(0, 1, test.bytes, packet)
			}
			r.run(time.Second)

			r.expectTimes(t, 0, packets*test.out, packets*test.back, time.Second)
			r.expectTimes(t, 1, packets*test.back, packets*test.out, time.Second)
			r.expectTimes(t, 2, 0, packets*test.out, time.Second)
			r.expectTimes(t, 3, 0, 0, time.Second)
			r.expectTimes(t, 4, 0, 0, 0)
			r.expectTimes(t, 5, 0, 0, time.Second)
		})
	}
}

func TestFramesThatOverlapAreChargedOnce(t *testing.T) {
	r := newRig(NewDCF[int], withWatts(usual()), 0, -400, 400)
	r.sendAfter(0, 1, sim.Nobody, broadcast1ms, 1)
	r.sendAfter(10, 2, sim.Nobody, broadcast1ms, 2)
	r.sendAfter(0, 0, sim.Nobody, 0, 3) // for 416 µs, in the same slot as node 1
	r.Enclose([]sim.NodeID{2}, Inward)
	r.run(time.Second)

	r.expectTimes(t, 0, 416*us, (1200-416)*us, time.Second)
}

// deaths records when each node dies.
func (r *rig) deaths() map[sim.NodeID]time.Duration {
	at := map[sim.NodeID]time.Duration{}
	r.Died = func(node sim.NodeID) {
		at[node] = r.Clock.Now().Sub(0)
		r.link.Reset(node)
	}
	return at
}

func TestIdleNodeDiesOnTimeInOneEvent(t *testing.T) {
	r := newRig(NewDCF[int], withWatts(usual()), 0)
	died := r.deaths()
	r.Install(0, energy.NewBattery(1000))
	r.run(time.Hour)

	if died[0] != 1000*time.Second || r.Clock.Fired() != 2 || r.OnAir(0) {
		t.Errorf("died at %v after %d events, want 1000 s, an alarm and the news of it", died[0], r.Clock.Fired())
	}
	r.expectTimes(t, 0, 0, 0, 1000*time.Second)
}

func TestTimeOffTheAirPutsDeathOffAndADrainBringsItForward(t *testing.T) {
	r := newRig(NewDCF[int], withWatts(usual()), 0, 10)
	died := r.deaths()
	r.Install(0, energy.NewBattery(10))
	r.Install(1, energy.NewBattery(10))
	r.run(4 * time.Second)
	r.Silence(0)
	r.Spend(1, 5)
	r.run(20 * time.Second)
	r.Unsilence(0)
	r.run(time.Hour)

	if died[0] != 30*time.Second || died[1] != 5*time.Second {
		t.Errorf("died at %v, want 30 s and 5 s", died)
	}
}

func TestRadioThatGoesOffStopsPayingForItsFrame(t *testing.T) {
	r := newRig(NewIdeal[int], withWatts(usual()), 0)
	r.send(0, sim.Nobody, 472, 1)
	r.run(500 * us)
	r.Silence(0)
	r.run(500 * us)
	r.Unsilence(0)
	r.run(time.Second)

	r.expectTimes(t, 0, 500*us, 0, time.Second+500*us)
}

func TestBatteryRunsOutInTheMiddleOfAFrame(t *testing.T) {
	for _, idle := range []float64{0, 1} {
		config := withWatts(usual())
		config.Watts.Idle = idle
		r := newRig(NewIdeal[int], config, 0, 10)
		died := r.deaths()
		r.Install(0, energy.NewBattery(3*0.0015))
		r.Install(1, energy.NewBattery(2*0.001))
		r.send(0, 1, 472, 1)
		r.run(time.Second)

		if died[0] != 1500*us || died[1] != 1000*us {
			t.Errorf("died at %v, want 1.5 ms and 1 ms", died)
		}
		r.expectFailures(t, OffAir)
	}
}

// The node sends for 2 ms at 3 W, then receives for 2 ms at 2 W, and then idles at 1 W.
func TestDeathCountsWhatIsStillToBeSentAndReceived(t *testing.T) {
	for joules, want := range map[float64]time.Duration{0.003: 1000 * us, 0.008: 3000 * us, 0.011: 5000 * us} {
		r := newRig(NewIdeal[int], withWatts(usual()), 0, 10)
		died := r.deaths()
		r.Install(0, energy.NewBattery(joules))
		r.send(0, sim.Nobody, 472, 1)
		r.send(1, sim.Nobody, 472, 2)
		foreseen := r.states.runsOut(0)
		r.run(time.Second)

		expectNear(t, "foreseen seconds of life", foreseen.Seconds(), want.Seconds(), 1e-6)
		expectNear(t, "seconds of life", died[0].Seconds(), want.Seconds(), 1e-6)
	}
}

func TestBusyNodeDiesOnTimeInFewEvents(t *testing.T) {
	const frames = 1000
	r := newRig(NewIdeal[int], withWatts(usual()), 0)
	died := r.deaths()
	r.Install(0, energy.NewBattery(20))
	for range frames {
		r.send(0, sim.Nobody, 472, 1)
		r.run(10 * time.Millisecond)
	}
	r.run(time.Minute)

	// Two seconds of sending cost 4 J more than idling.
	expectNear(t, "seconds of life", died[0].Seconds(), 16, 1e-9)
	if alarms := r.Clock.Fired() - frames; alarms > 10 {
		t.Errorf("%d alarms", alarms)
	}
}
