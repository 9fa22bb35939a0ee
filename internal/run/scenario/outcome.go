package scenario

import (
	"fmt"
	"math"
	"slices"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/sim"
)

// Outcome is what only the end of a run tells of which keys had an effect.
type Outcome struct {
	// PeakCache returns the most bytes that a node has ever had in its cache.
	PeakCache func(sim.NodeID) int
	// Updated is set if any item was updated.
	Updated bool
}

// outcomeFacts are the conditions that an Outcome decides: a cache has evicted, a cache was short of
// room or would have been at its usual size, and an item was updated.
var outcomeFacts = []string{"evictions", "shortage", "updates"}

// ReviewOutcome warns of each key that is not at its default, and turned out to have no effect. It
// goes by values alone, so equal runs have equal warnings.
func (p *Plan) ReviewOutcome(o Outcome) (warnings []string) {
	for _, key := range p.keys {
		inherits := func(g *group) bool { return g == nil || !g.has(key.Name) }
		if reason := p.whyIdle(key, key.Default(), o, inherits); reason != "" && !p.Ignores(key.Name) {
			warnings = append(warnings, fmt.Sprintf("%s has no effect, as %s", key.Name, reason))
		}
	}
	for _, g := range p.groups {
		for _, key := range g.plan.keys {
			if !g.has(key.Name) || g.whyUnused(key.Name) != "" {
				continue
			}
			if reason := p.whyIdle(key, p.key(key.Name), o, func(other *group) bool { return other == g }); reason != "" {
				warnings = append(warnings, fmt.Sprintf("%s of the group %s has no effect, as %s", key.Name, g.name, reason))
			}
		}
	}
	return warnings
}

// whyIdle returns "" unless a key is known to have changed nothing against its usual value, on the
// nodes of the groups that it reaches. nil stands for the nodes without a group.
func (p *Plan) whyIdle(key, usual *keys.Key, o Outcome, reaches func(*group) bool) (reason string) {
	if key.Conditions() == nil || key.Equal(usual) { // a user's type may be unable to print its zero value
		return ""
	}
	for _, c := range key.Conditions() {
		switch {
		case c.Values != nil:
		case c.Subject == "updates" && !o.Updated:
			return "no item was updated"
		case c.Subject == "evictions":
			reason = p.whyNoneFilled(o, reaches, math.MaxInt)
		case c.Subject == "shortage":
			usualBytes, _ := keys.Size(usual.Text()) // it is a size
			reason = p.whyNoneFilled(o, reaches, usualBytes)
		}
	}
	return reason
}

// whyNoneFilled returns "" if a cache may have lacked room for a copy, or would have at another size.
func (p *Plan) whyNoneFilled(o Outcome, reaches func(*group) bool, otherSize int) string {
	largest := p.largestItem()
	fullest, caches := 0, 0
	for id := range sim.NodeID(p.Nodes) {
		g, _ := p.groupAt(int(id))
		node := p.Node(id)
		if node.Part != Caching || node.Client || !reaches(g) {
			continue
		}
		if _, builtIn := node.Eviction().(consistency.Policy); !builtIn { // it may refuse copies while there is room
			return ""
		}
		peak := o.PeakCache(id)
		mostNeeded := min(peak+largest, p.Workload.Items*largest)
		if mostNeeded > min(node.Settings.Cache.Size, otherSize) {
			return ""
		}
		fullest, caches = max(fullest, peak), caches+1
	}
	if caches == 0 {
		return ""
	}
	return fmt.Sprintf("no cache ever filled; the fullest held %d B", fullest)
}

// largestItem returns the bytes that no item exceeds.
func (p *Plan) largestItem() int {
	if p.Replay == nil {
		return int(p.Workload.ItemSize.Max)
	}
	largest := slices.Max(p.Replay.Sizes)
	if slices.Contains(p.Replay.Sizes, 0) {
		return max(largest, int(p.Workload.ItemSize.Max))
	}
	return largest
}
