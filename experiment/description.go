package experiment

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/run/scenario"
)

// Description is a scenario that has been checked, with its files read.
type Description struct {
	// YAML has every key that bears on the run, with a comment. It loads as a scenario again.
	YAML string
	// Files are the input files that it names.
	Files []string
	// Warnings name what is valid, but probably not meant.
	Warnings []string

	plan     *scenario.Plan
	yaml     string   // as found, whatever a caller does to YAML
	warnings []string // likewise
	err      error    // why WithSeed has no plan
}

// Describe checks a scenario without running it.
func (s *Scenario) Describe() (*Description, error) {
	plan, err := s.keys.Resolve()
	if err != nil {
		return nil, badInput(err)
	}
	return describe(plan), nil
}

func describe(plan *scenario.Plan) *Description {
	return newDescription(plan, plan.YAML(), warningsOf(plan))
}

func newDescription(plan *scenario.Plan, yaml string, warnings []string) *Description {
	return &Description{YAML: yaml, Files: plan.Files(), Warnings: slices.Clone(warnings), plan: plan, yaml: yaml, warnings: warnings}
}

// warningsOf adds the keys that bear on none of the runs. A result lacks those, as it lacks the keys.
// It lacks the forecast too.
func warningsOf(plans ...*scenario.Plan) []string {
	return slices.Concat(plans[0].Warnings, scenario.UnusedBy(plans...), plans[0].Forecast())
}

// WithSeed returns the same scenario for another seed. It does not read the files again, unless a
// path has {seed} in it. If that seed's file is wrong, [Description.Run] says so.
func (d *Description) WithSeed(seed int64) *Description {
	if d.plan == nil {
		return d
	}
	plan, err := d.plan.ForSeed(seed)
	if err != nil {
		return &Description{err: err}
	}
	if plan.Seeded() {
		return describe(plan)
	}
	return newDescription(plan, strings.Replace(d.yaml, d.plan.SeedLine(), plan.SeedLine(), 1), d.warnings)
}

// RunID returns the RunID that the result will have.
func (d *Description) RunID() string {
	if d.plan == nil {
		return ""
	}
	return d.plan.ID()
}

// Run is [Run] for the scenario as [Scenario.Describe] found it. It does not read the files again.
func (d *Description) Run(ctx context.Context, given ...Option) (*Result, error) {
	if d.plan == nil {
		return nil, badInput(cmp.Or(d.err, errors.New("the description is not from Scenario.Describe")))
	}
	return runAlone(ctx, d.plan, d.warnings, gather(given))
}
