// Package sweep runs a cross product of scenarios on many seeds: on all cores, in shards, or on
// workers across machines. [Load] an experiment, [Run] it into an SQLite file, then [Open] that to
// read or export the results. docs/sweeps.md has the file formats.
//
// Wrong input gives an *experiment.InputError.
package sweep

import (
	"slices"

	"github.com/hopcache/hopcache"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/internal/grid"
	"github.com/hopcache/hopcache/experiment/internal/job"
	"github.com/hopcache/hopcache/experiment/internal/slurm"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

// Isolate gives each job a process of its own, so that a run that exits, overflows its stack or is
// killed for its memory fails alone. Without it jobs are goroutines, which survive only a panic.
//
// Call it first in main, with all the program's extra schemes. A job, like a task of [WithSlurm], is the
// program started again, and there Isolate does not return.
func Isolate(extra ...consistency.Scheme) {
	job.Isolate(hopcache.SourceDigest, extra)
	slurm.ServeIfTask(hopcache.SourceDigest, extra)
}

// Experiment is a scenario, the keys that vary, and a number of seeds.
type Experiment struct {
	design *grid.Design
	extra  []consistency.Scheme
}

// Presets returns the names of the built-in experiments.
func Presets() []string { return grid.Presets() }

// Load returns a preset, or the experiment in a YAML or JSON file; "" is one run of the default
// scenario, to build on. Beside the built-in schemes, it can choose any of the extra ones.
func Load(nameOrPath string, extra ...consistency.Scheme) (*Experiment, error) {
	base, err := schemes.Defaults(extra)
	if err != nil {
		return nil, badInput(err)
	}
	e := &Experiment{grid.New(base), slices.Clone(extra)}
	if nameOrPath != "" {
		if err := e.design.Load(nameOrPath); err != nil {
			return nil, badInput(err)
		}
	}
	return e, nil
}

// Set changes keys for all runs, each given as "KEY=VALUE" as on the command line.
func (e *Experiment) Set(assignments ...string) error { return badInput(e.design.Set(assignments...)) }

// Vary adds a key to the cross product, or replaces its values.
func (e *Experiment) Vary(key string, values ...string) error {
	return badInput(e.design.Vary(key, values))
}

// SetPoints gives the experiment keys that vary together, in place of any that it had. Each point is
// a list of "KEY=VALUE". The points are crossed with the keys of [Experiment.Vary].
func (e *Experiment) SetPoints(points ...[]string) error { return badInput(e.design.SetPoints(points)) }

// SetSeeds makes every point run with the seeds from 1 to n.
func (e *Experiment) SetSeeds(n int) error { return badInput(e.design.SetSeeds(n)) }

// SetPrecision makes each point get seeds only until its intervals are this narrow, and at most those of [Experiment.SetSeeds].
// Each goal is a metric and a half-width, as "network.bytes=5%" of the mean or "queries.success_ratio=0.005".
func (e *Experiment) SetPrecision(goals ...string) error {
	return badInput(e.design.SetPrecision(goals))
}

func badInput(err error) error {
	if err == nil {
		return nil
	}
	return &experiment.InputError{Err: err}
}
