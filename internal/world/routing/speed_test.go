package routing_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

// service is the traffic of a caching scheme, without a cache. Each node says hello every second,
// and every fifth time asks the source that was nearest at the start, which replies.
type service struct {
	*routing.Network
	asked, answered, transmissions int
}

const hello, question, answer Note = 0, 1, 2

// newService has 50 nodes and one source to a square kilometre.
func newService(tb testing.TB, config routing.Config, nodes int) *service {
	tb.Helper()
	medium, s := NewMedium(1, Wandering(1, nodes, 1000*math.Sqrt(float64(nodes)/50), 5)), &service{}
	var err error
	if s.Network, err = routing.New(config, medium, s, s); err != nil {
		tb.Fatal(err)
	}
	for node := sim.NodeID(nodes / 50); int(node) < nodes; node++ {
		source, rand := nearest(medium.Field, node, nodes/50), sim.NewRand(1, "service", int(node))
		var tick agenda.Event
		tick.Fire = func() {
			if s.Broadcast(node, hello, sim.Announced); rand.Chance(0.2) {
				s.Send(node, source, question)
				s.asked++
			}
			medium.Clock.Schedule(&tick, medium.Clock.Now().Add(rand.Duration(2*time.Second)), node)
		}
		medium.Clock.Schedule(&tick, sim.Time(rand.Duration(time.Second)), node)
	}
	return s
}

func nearest(field *mobility.Field, node sim.NodeID, sources int) (best sim.NodeID) {
	here := field.Position(node, 0)
	for source := range sim.NodeID(sources) {
		if here.SquaredDistance(field.Position(source, 0)) < here.SquaredDistance(field.Position(best, 0)) {
			best = source
		}
	}
	return best
}

func (s *service) Deliver(at sim.NodeID, p *routing.Packet, _ float64) {
	switch p.Message {
	case question:
		s.Send(at, p.Origin, answer)
	case answer:
		s.answered++
	}
}

func (*service) Relay(sim.NodeID, *routing.Packet, float64) bool  { return true }
func (*service) Unreachable(*routing.Packet)                      {}
func (s *service) Transmitted(_, _ sim.NodeID, _ *routing.Packet) { s.transmissions++ }
func (*service) Dropped(sim.NodeID, *routing.Packet, radio.Cause) {}

func TestManyNodesGetAnswersFromOneSource(t *testing.T) {
	for _, config := range configs {
		t.Run(Name(config), func(t *testing.T) {
			s := newService(t, config, 50)
			Advance(s.Medium.Clock, 100*time.Second)

			if share := float64(s.answered) / float64(s.asked); share < 0.85 {
				t.Errorf("%d of %d questions were answered without a retry, want 85%%", s.answered, s.asked)
			}
		})
	}
}

// Tables and pools still grow now and then, when one is fuller than it has ever been.
func TestSteadyStateAllocatesNothingForAFrame(t *testing.T) {
	for _, config := range append([]routing.Config{idealRFC, idealOLSR}, configs...) {
		t.Run(Name(config), func(t *testing.T) {
			s := newService(t, config, 50)
			Advance(s.Medium.Clock, 300*time.Second)

			allocations := testing.AllocsPerRun(1, func() {
				s.transmissions = 0
				Advance(s.Medium.Clock, 100*time.Second)
			})
			allowed := float64(s.transmissions) / 100
			if isOLSR(config) { // whose lists fill their blocks sooner
				allowed *= 2
			}
			if allocations > allowed {
				t.Errorf("%v allocations for %d transmissions", allocations, s.transmissions)
			}
		})
	}
}

// An operation is one simulated second.
func BenchmarkService(b *testing.B) {
	names := []string{"ns2", "local", "rfc", "olsr"}
	for i, config := range []routing.Config{dcfAODV, dcfLocal, dcfRFC, dcfOLSR} {
		for _, nodes := range []int{50, 200, 1000} {
			b.Run(fmt.Sprint(names[i], "/", nodes), func(b *testing.B) {
				s := newService(b, config, nodes)
				Advance(s.Medium.Clock, 5*time.Second)
				s.transmissions = 0
				for b.Loop() {
					Advance(s.Medium.Clock, time.Second)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(s.transmissions), "ns/transmission")
				b.ReportMetric(float64(s.answered)/float64(s.asked), "answered")
			})
		}
	}
}
