package lab

import (
	"fmt"
	"maps"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// tally makes the live figures, by the same code as a simulated run's.
type tally struct {
	plan  *scenario.Plan
	meter *experiment.Meter
	// byKind counts transmissions by the message within, which the meter cannot see.
	byKind map[string]int
	// furtherParts counts the transmissions of a message's second datagram and later ones.
	furtherParts int
	pings        int
}

func newTally(plan *scenario.Plan, meter *experiment.Meter) *tally {
	return &tally{plan: plan, meter: meter, byKind: map[string]int{}}
}

// observe takes an event of the hub's world. That knows no answers, so it has every query fail.
func (t *tally) observe(e *event.Event) {
	d, isDatagram := e.Message.(datagram)
	if e.Kind == event.Fail || isDatagram && isPing(d.Packet) {
		return
	}
	if isDatagram && e.Kind == event.Send && t.counts(e.At) {
		t.byKind[d.Kind]++
		t.furtherParts += min(d.Part, 1)
	}
	t.measure(e)
}

func (t *tally) ping(at sim.Time) {
	if t.counts(at) {
		t.pings++
	}
}

func (t *tally) counts(at sim.Time) bool {
	return sim.Time(t.plan.Warmup) <= at && at < sim.Time(t.plan.Duration)
}

func (t *tally) measure(e *event.Event) {
	public, _ := e.Public() // the meter ignores a kind that is not
	t.meter.Observe(public)
}

func (t *tally) notes() []string {
	if t.furtherParts == 0 {
		return nil
	}
	return []string{fmt.Sprintf("live transmissions that were further parts of a message too large for one datagram: %d", t.furtherParts)}
}

func (t *tally) figures() Figures {
	figures := figuresOf(t.meter.Result())
	delete(figures.Network.ByMessage, sim.MessageName(datagram{}))
	maps.Copy(figures.Network.ByMessage, t.byKind)
	return figures
}
