package experiment

import (
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// idleFaults begins a warning that only the end of a run can give, most likely of a misspelt name.
const idleFaults = "faults name messages that were never sent: "

// idleFaultCollector gives that warning.
type idleFaultCollector struct {
	unsent []string // the messages that faults name, until one is sent
}

func messagesOfFaults(plan *scenario.Plan) (names []string) {
	for _, fault := range plan.Faults {
		if fault.Message != "" && !slices.Contains(names, fault.Message) {
			names = append(names, fault.Message)
		}
	}
	return names
}

func (*idleFaultCollector) kinds() []event.Kind { return []event.Kind{event.Post} }

func (c *idleFaultCollector) observe(e *event.Event) {
	if e.Background() {
		return
	}
	c.unsent = slices.DeleteFunc(c.unsent, func(name string) bool { return strings.EqualFold(name, sim.MessageName(e.Message)) })
}

func (c *idleFaultCollector) fill(r *Result) {
	if len(c.unsent) > 0 {
		r.Warnings = append(slices.Clip(r.Warnings), idleFaults+strings.Join(c.unsent, ", "))
	}
}
