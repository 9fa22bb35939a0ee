package scenario

import (
	"fmt"
	"slices"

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
	// Population knows the nodes by their ids in the run and in mobility.file.
	Population mobility.Population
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
	groups   []*group          // one for each of Groups
	template *Scenario         // as it was given, if a path depends on the seed
}

// bind gives the plan its own copy of a scenario.
func (p *Plan) bind(s *Scenario) error {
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
	_ = other.bind(p.scenario) // it has been bound once
	other.Seed = seed
	_ = other.bindGroups() // and they have been bound
	return &other
}

// Resolve checks the keys against each other, and reads the files that they name.
func (s *Scenario) Resolve() (*Plan, error) {
	p := &Plan{digests: map[string]string{}}
	if err := p.bind(s); err != nil {
		return nil, err
	}
	for _, step := range []func() error{
		p.fillInSeed,
		p.bindGroups, p.countGroups,
		p.readMovement, p.readRequests, p.chooseCacheSize, p.readFlows, p.checkRouting,
		p.bindGroups, // again, as the files have set keys
		p.checkWorld, p.checkBackhaul, p.checkMeasure, p.checkSINR, p.checkModel, p.checkWorkload, p.checkDrift,
		p.checkFaults, p.checkMisbehaviour, p.checkScheme,
		p.checkPowerSave, p.checkExtensions, p.checkEachGroup,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if p.Script != nil {
		p.reviewScript()
	}
	if p.Replay != nil {
		p.reviewRequestSizes()
	}
	p.reviewConnectivity()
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
	if p.Script == nil {
		return paths
	}
	paths = slices.DeleteFunc(paths, func(path string) bool { return p.Script.Spread && path == p.Script.Path })
	return append(paths, p.Script.Companions...)
}

// Keys returns the keys that bear on the run. They must not be set.
func (p *Plan) Keys() []*keys.Key { return p.keys }

// Given returns those of Keys that the user has set. Their text on the defaults gives the same plan.
func (p *Plan) Given() []*keys.Key {
	return slices.DeleteFunc(slices.Clone(p.keys), func(key *keys.Key) bool { return !p.scenario.given[key.Name] })
}

// key returns nil unless the plan has it.
func (p *Plan) key(name string) *keys.Key { return keyNamed(p.keys, name) }

func (p *Plan) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}
