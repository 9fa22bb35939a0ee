package scenario

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/hopcache/hopcache/internal/input/keys"
)

// Unused finds the keys that a user has changed, but that bear on none of some runs. A key that
// holds its default is not among them, since a printed scenario has them all. The zero value has seen
// no run, and several goroutines may add to it.
type Unused struct {
	mutex   sync.Mutex
	used    map[string]bool
	reasons map[string]string
	// shadowed has the warnings of keys that a variant has its own copy of.
	shadowed map[string]bool
}

// Add takes in one of the runs.
func (u *Unused) Add(p *Plan) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if u.used == nil {
		u.used, u.reasons, u.shadowed = map[string]bool{}, map[string]string{}, map[string]bool{}
	}
	for _, warning := range p.shadowed() {
		u.shadowed[warning] = true
	}
	for name, before := range p.scenario.before {
		key, err := p.scenario.Key(name)
		if err != nil {
			continue // only names of keys are noted
		}
		reason := p.whyUnused(name)
		if reason == "" {
			u.used[name] = true
		} else if key.Text() != before && !isFormer(key) {
			u.reasons[name] = max(u.reasons[name], reason) // whatever the order of the runs
		}
	}
}

// isFormer reports whether a value is what the printed scenarios of an earlier release spell out.
func isFormer(key *keys.Key) bool {
	former := key.Former()
	return former != nil && key.Equal(former) && released()[key.Name]
}

// Warnings names each such key, and why it has no effect.
func (u *Unused) Warnings() (warnings []string) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	for _, name := range slices.Sorted(maps.Keys(u.reasons)) {
		if !u.used[name] {
			warnings = append(warnings, fmt.Sprintf("%s has no effect, as %s", name, u.reasons[name]))
		}
	}
	return append(warnings, slices.Sorted(maps.Keys(u.shadowed))...)
}

// UnusedBy returns the warnings of an Unused that has seen these runs.
func UnusedBy(plans ...*Plan) []string {
	var unused Unused
	for _, p := range plans {
		unused.Add(p)
	}
	return unused.Warnings()
}

// shadowed warns of each key that the user has changed for a base, but not for the plan's scheme.
func (p *Plan) shadowed() (warnings []string) {
	s := p.scenario
	for _, key := range p.scheme.Keys {
		origin := p.scheme.Origin(key)
		if s.given[origin] && !s.given[key.Name] && s.isChanged(origin) {
			warnings = append(warnings, fmt.Sprintf("%s does not bear on %s, which has its own %s", origin, p.Scheme, key.Name))
		}
	}
	return warnings
}

// isChanged reports whether a key of a scheme is not at its default.
func (s *Scenario) isChanged(name string) bool {
	for _, scheme := range s.schemes {
		if key := scheme.key(name); key != nil {
			untouched, _ := copyOf(scheme.defaults) // it has been copied before
			return key.Text() != untouched.key(name).Text()
		}
	}
	return false
}
