package scenario

import (
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/input/keys"
)

// seedMark stands in a path for the run's seed.
const seedMark = "{seed}"

// IsSeeded reports whether a key names another file for each seed.
func IsSeeded(key *keys.Key) bool { return key.IsPath() && strings.Contains(key.Text(), seedMark) }

// fillInSeed turns each path into that of the plan's seed. It comes before any file is read.
func (p *Plan) fillInSeed() error {
	for _, key := range p.keys {
		if !IsSeeded(key) {
			continue
		}
		if p.template == nil {
			p.template = p.scenario.Clone()
		}
		path := strings.ReplaceAll(key.Text(), seedMark, strconv.FormatInt(p.Seed, 10))
		if err := key.Set(path); err != nil {
			return err
		}
	}
	return nil
}

// Seeded reports whether the plan reads other files for each seed.
func (p *Plan) Seeded() bool { return p.template != nil }

// ForSeed returns the plan of the same scenario for another seed. It reads files only if the plan is Seeded.
func (p *Plan) ForSeed(seed int64) (*Plan, error) {
	if !p.Seeded() || seed == p.Seed {
		return p.WithSeed(seed), nil
	}
	s := p.template.Clone()
	s.Seed = seed
	return s.Resolve()
}

// KeysForAnySeed is Keys, but a path that depends on the seed stands as it was given.
func (p *Plan) KeysForAnySeed() []*keys.Key {
	if !p.Seeded() {
		return p.keys
	}
	all, templates := slices.Clone(p.keys), p.template.Keys()
	for i, key := range all {
		if given := keyNamed(templates, key.Name); IsSeeded(given) {
			all[i] = given
		}
	}
	return all
}
