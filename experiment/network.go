package experiment

import (
	"reflect"

	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/sim"
)

// networkCollector makes a result's Network.
type networkCollector struct {
	measured window
	counts   Network
	sent     map[reflect.Type]*messageCount
}

type messageCount struct {
	name  string
	count int
}

func newNetworkCollector(measured window) *networkCollector {
	counts := Network{ByMessage: map[string]int{}, Drops: map[string]int{}}
	return &networkCollector{measured: measured, counts: counts, sent: map[reflect.Type]*messageCount{}}
}

func (*networkCollector) kinds() []event.Kind { return []event.Kind{event.Send, event.Drop} }

// inspect counts the airtime of the frames that begin in the measured time.
func (c *networkCollector) inspect(world *engine.World) []engine.Look {
	var before float64
	return []engine.Look{
		engine.Once(c.measured.start-1, func() { before = world.Medium.Airtime() }),
		engine.Once(c.measured.end-1, func() { c.counts.AirtimeSeconds = new(world.Medium.Airtime() - before) }),
	}
}

func (c *networkCollector) observe(e *event.Event) {
	if !c.measured.counts(e) {
		return
	}
	if e.Kind == event.Drop {
		c.counts.Drops[e.Text]++
	} else if isTransmission(e) {
		c.send(e)
	}
}

// isTransmission reports whether an event is a hop that a result counts. Those of the background flows are not.
func isTransmission(e *event.Event) bool {
	return e.Kind == event.Send && !e.Background()
}

func (c *networkCollector) send(e *event.Event) {
	message := sim.Unwrap(e.Message)
	kind := c.sent[reflect.TypeOf(message)]
	if kind == nil {
		kind = &messageCount{name: sim.MessageName(message)}
		c.sent[reflect.TypeOf(message)] = kind
	}
	kind.count++
	c.counts.Bytes += int64(e.Bytes)
	switch {
	case e.Routing:
		c.counts.RoutingTransmissions++
	case sim.CarriesItem(message):
		c.counts.DataTransmissions++
	default:
		c.counts.ControlTransmissions++
	}
}

func (c *networkCollector) fill(r *Result) {
	n := c.counts
	n.Overhead = ratio(n.ControlTransmissions+n.RoutingTransmissions, r.Queries.Answered)
	for _, kind := range c.sent {
		n.ByMessage[kind.name] += kind.count
	}
	r.Network = n
}
