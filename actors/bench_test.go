package actors_test

import (
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/sim"
)

type counter struct{ sum int }

func (c *counter) Receive(e actors.Envelope) {
	if m, ok := e.Message.(ping); ok {
		c.sum += m.N
	}
}

// eventLoop keeps one event pending for each of 100 receivers, at random intervals.
func eventLoop(receiver func(*agenda.Clock, sim.NodeID) func(actors.Envelope)) *agenda.Clock {
	clock, rand := &agenda.Clock{}, sim.NewRand(1, "benchmark", 0)
	for id := range sim.NodeID(100) {
		deliver, e, event := receiver(clock, id), actors.Envelope{Message: ping{1}}, &agenda.Event{}
		event.Fire = func() {
			deliver(e)
			clock.Schedule(event, clock.Now().Add(rand.Duration(time.Second)), id)
		}
		clock.Schedule(event, 0, id)
	}
	return clock
}

// BenchmarkDelivery runs the same events through a bare loop and through actors, in alternating
// batches so that both meet the same machine. The target is actors/bare ≤ 1.5, and no allocation.
func BenchmarkDelivery(b *testing.B) { benchmarkDelivery(b, func(*actors.Context) {}) }

// BenchmarkHookedDelivery is the same through a Receive hook.
func BenchmarkHookedDelivery(b *testing.B) {
	benchmarkDelivery(b, func(ctx *actors.Context) {
		ctx.Intercept(actors.Hooks{Receive: func(*actors.Envelope, sim.NodeID) bool { return true }})
	})
}

func benchmarkDelivery(b *testing.B, prepare func(*actors.Context)) {
	b.Helper()
	const batch = 10_000
	bare := eventLoop(func(*agenda.Clock, sim.NodeID) func(actors.Envelope) { return (&counter{}).Receive })
	var system *device.System
	acted := eventLoop(func(clock *agenda.Clock, id sim.NodeID) func(actors.Envelope) {
		if system == nil {
			system = device.NewSystem(clock, island{}, 1, zerolog.Nop())
		}
		d := system.Spawn(id, func(d *device.Device) {
			prepare((*actors.Context)(d))
			(*actors.Context)(d).Become("node", (&counter{}).Receive)
		})
		b.Cleanup(d.Stop)
		return func(e actors.Envelope) { d.Deliver(device.Envelope(e)) }
	})
	var spent [2]time.Duration
	b.ReportAllocs()
	for b.Loop() {
		for i, clock := range []*agenda.Clock{bare, acted} {
			began := b.Elapsed()
			for range batch {
				clock.Step(sim.Never)
			}
			spent[i] += b.Elapsed() - began
		}
	}
	b.ReportMetric(float64(spent[0])/float64(b.N*batch), "bare-ns/event")
	b.ReportMetric(float64(spent[1])/float64(b.N*batch), "actors-ns/event")
	b.ReportMetric(float64(spent[1])/float64(spent[0]), "actors/bare")
}
