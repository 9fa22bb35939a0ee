package experiment

import (
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// absentNodes returns those that do not run in the measured time. They count in no figure of energy or of nodes.
func absentNodes(plan *scenario.Plan) map[sim.NodeID]bool {
	absent, measured := map[sim.NodeID]bool{}, measuredTime(plan)
	for _, fault := range plan.Faults {
		stops := fault.Kind == scenario.Crash || fault.Kind == scenario.Reboot
		if !stops || fault.When != "" || sim.Time(fault.At) > measured.start || fault.Over() < measured.end {
			continue
		}
		for _, id := range fault.Nodes {
			if plan.Node(id).Part == scenario.Caching {
				absent[id] = true
			}
		}
	}
	if plan.Script == nil {
		return absent
	}
	for id := range sim.NodeID(plan.AllNodes()) {
		if isElsewhere(plan, id, measured) {
			absent[id] = true
		}
	}
	return absent
}

// isElsewhere reports whether the movement file brings a node only after the measured time, or takes
// it away for good before that. A source always runs.
func isElsewhere(plan *scenario.Plan, id sim.NodeID, measured window) bool {
	node := plan.Node(id)
	if node.Scripted == nil || node.Wired || node.Part == scenario.Source {
		return false
	}
	changes := node.Scripted.Changes() // off, on, off and so on
	if len(changes) == 0 {
		return false
	}
	last := changes[len(changes)-1]
	comesLate := changes[0].At == 0 && len(changes) > 1 && changes[1].At >= measured.end
	leavesEarly := !last.On && last.At <= measured.start
	return comesLate || leavesEarly
}
