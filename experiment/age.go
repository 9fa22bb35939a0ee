package experiment

import (
	"fmt"
	"time"

	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/sim"
)

// Age is the time from the commit of a version to an answer that has it. An item's first version counts from time 0.
type Age struct {
	MeanSeconds *float64 `json:"mean_s" over:"queries.answered" label:"Age, mean" unit:"s" better:"less" show:"200"`
	P95Seconds  *float64 `json:"p95_s" over:"queries.answered" better:"less"`
	MaxSeconds  *float64 `json:"max_s" over:"queries.answered" better:"less"`
}

func (a *Age) summary() string {
	return fmt.Sprintf("mean %s s, p95 %s, most %s", figure(a.MeanSeconds), figure(a.P95Seconds), figure(a.MaxSeconds))
}

// ageCollector makes a result's Age.
type ageCollector struct {
	measured window
	commits  map[sim.Item][]sim.Time // of the versions from 1 on
	ages     []time.Duration
}

func (*ageCollector) kinds() []event.Kind { return []event.Kind{event.Commit, event.Answer} }

func (c *ageCollector) observe(e *event.Event) {
	switch {
	case e.Kind == event.Commit:
		c.commits[e.Item] = append(c.commits[e.Item], e.At)
	case !c.measured.counts(e):
	case e.Version == 0:
		c.ages = append(c.ages, e.At.Sub(0))
	default:
		c.ages = append(c.ages, e.At.Sub(c.commits[e.Item][e.Version-1]))
	}
}

func (c *ageCollector) fill(r *Result) {
	r.Age = &Age{}
	if len(c.ages) > 0 {
		millis := latencyOf(c.ages) // which sorts them
		r.Age = &Age{new(*millis.Mean / 1e3), new(*millis.P95 / 1e3), new(c.ages[len(c.ages)-1].Seconds())}
	}
}
