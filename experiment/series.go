package experiment

import (
	"time"

	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// Step is one stretch of the measured time. The counts of all steps add up to the result's.
type Step struct {
	Start float64 `json:"t" is:"id" help:"The step's start, in seconds from that of the run"`
	// Issued, Answered and StaleAnswers are of the queries issued in the step, whenever they ended.
	Issued       int `json:"issued"`
	Answered     int `json:"answered"`
	StaleAnswers int `json:"stale_answers"`
	// Transmissions are those of control, data and routing.
	Transmissions int `json:"transmissions"`
	// Alive counts the nodes whose battery has not run out by the step's end, and those on mains power.
	Alive int `json:"alive"`
}

// seriesCollector makes a result's Series.
type seriesCollector struct {
	measured window
	every    time.Duration
	nodes    int
	energy   *energyCollector
	steps    []Step
}

func newSeriesCollector(plan *scenario.Plan, energy *energyCollector) *seriesCollector {
	return &seriesCollector{
		measured: measuredTime(plan), every: plan.Measure.Every, nodes: plan.AllNodes() - len(energy.absent), energy: energy, steps: make([]Step, plan.Steps()),
	}
}

func (*seriesCollector) kinds() []event.Kind {
	return []event.Kind{event.Query, event.Answer, event.Send}
}

func (c *seriesCollector) observe(e *event.Event) {
	switch {
	case !c.measured.counts(e):
	case e.Kind == event.Query:
		c.stepAt(e.At).Issued++
	case e.Kind == event.Answer:
		step := c.stepAt(e.Since)
		step.Answered++
		if e.Staleness > 0 {
			step.StaleAnswers++
		}
	case isTransmission(e):
		c.stepAt(e.At).Transmissions++
	}
}

func (c *seriesCollector) stepAt(t sim.Time) *Step { return &c.steps[t.Sub(c.measured.start)/c.every] }

func (c *seriesCollector) fill(r *Result) {
	start, deaths, dead := c.measured.start, c.energy.deaths, 0
	for i := range c.steps {
		end := start.Add(c.every)
		for dead < len(deaths) && deaths[dead].at < end {
			dead++
		}
		c.steps[i].Start, c.steps[i].Alive = start.Seconds(), c.nodes-dead
		start = end
	}
	r.Series = c.steps
}
