package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/workload"
	"github.com/hopcache/hopcache/sim"
)

func (p *Plan) readFlows() error {
	if p.Traffic.File == "" {
		return nil
	}
	file := textfile.At(string(p.Traffic.File))
	traffic, err := workload.ReadFlows(file, p.Population)
	if err != nil {
		return fmt.Errorf("traffic.file: %w", err)
	}
	flows := traffic.Flows
	p.Flows = flows
	p.Inputs = append(p.Inputs, describeFlows(traffic))
	p.Warnings = append(p.Warnings, traffic.Warnings...)
	p.identify("traffic.file", func(put func(...uint64)) {
		for _, f := range flows {
			put(uint64(f.From), uint64(f.To), uint64(f.Start), uint64(f.Stop), uint64(f.Interval), uint64(f.Bytes))
			if f.Jitter {
				put(math.MaxUint64)
			}
			if f.MaxPackets > 0 {
				put(math.MaxUint64-1, uint64(f.MaxPackets))
			}
		}
	})
	packets, late := 0.0, 0
	for _, flow := range flows {
		packets += max(0, min(flow.Stop, p.Duration)-flow.Start).Seconds() / flow.Interval.Seconds()
		if flow.Start >= p.Duration {
			late++
		}
	}
	if late == len(flows) {
		p.warn("%s has no flow that starts before duration (%v) is over", file.Path, p.Duration)
	} else if late > 0 {
		p.warn("%d of the %d flows in traffic.file start when duration (%v) is over", late, len(flows), sim.Time(p.Duration))
	}
	return p.checkEvents("traffic.file", packets)
}

func describeFlows(traffic *workload.Traffic) string {
	text := fmt.Sprintf("traffic.file: %s, %s", traffic.Format, textfile.Count(len(traffic.Flows), "flow"))
	if len(traffic.Flows) == 0 {
		return text
	}
	byStart := func(a, b workload.Flow) int { return cmp.Compare(a.Start, b.Start) }
	first, last := slices.MinFunc(traffic.Flows, byStart), slices.MaxFunc(traffic.Flows, byStart)
	return fmt.Sprintf("%s, starting from %.6gs to %.6gs", text, first.Start.Seconds(), last.Start.Seconds())
}
