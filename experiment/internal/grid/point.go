package grid

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/experiment/internal/wire"
	"github.com/hopcache/hopcache/internal/run/scenario"
)

// Point is a scenario without its seed.
type Point struct {
	store.Point
	// Label has the varied values of its first cell.
	Label string

	base   *scenario.Scenario // which all points share
	varied step
	// variants has one for all seeds, or one for each if the point is seeded.
	variants []*variant
	seeded   bool
	digests  scenario.Identity // of what was read from its files
	implied  []string          // the keys that its id leaves out
	// ranWith is what it differs in from the stored point that stands for it.
	ranWith store.Parameters
}

// variant is a point with the files of one seed.
type variant struct {
	id       string
	settings []*wire.Setting
	paths    []string
	files    []*wire.File
	// These are for a seeded point: what the seed's files set otherwise than the first seed's, a hash of both, and the run's id.
	ranWith   store.Parameters
	inputHash string
	runID     string
}

// newPoint takes the plan of seed 1.
func (d *Design) newPoint(first *scenario.Plan, chosen []string) *Point {
	p := &Point{seeded: first.Seeded()}
	p.Parameters, p.Chosen = d.parameters(first), chosen
	p.identify(first)
	return p
}

// addVariants checks one of count points for each seed that has files of its own.
func (d *Design) addVariants(ctx context.Context, p *Point, first *scenario.Plan, count int) (warnings []string, err error) {
	seeds := 1
	if p.seeded {
		seeds = d.seeds
	}
	if count*seeds > maxPoints {
		return nil, fmt.Errorf("with {seed} in a path, the limit is %d runs, not %d", maxPoints, count*seeds)
	}
	for seed := range int64(seeds) {
		plan, err := first.ForSeed(seed + 1)
		if err != nil {
			return nil, fmt.Errorf("seed %d: %w", seed+1, err)
		}
		if err := cmp.Or(ctx.Err(), plan.CheckDensity()); err != nil {
			return nil, err
		}
		v := newVariant(plan)
		if p.seeded {
			v.ranWith = d.parameters(plan).Unlike(p.Parameters)
			v.runID = plan.ID()
		}
		p.variants, warnings = append(p.variants, v), append(warnings, plan.Warnings...)
	}
	return append(warnings, first.Forecast()...), nil
}

func (d *Design) parameters(plan *scenario.Plan) (parameters store.Parameters) {
	for _, key := range plan.KeysForAnySeed() {
		value := key.JSON()
		if key.IsPath() {
			value, _ = json.Marshal(d.relative(key.Text())) // a string always encodes
		}
		if key.Name != "seed" {
			parameters = parameters.With(key.Name, value)
		}
	}
	return parameters
}

// chosen returns the keys that the user gave, or that follow from others.
func chosen(s *scenario.Scenario, plan *scenario.Plan) []string {
	unresolved := map[string]bool{}
	for _, key := range s.Keys() {
		unresolved[key.Name+"="+key.Text()] = true
	}
	var names []string
	given := plan.Given()
	for _, key := range plan.Keys() {
		if slices.Contains(given, key) || !unresolved[key.Name+"="+key.Text()] {
			names = append(names, key.Name)
		}
	}
	return names
}

// identify takes a path that depends on the seed by its text, and any other by what was read from its file.
func (p *Point) identify(plan *scenario.Plan) {
	identity := plan.Identity()
	identity["seed"] = "0"
	for _, key := range plan.KeysForAnySeed() {
		if _, counts := identity[key.Name]; !counts {
			p.implied = append(p.implied, key.Name)
		} else if scenario.IsSeeded(key) {
			identity[key.Name] = string(p.Parameters.Values()[key.Name])
		} else if key.IsPath() && key.Text() != "" {
			if p.digests == nil {
				p.digests = scenario.Identity{}
			}
			p.digests[key.Name] = identity[key.Name]
		}
	}
	p.ID = identity.ID()
}

func newVariant(plan *scenario.Plan) *variant {
	v := &variant{id: plan.WithSeed(0).ID(), paths: plan.Files()}
	for _, key := range plan.Given() {
		if key.Name != "seed" {
			v.settings = append(v.settings, &wire.Setting{Key: key.Name, Value: key.Text()})
		}
	}
	return v
}

func (p *Point) describeFiles(known inputs) error {
	for _, v := range p.variants {
		digest := sha256.New()
		digest.Write(v.ranWith)
		for _, path := range v.paths {
			file, err := known.describe(path)
			if err != nil {
				return err
			}
			v.files = append(v.files, file)
			fmt.Fprintln(digest, file.Sha256)
		}
		hash := fmt.Sprintf("%.16x", digest.Sum(nil))
		if p.seeded {
			v.inputHash = hash
		} else if len(v.files) > 0 {
			p.InputHash = hash
		}
	}
	return nil
}

// Seeded reports whether the point reads other files for each seed.
func (p *Point) Seeded() bool { return p.seeded }

// variant returns nil for a seed whose files the point has not read.
func (p *Point) variant(seed int64) *variant {
	switch {
	case !p.seeded:
		return p.variants[0]
	case seed < 1 || seed > int64(len(p.variants)):
		return nil
	}
	return p.variants[seed-1]
}

// Task returns the run of a seed, or nil if the point has not read that seed's files.
func (p *Point) Task(seed int64) *wire.Task {
	v := p.variant(seed)
	if v == nil {
		return nil
	}
	return &wire.Task{Run: &wire.Run{Point: p.ID, Seed: seed}, Scenario: v.id, Settings: v.settings, Files: v.files}
}

// Fits reports whether a stored run read what its seed's files now hold. The hash shows that whatever
// the build, and the run's id however the files are laid out.
func (p *Point) Fits(stored store.Stamp) bool {
	v := p.variant(stored.Seed)
	return v != nil && (v.inputHash == stored.InputHash || v.runID == stored.RunID)
}

// HasFilesOf reports whether a stored point read what this one reads: then its values, with this
// one's files, give its id. The files of a seeded point are compared run by run instead.
func (p *Point) HasFilesOf(stored *store.Point) bool {
	identity := scenario.Identity{"seed": "0"}
	for _, field := range stored.Parameters.Pairs() {
		if !slices.Contains(p.implied, field.Name) {
			identity[field.Name] = string(field.Value)
		}
	}
	maps.Copy(identity, p.digests)
	return p.seeded || identity.ID() == stored.ID
}

// Ignores reports whether a key is known to bear on none of the point's runs. It reads their files
// again, since it is seldom asked and plans are too large to keep.
func (p *Point) Ignores(key string) bool {
	s, err := p.varied.on(p.base)
	if err != nil {
		return false
	}
	plan, err := s.Resolve()
	return err == nil && plan.Ignores(key)
}
