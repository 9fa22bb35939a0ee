package actors_test

import (
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

type counter struct{ sum int }

func (c *counter) Receive(e actors.Envelope) {
	if m, ok := e.Message.(ping); ok {
		c.sum += m.N
	}
}

// eventLoop keeps one event pending for each of 100 receivers, at random intervals.
func eventLoop(receiver func(*sim.Clock, sim.NodeID) func(actors.Envelope)) *sim.Clock {
	clock, rand := &sim.Clock{}, sim.NewRand(1, "benchmark", 0)
	for id := range sim.NodeID(100) {
		deliver, e, event := receiver(clock, id), actors.Envelope{Message: ping{1}}, &sim.Event{}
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
func BenchmarkDelivery(b *testing.B) {
	const batch = 10_000
	bare := eventLoop(func(*sim.Clock, sim.NodeID) func(actors.Envelope) { return (&counter{}).Receive })
	var system *actors.System
	acted := eventLoop(func(clock *sim.Clock, id sim.NodeID) func(actors.Envelope) {
		if system == nil {
			system = actors.NewSystem(clock, island{}, 1, zerolog.Nop())
		}
		device := system.Spawn(id, "node", func(*actors.Context) actors.Behavior { return &counter{} })
		b.Cleanup(device.Stop)
		return device.Deliver
	})
	var spent [2]time.Duration
	b.ReportAllocs()
	for b.Loop() {
		for i, clock := range []*sim.Clock{bare, acted} {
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
