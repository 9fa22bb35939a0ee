package scenario

import (
	"fmt"
	"time"
)

// Measure is the keys that add figures to a result. None changes what happens in the run.
type Measure struct {
	Every        time.Duration `key:"every" help:"Adds series to the result: figures over time, in steps of this length; 0 for none"`
	Nodes        bool          `key:"nodes" help:"Adds by_node to the result: the figures of each node"`
	Availability bool          `key:"availability" help:"Adds availability to the result: the success of queries with and without a path to their source"`
}

// Steps returns the length of the result's series. The last step may be shorter than the others.
func (s *Settings) Steps() int64 {
	if s.Measure.Every == 0 {
		return 0
	}
	return int64((s.Duration-s.Warmup-1)/s.Measure.Every) + 1
}

func (p *Plan) checkMeasure() error {
	const most = 100_000
	if p.Steps() > most {
		return fmt.Errorf("measure.every (%v) cuts the measured %v into %d steps; the limit is %d", p.Measure.Every, p.Duration-p.Warmup, p.Steps(), most)
	}
	return nil
}
