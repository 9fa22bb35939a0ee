package experiment

import (
	"context"
	"math"

	"github.com/hopcache/hopcache/experiment/internal/precision"
	"github.com/hopcache/hopcache/internal/run/scenario"
)

// runUntilPrecise gives all plans the same seeds, stage by stage, until they meet the goals or have the
// most that they may. Without goals, one stage has all seeds. It returns the results by plan, then by seed.
func (c *Comparison) runUntilPrecise(ctx context.Context, plans []*scenario.Plan, goals []precision.Goal, most int, o options) ([][]*Result, error) {
	runs, wanted := make([][]*Result, len(plans)), most
	if goals != nil {
		wanted = min(precision.FirstStage, most)
	}
	report := o.progress
	for len(c.Seeds) < wanted {
		before := len(c.Seeds)
		for i := before; i < wanted; i++ {
			c.Seeds = append(c.Seeds, plans[0].Seed+int64(i))
		}
		o.progress = func(done float64) { report((float64(before) + float64(done*float64(wanted-before))) / float64(most)) }
		stage, err := runAll(ctx, plans, c.Seeds[before:], o)
		if err != nil {
			return nil, err
		}
		var samples []precision.Sample
		for i, plan := range plans {
			runs[i] = append(runs[i], stage[i]...)
			samples = append(samples, samplesOf(plan.Scheme, runs[i], goals)...)
		}
		c.Imprecise = precision.Shortfalls(samples, wanted)
		wanted = precision.Next(samples, wanted, most)
	}
	if wanted < most {
		report(1)
	}
	return runs, nil
}

func samplesOf(scheme string, runs []*Result, goals []precision.Goal) (samples []precision.Sample) {
	for _, goal := range goals {
		m := metricAt(goal.Metric)
		s := precision.Sample{Goal: goal, Name: "scheme " + scheme, Lifetime: m.IsLifetime()}
		for _, value := range m.sample(runs).values {
			if value == nil {
				value = new(math.NaN())
			}
			s.Values = append(s.Values, *value)
		}
		samples = append(samples, s)
	}
	return samples
}

// parseGoals returns the goals of WithPrecision, and their metrics.
func parseGoals(texts []string) ([]precision.Goal, []Metric, error) {
	goals, err := precision.Parse(texts)
	if err != nil {
		return nil, nil, badInput(err)
	}
	metrics, err := ParseMetrics(precision.Metrics(goals)...)
	return goals, metrics, err
}
