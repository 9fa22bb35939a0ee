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
	// unfollowed are the warnings of keys that a variant has its own copy of.
	unfollowed []string
}

// Add takes in one of the runs.
func (u *Unused) Add(p *Plan) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if u.used == nil {
		u.used, u.reasons = map[string]bool{}, map[string]string{}
	}
	for _, warning := range p.unfollowed() {
		if !slices.Contains(u.unfollowed, warning) {
			u.unfollowed = append(u.unfollowed, warning)
		}
	}
	for name, preset := range p.scenario.preset {
		key, err := p.scenario.Key(name)
		if err != nil {
			continue // only names of keys are noted
		}
		reason := p.whyUnused(name)
		if reason == "" {
			u.used[name] = true
		} else if key.Text() != preset && !isFormer(key) {
			u.reasons[name] = max(u.reasons[name], reason) // whatever the order of the runs
		}
	}
}

// isFormer reports whether a value is what the printed scenarios of an earlier release spell out.
func isFormer(key *keys.Key) bool {
	former := key.Former()
	return former != nil && key.Equal(former) && fixedKeys()[key.Name]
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
	return append(warnings, slices.Sorted(slices.Values(u.unfollowed))...)
}

// UnusedBy returns the warnings of an Unused that has seen these runs.
func UnusedBy(plans ...*Plan) []string {
	var unused Unused
	for _, p := range plans {
		unused.Add(p)
	}
	return unused.Warnings()
}
