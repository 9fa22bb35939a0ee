package experiment

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/stats"
	"github.com/hopcache/hopcache/observe"
)

// Comparison is several schemes on the same seeds, and so on the same movement, queries and updates.
type Comparison struct {
	Format int     `json:"format"`
	Seeds  []int64 `json:"seeds"`
	// Confidence is the level of the intervals, which are Student's t.
	Confidence float64     `json:"confidence"`
	Schemes    []Contender `json:"schemes"`
	// Chosen has the keys of WithMetrics.
	Chosen []string `json:"chosen,omitempty"`
	// Ranking has the schemes from the best on. It is nil unless AllSchemes was among them.
	Ranking []Standing `json:"ranking,omitempty"`
	// Imprecise describes each interval that missed a goal of WithPrecision.
	Imprecise []string `json:"imprecise,omitempty"`
}

// Contender is one scheme of a Comparison. The keys of its maps are paths in the JSON of a Result,
// such as "latency_ms.mean": those of MetricsOf, and the chosen ones.
type Contender struct {
	Name    string              `json:"name"`
	Promise consistency.Promise `json:"promise"`
	// Violations is the sum over all runs.
	Violations int                 `json:"violations"`
	Metrics    map[string]Estimate `json:"metrics"`
	// Differences is this scheme minus the first one, paired by seed. It is nil for the first.
	Differences map[string]Estimate `json:"differences"`
	// Runs has a result for each seed.
	Runs []*Result `json:"runs"`
}

// RunError is the failure of one run among many.
type RunError struct {
	Scheme string
	Seed   int64
	Err    error
}

func (e *RunError) Error() string { return fmt.Sprintf("scheme %s: %v", e.Scheme, e.Err) }
func (e *RunError) Unwrap() error { return e.Err }

// maxSeeds bounds the results that a comparison holds in memory.
const maxSeeds = 100_000

// Compare runs each scheme on this many seeds, counted up from the scenario's. The first run that
// fails ends it with a *RunError.
func Compare(ctx context.Context, s *Scenario, schemes []string, seeds int, given ...Option) (*Comparison, error) {
	o := gather(given)
	switch {
	case len(schemes) == 0:
		return nil, badInput(errors.New("no scheme to compare"))
	case seeds < 1 || seeds > maxSeeds:
		return nil, badInput(fmt.Errorf("seeds must be from 1 to %d, not %d", maxSeeds, seeds))
	case o.trace != nil || o.report != nil:
		return nil, badInput(errors.New("a trace or a report is of one run, not of a comparison"))
	}
	chosen, err := ParseMetrics(o.metrics...)
	if err != nil {
		return nil, err
	}
	goals, judged, err := parseGoals(o.precision)
	if err != nil {
		return nil, err
	}
	needed := slices.Concat(chosen, slices.DeleteFunc(judged, func(m Metric) bool { return slices.Contains(chosen, m) }))
	schemes, ranked := s.spellOutAll(schemes)
	plans, err := s.plansFor(schemes, needed)
	if err != nil {
		return nil, badInput(err)
	}
	o.warn(warningsOf(plans...))
	c := &Comparison{Format: resultFormat, Confidence: stats.Confidence}
	runs, err := c.runUntilPrecise(ctx, plans, goals, seeds, o)
	if err != nil {
		return nil, err
	}
	all := slices.Concat(runs...)
	o.warn(lateWarningsOfAll(plans, runs))
	o.warn(missingMetrics(needed, all))
	o.warn(c.Imprecise)
	shown := append(MetricsOf(all...), needed...)
	if ranked {
		shown = append(shown, metricAt(inTimeKey))
	}
	for i, plan := range plans {
		c.Schemes = append(c.Schemes, contender(plan.Scheme, runs[i], runs[0], shown))
	}
	c.Schemes[0].Differences = nil
	for _, m := range chosen {
		c.Chosen = append(c.Chosen, m.Key)
	}
	if ranked {
		c.Ranking = rank(c.Schemes, plans[0].Requirement())
	}
	return c, nil
}

// spellOutAll replaces AllSchemes by those that are not listed, the scenario's own first. It leaves a user's scheme of that name.
func (s *Scenario) spellOutAll(listed []string) (schemes []string, found bool) {
	every := []string{s.keys.Scheme}
	for _, scheme := range s.keys.Schemes() {
		if scheme.Name() != s.keys.Scheme {
			every = append(every, scheme.Name())
		}
	}
	var names []string
	for _, name := range listed {
		names = append(names, strings.ToLower(strings.TrimSpace(name)))
	}
	i := slices.Index(names, AllSchemes)
	if i < 0 || slices.Contains(every, AllSchemes) {
		return listed, false
	}
	others := slices.DeleteFunc(every, func(name string) bool { return slices.Contains(names, name) })
	return slices.Concat(listed[:i], others, listed[i+1:]), true
}

// measureFor turns on what the metrics need, which changes no run.
func measureFor(chosen []Metric, keys *scenario.Scenario) error {
	for _, m := range chosen {
		key, value, isSetting := strings.Cut(m.declaration().Needs, "=")
		if key == "measure.every" && keys.Measure.Every == 0 {
			return fmt.Errorf("metric %s needs %s", m.Key, key)
		}
		if isSetting && strings.HasPrefix(key, "measure.") {
			if err := keys.Set(key, value); err != nil {
				return err
			}
		}
	}
	return nil
}

// missingMetrics names the metrics that no run has, such as a misspelt counter, which would pass for 0.
func missingMetrics(chosen []Metric, runs []*Result) (warnings []string) {
	coverage := declarations().Coverage()
	for i := 0; i < len(runs) && chosen != nil; i++ {
		coverage.Add(runs[i])
	}
	for _, m := range chosen {
		reason := coverage.WhyMissing(m.Key)
		if reason != "" {
			warnings = append(warnings, reason)
		}
	}
	return warnings
}

func (s *Scenario) plansFor(schemes []string, chosen []Metric) ([]*scenario.Plan, error) {
	var plans []*scenario.Plan
	for _, name := range schemes {
		keys := s.keys.Clone()
		if err := keys.Set("scheme", name); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(plans, func(p *scenario.Plan) bool { return p.Scheme == keys.Scheme }) {
			return nil, fmt.Errorf("scheme %s is listed twice", keys.Scheme)
		}
		if err := measureFor(chosen, keys); err != nil {
			return nil, err
		}
		plan, err := keys.Resolve()
		if err != nil {
			return nil, err
		}
		plans = append(plans, plan)
	}
	return plans, nil
}

// runAll returns the results by plan, then by seed.
func runAll(ctx context.Context, plans []*scenario.Plan, seeds []int64, o options) ([][]*Result, error) {
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(o.jobs)
	var finishing sync.Mutex
	finished, results := 0, make([][]*Result, len(plans))
	for i, plan := range plans {
		results[i] = make([]*Result, len(seeds))
		for j := 0; j < len(seeds) && groupCtx.Err() == nil; j++ {
			group.Go(func() (err error) {
				log := o.log.With().Str("scheme", plan.Scheme).Int64("seed", seeds[j]).Logger()
				if results[i][j], err = runSeed(groupCtx, plan, seeds[j], log, o.observers); err != nil {
					return &RunError{plan.Scheme, seeds[j], err}
				}
				finishing.Lock()
				defer finishing.Unlock()
				finished++
				o.progress(float64(finished) / float64(len(plans)*len(seeds)))
				return nil
			})
		}
	}
	if err := group.Wait(); ctx.Err() == nil {
		return results, err
	}
	return nil, ctx.Err()
}

func runSeed(ctx context.Context, plan *scenario.Plan, seed int64, log zerolog.Logger, observers []observe.Observer) (*Result, error) {
	seeded, err := plan.ForSeed(seed)
	if err != nil {
		return nil, badInput(err)
	}
	o := gather([]Option{WithLogger(log)})
	o.observers = observers
	return run(ctx, seeded, o)
}

func contender(name string, runs, baseline []*Result, shown []Metric) Contender {
	c := Contender{
		Name: name, Promise: runs[0].Staleness.Promise, Runs: runs,
		Metrics: map[string]Estimate{}, Differences: map[string]Estimate{},
	}
	for _, r := range runs {
		c.Violations += r.Staleness.Violations
	}
	for _, m := range shown {
		own := m.sample(runs)
		c.Metrics[m.Key], c.Differences[m.Key] = own.mean(), own.minus(m.sample(baseline))
	}
	return c
}
