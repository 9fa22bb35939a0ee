package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"time"
)

func (p *Plan) checkWorld() error {
	switch {
	case p.Warmup >= p.Duration:
		return fmt.Errorf("warmup (%v) must be shorter than duration (%v)", p.Warmup, p.Duration)
	case (p.Churn.Up == 0) != (p.Churn.Down == 0):
		return errors.New("churn.up and churn.down must both be above 0, or both be 0")
	}
	return p.checkRate("churn.up", p.Nodes, p.Churn.Up+p.Churn.Down)
}

func (p *Plan) checkWorkload() error {
	w := &p.Workload
	switch {
	case w.Sources > p.Nodes:
		return fmt.Errorf("workload.sources (%d) is above nodes (%d)", w.Sources, p.Nodes)
	case w.Sources > w.Items:
		return fmt.Errorf("workload.sources (%d) is above workload.items (%d), so a source would own nothing", w.Sources, w.Items)
	case w.Sources == p.Nodes && w.QueryInterval > 0:
		p.warn("every node is a source, and sources issue no queries")
	}
	if p.Cache.Size > 0 && float64(p.Cache.Size) < w.ItemSize.Min && p.Replay == nil {
		p.warn("cache.size (%d B) is below workload.item_size (%d B), so nothing can be cached", p.Cache.Size, int(w.ItemSize.Min))
	}
	return cmp.Or(p.checkQueries(p.Nodes-w.Sources), p.checkRate("workload.update_interval", w.Items, w.UpdateInterval))
}

// checkQueries is for the nodes that ask, of the whole run or of a group.
func (p *Plan) checkQueries(nodes int) error {
	w := &p.Workload
	if w.NearestSources > w.Sources {
		return fmt.Errorf("workload.nearest_sources (%d) is above workload.sources (%d)", w.NearestSources, w.Sources)
	}
	return cmp.Or(p.checkRate("workload.query_interval", nodes, w.QueryInterval), p.checkRate("workload.prefetch_interval", nodes, w.PrefetchInterval))
}

func (p *Plan) checkDrift() error {
	w := &p.Workload
	if w.Drift.Every == 0 || p.Replay != nil {
		return nil
	}
	if w.Drift.Items > w.Items {
		return fmt.Errorf("workload.drift.items (%d) is above workload.items (%d)", w.Drift.Items, w.Items)
	}
	const ranksPerEvent = 1000 // that a jump moves in about the time of one
	return p.checkRate("workload.drift.every", w.Drift.Items*(1+w.Items/ranksPerEvent), w.Drift.Every)
}

func (p *Plan) checkMeasure() error {
	const most = 100_000
	if p.Steps() > most {
		return fmt.Errorf("measure.every (%v) cuts the measured %v into %d steps; the limit is %d", p.Measure.Every, p.Duration-p.Warmup, p.Steps(), most)
	}
	if p.Measure.Belady && p.CommonItemSize() == 0 {
		p.warn("measure.belady has no effect, as the items differ in size; Belady's rule is not the best for those")
	}
	return nil
}

func (p *Plan) checkMisbehaviour() error {
	if m, askers := &p.Misbehaviour, p.Nodes-p.Workload.Sources; m.Selfish > askers || m.Flooding > askers-m.Selfish {
		return fmt.Errorf("misbehaviour.selfish (%d) and misbehaviour.flooding (%d) add up to more than the %d nodes that are not sources",
			m.Selfish, m.Flooding, askers)
	}
	return nil
}

// checkRate refuses an interval that asks for more events than any machine would get through.
func (p *Plan) checkRate(key string, processes int, interval time.Duration) error {
	if interval == 0 {
		return nil
	}
	return p.checkEvents(key, float64(processes)*p.Duration.Seconds()/interval.Seconds())
}

func (p *Plan) checkEvents(key string, expected float64) error {
	const most = 1e9
	if expected > most {
		return fmt.Errorf("%s asks for some %.2g events in %v; the limit is %.0g", key, expected, p.Duration, most)
	}
	return nil
}
