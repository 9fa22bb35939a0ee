package lab

import (
	"fmt"
	"maps"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// liveMeter makes the live figures, by the same code as a simulated run's.
type liveMeter struct {
	plan  *scenario.Plan
	meter *experiment.Meter
	// byKind counts transmissions by the message within, which the meter cannot see.
	byKind map[string]int
	// furtherParts counts the transmissions of a message's second datagram and later ones.
	furtherParts int
	pings        int
}

func newLiveMeter(plan *scenario.Plan, meter *experiment.Meter) *liveMeter {
	return &liveMeter{plan: plan, meter: meter, byKind: map[string]int{}}
}

// observe takes an event of the hub's world. That knows no answers, so it has every query fail.
func (m *liveMeter) observe(e *event.Event) {
	d, isDatagram := e.Message.(datagram)
	if e.Kind == event.Fail || isDatagram && isPing(d.Packet) {
		return
	}
	if isDatagram && e.Kind == event.Send && m.counts(e.At) {
		m.byKind[d.Kind]++
		m.furtherParts += min(d.Part, 1)
	}
	m.measure(e)
}

func (m *liveMeter) ping(at sim.Time) {
	if m.counts(at) {
		m.pings++
	}
}

func (m *liveMeter) counts(at sim.Time) bool {
	return sim.Time(m.plan.Warmup) <= at && at < sim.Time(m.plan.Duration)
}

func (m *liveMeter) measure(e *event.Event) {
	public, _ := e.Public() // the meter ignores a kind that is not
	m.meter.Observe(public)
}

func (m *liveMeter) notes() []string {
	if m.furtherParts == 0 {
		return nil
	}
	return []string{fmt.Sprintf("live transmissions that were further parts of a message too large for one datagram: %d", m.furtherParts)}
}

func (m *liveMeter) figures() Figures {
	figures := figuresOf(m.meter.Result())
	delete(figures.Network.ByMessage, sim.MessageName(datagram{}))
	maps.Copy(figures.Network.ByMessage, m.byKind)
	return figures
}
