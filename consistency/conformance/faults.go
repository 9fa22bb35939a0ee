package conformance

import (
	"fmt"
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// The conditions that last for a whole run.
var (
	loss     = []string{"radio.loss=0.2"}
	movement = []string{"mobility.model=waypoint", "mobility.speed=20", "area.width=1000", "area.height=500"}
	churn    = []string{"churn.up=15s", "churn.down=5s"}
)

// share returns so many percent of the duration.
func (s suite) share(percent int) time.Duration {
	return s.plan.Duration / 100 * time.Duration(percent)
}

// fault strikes the nodes from first up to end, between two percentages of the duration.
func (s suite) fault(kind scenario.FaultKind, from, to, first, end int) scenario.Fault {
	f := scenario.Fault{Kind: kind, At: s.share(from), For: s.share(to - from)}
	for id := first; id < end; id++ {
		f.Nodes = append(f.Nodes, sim.NodeID(id))
	}
	return f
}

// partitions cut off half of the caching nodes, and later the sources. All faults heal by half time.
func (s suite) partitions() scenario.Faults {
	sources, nodes := s.plan.Workload.Sources, s.plan.Nodes
	return scenario.Faults{
		s.fault(scenario.Partition, 10, 28, (sources+nodes)/2, nodes),
		s.fault(scenario.Partition, 35, 50, 0, sources),
	}
}

// crashes are mostly short, so that what a device has forgotten still matters when it is back.
func (s suite) crashes() scenario.Faults {
	sources, nodes := s.plan.Workload.Sources, s.plan.Nodes
	faults := scenario.Faults{
		s.fault(scenario.Crash, 12, 13, 0, sources),
		s.fault(scenario.Crash, 20, 21, sources, (sources+nodes)/2),
		s.fault(scenario.Crash, 30, 31, 0, sources),
		s.fault(scenario.Disconnect, 32, 42, sources, (sources+nodes)/2),
		s.fault(scenario.Crash, 38, 48, (sources+nodes)/2, nodes),
		s.fault(scenario.Crash, 45, 50, 0, sources),
	}
	if s.plan.HasBackhaul() { // one access point, and then all
		first, end := int(s.plan.AccessPoints().First), int(s.plan.AccessPoints().End)
		faults = append(faults, s.fault(scenario.Crash, 14, 24, first, first+1), s.fault(scenario.Crash, 26, 27, first, end))
	}
	return faults
}

func inflict(faults ...scenario.Faults) []string {
	return []string{fmt.Sprint("faults=", slices.Concat(faults...))}
}

func (s suite) everything() []string {
	return slices.Concat(loss, movement, churn, inflict(s.partitions(), s.crashes()))
}
