package scenario

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/workload"
)

// Plan is a scenario that has been checked, with its files read. It does not change.
type Plan struct {
	*Settings
	// Protocol is the chosen scheme, with its parameters.
	Protocol consistency.Scheme
	// Script is the content of mobility.file, or nil.
	Script *mobility.Script
	// Replay is the content of workload.file, or nil.
	Replay *workload.Replay
	// Flows is the content of traffic.file.
	Flows []workload.Flow
	// Cast knows the nodes by their ids in the run and in mobility.file.
	Cast mobility.Cast
	// Inputs has a line for each file, which says what it was taken for.
	Inputs []string
	// LeftOut counts the reads of workload.file, between warm-up and duration, that are no query of the result.
	LeftOut int
	// Warnings name what is valid, but probably not meant.
	Warnings []string

	scenario *Scenario         // its own copy, of which Settings is a part
	scheme   *Registered       // of which Protocol is a part
	keys     []*keys.Key       // the general ones, the chosen scheme's, and the extensions'
	digests  map[string]string // of the files, by key
	kinds    []*kind           // of the groups
	template *Scenario         // as it was given, if a path depends on the seed
}

// adopt gives the plan its own copy of a scenario.
func (p *Plan) adopt(s *Scenario) error {
	p.scenario = s.Clone()
	scheme, err := p.scenario.scheme(s.Scheme)
	if err != nil {
		return err
	}
	p.Settings, p.scheme, p.Protocol = &p.scenario.Settings, scheme, scheme.Scheme
	p.keys = slices.Concat(p.scenario.general, scheme.Keys)
	p.bindVariant()
	p.bindExtensions()
	return nil
}

// WithSeed returns the plan with another seed and the same files. ForSeed also follows paths that depend on the seed.
func (p *Plan) WithSeed(seed int64) *Plan {
	other := *p
	_ = other.adopt(p.scenario) // it has been adopted once
	other.Seed = seed
	_ = other.bindGroups() // and they have been bound
	return &other
}

// Resolve checks the keys against each other, and reads the files that they name.
func (s *Scenario) Resolve() (*Plan, error) {
	p := &Plan{digests: map[string]string{}}
	if err := p.adopt(s); err != nil {
		return nil, err
	}
	for _, check := range []func() error{
		p.fillInSeed,
		p.bindGroups, p.countGroups,
		p.readMovement, p.readRequests, p.readFlows, p.checkRouting,
		p.bindGroups, // again, as the files have set keys
		p.checkWorld, p.checkMeasure, p.checkSINR, p.checkModel, p.checkWorkload, p.checkFaults, p.checkMisbehaviour, p.checkScheme,
		p.checkExtensions, p.checkKinds, p.checkConditions,
	} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	p.reviewMovement()
	p.reviewBackhaul()
	return p, nil
}

// Files returns the paths of the input files, and of the companions that were read beside them.
// A folder or a pattern is replaced by its files.
func (p *Plan) Files() []string {
	var paths []string
	for _, key := range p.keys {
		if key.IsPath() && key.Text() != "" {
			paths = append(paths, key.Text())
		}
	}
	if p.Script != nil && p.Script.Spread {
		paths = slices.DeleteFunc(paths, func(path string) bool { return path == p.Script.Path })
	}
	if p.Script != nil {
		paths = append(paths, p.Script.Companions...)
	}
	return paths
}

func (p *Plan) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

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
	case w.NearestSources > w.Sources:
		return fmt.Errorf("workload.nearest_sources (%d) is above workload.sources (%d)", w.NearestSources, w.Sources)
	case w.Sources == p.Nodes && w.QueryInterval > 0:
		p.warn("every node is a source, and sources issue no queries")
	}
	if p.Cache.Size > 0 && float64(p.Cache.Size) < w.ItemSize.Min && p.Replay == nil {
		p.warn("cache.size (%d B) is below workload.item_size (%d B), so nothing can be cached", p.Cache.Size, int(w.ItemSize.Min))
	}
	if err := p.checkRate("workload.query_interval", p.Nodes-w.Sources, w.QueryInterval); err != nil {
		return err
	}
	return p.checkRate("workload.update_interval", w.Items, w.UpdateInterval)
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
