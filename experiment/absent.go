package experiment

import (
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// absentNodes returns those that do not run in the measured time, since the movement file brings them
// only after it, or takes them away for good before it. They count in no figure. A source always runs.
func absentNodes(plan *scenario.Plan) map[sim.NodeID]bool {
	if plan.Script == nil {
		return nil
	}
	absent, measured := map[sim.NodeID]bool{}, measuredTime(plan)
	for id := range sim.NodeID(plan.AllNodes()) {
		node := plan.Node(id)
		if node.Scripted == nil || node.Wired || node.Part == scenario.Source {
			continue
		}
		changes := node.Scripted.Changes() // off, on, off and so on
		if len(changes) == 0 {
			continue
		}
		last := changes[len(changes)-1]
		comesLate := changes[0].At == 0 && len(changes) > 1 && changes[1].At >= measured.end
		leavesEarly := !last.On && last.At <= measured.start
		if comesLate || leavesEarly {
			absent[id] = true
		}
	}
	return absent
}
