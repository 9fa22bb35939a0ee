package actors_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/sim"
)

type ping struct{ N int }

func (ping) Size() int { return 4 }

// island is a host without a network.
type island struct{ device.Host }

func (island) Nodes() int                        { return 100 }
func (island) Became(sim.NodeID, string)         {}
func (island) Hooked(sim.NodeID, device.Hooks)   {}
func (island) Broadcast(sim.NodeID, sim.Message) {}

type rig struct {
	clock  agenda.Clock
	log    bytes.Buffer
	system *device.System
	device *device.Device
	ctx    *actors.Context
}

// newRig spawns node 7, in a run with seed 42.
func newRig(t *testing.T, receive func(actors.Envelope)) *rig {
	t.Helper()
	r := &rig{}
	r.system = device.NewSystem(&r.clock, island{}, 42, zerolog.New(&r.log).Level(zerolog.InfoLevel))
	r.device = r.system.Spawn(7, func(d *device.Device) {
		r.ctx = (*actors.Context)(d)
		r.ctx.Become("node", receive)
	})
	t.Cleanup(r.device.Stop)
	return r
}

func (r *rig) advance(d time.Duration) {
	for limit := r.clock.Now().Add(d); r.clock.Step(limit); {
		continue
	}
}

func TestBecomeChangesWhoReceives(t *testing.T) {
	var got []string
	r := newRig(t, func(actors.Envelope) { got = append(got, "first") })
	r.device.Deliver(device.Envelope{Message: ping{}})
	r.ctx.Become("head", func(actors.Envelope) { got = append(got, "head") })
	r.device.Deliver(device.Envelope{Message: ping{}})
	if !slices.Equal(got, []string{"first", "head"}) || r.device.Role() != "head" {
		t.Errorf("received by %q, in the role %s", got, r.device.Role())
	}
}

func TestTimersFireMoveAndStop(t *testing.T) {
	r := newRig(t, nil)
	var fired []sim.Time
	note := func() { fired = append(fired, r.ctx.Now()) }
	r.ctx.After(3, note)
	r.ctx.After(1, note).Reset(5)
	r.ctx.After(2, note).Stop()
	r.ctx.After(20, note)
	if timers := r.device.Timers(); len(timers) != 3 || timers[0].Due() != 3 {
		t.Errorf("timers %v, want three with the first due at 3", timers)
	}
	r.advance(10)
	r.device.Stop()
	r.advance(100)
	if !slices.Equal(fired, []sim.Time{3, 5}) {
		t.Errorf("fired at %d, want 3 and 5", fired)
	}
}

func TestEveryKeepsItsPeriodOnAverageAndCanStopItself(t *testing.T) {
	r := newRig(t, nil)
	var timer *actors.Timer
	calls, last := 0, sim.Time(0)
	timer = r.ctx.Every(time.Second, func() {
		if calls, last = calls+1, r.ctx.Now(); calls == 1000 {
			timer.Stop()
		}
	})
	r.advance(time.Hour)
	if calls != 1000 || last.Seconds() < 993 || last.Seconds() > 1006 {
		t.Errorf("%d calls, the last at %v", calls, last)
	}
}

func TestMessageToItselfArrivesAfterThePresentOne(t *testing.T) {
	var r *rig
	var order []int
	r = newRig(t, func(e actors.Envelope) {
		if n := e.Message.(ping).N; n == 1 {
			r.ctx.Send(7, ping{2})
		}
		order = append(order, e.Message.(ping).N)
	})
	r.device.Deliver(device.Envelope{Message: ping{1}})
	r.advance(0)
	if !slices.Equal(order, []int{1, 2}) {
		t.Errorf("handled %v", order)
	}
}

func TestLogIsStampedWithVirtualTimeAndNode(t *testing.T) {
	r := newRig(t, nil)
	r.ctx.After(2500*time.Millisecond, func() { r.ctx.Log().Info().Msg("hi") })
	r.advance(time.Minute)
	if want := `{"level":"info","t":2.5,"node":7,"message":"hi"}` + "\n"; r.log.String() != want {
		t.Errorf("got %s", r.log.String())
	}
}

func TestDeliveryAndTimersAllocateNothing(t *testing.T) {
	r := newRig(t, func(actors.Envelope) {})
	e, timer := device.Envelope{Message: ping{1}}, r.ctx.NewTimer(func() {})
	if allocations := testing.AllocsPerRun(100, func() {
		r.device.Deliver(e)
		timer.Reset(1)
		r.advance(1)
	}); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}
