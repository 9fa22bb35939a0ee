package actors_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

type ping struct{ N int }

func (ping) Size() int { return 4 }

type behavior func(actors.Envelope)

func (b behavior) Receive(e actors.Envelope) { b(e) }

// island is a host without a network.
type island struct{ actors.Host }

func (island) Nodes() int                { return 100 }
func (island) Became(sim.NodeID, string) {}

type rig struct {
	clock  sim.Clock
	log    bytes.Buffer
	system *actors.System
	device *actors.Device
	ctx    *actors.Context
}

// newRig spawns node 7, in a run with seed 42.
func newRig(t *testing.T, receive behavior) *rig {
	t.Helper()
	r := &rig{}
	r.system = actors.NewSystem(&r.clock, island{}, 42, zerolog.New(&r.log).Level(zerolog.InfoLevel))
	r.device = r.system.Spawn(7, "node", func(ctx *actors.Context) actors.Behavior {
		r.ctx = ctx
		return receive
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
	r.device.Deliver(actors.Envelope{Message: ping{}})
	r.ctx.Become("head", func(actors.Envelope) { got = append(got, "head") })
	r.device.Deliver(actors.Envelope{Message: ping{}})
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
	r.device.Deliver(actors.Envelope{Message: ping{1}})
	r.advance(0)
	if !slices.Equal(order, []int{1, 2}) {
		t.Errorf("handled %v", order)
	}
}

func TestPanicNamesNodeTimeSeedAndMessage(t *testing.T) {
	r := newRig(t, func(actors.Envelope) { panic("boom") })
	r.advance(1500 * time.Millisecond)
	err := r.system.Guard(func() { r.device.Deliver(actors.Envelope{From: 2, Message: ping{9}}) })
	panicked, ok := errors.AsType[*actors.PanicError](err)
	if want := "node 7 panicked at 1.5s with seed 42, handling ping{N:9} from node 2: boom"; !ok || err.Error() != want {
		t.Fatalf("got %v, want %s", err, want)
	}
	if !strings.Contains(panicked.Stack, "protoactor-go/actor.") {
		t.Errorf("the behaviour did not run within a Proto.Actor actor:\n%s", panicked.Stack)
	}
}

func TestSendingToANodeThatDoesNotExistFailsTheRun(t *testing.T) {
	r := newRig(t, nil)
	r.ctx.After(1, func() { r.ctx.Send(sim.Nobody, ping{}) })
	if err := r.system.Guard(func() { r.advance(1) }); err == nil || !strings.Contains(err.Error(), "ping sent to node -1") {
		t.Errorf("got %v", err)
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
	e, timer := actors.Envelope{Message: ping{1}}, r.ctx.NewTimer(func() {})
	if allocations := testing.AllocsPerRun(100, func() {
		r.device.Deliver(e)
		timer.Reset(1)
		r.advance(1)
	}); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}
