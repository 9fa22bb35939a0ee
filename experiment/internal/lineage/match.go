package lineage

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/experiment/internal/store"
)

// Point is a point with the builds that have made its runs, or are about to.
type Point struct {
	*store.Point
	Builds []string
	// Plan is nil for a point that is known only from a store.
	Plan Plan
}

// Plan is what a point can tell once its scenario has been checked.
type Plan interface {
	// HasFilesOf reports whether a stored point's id shows that it read what this one reads.
	HasFilesOf(*store.Point) bool
	// Ignores reports whether a key is known to bear on none of the runs.
	Ignores(key string) bool
}

// Match is the stored point that stands for a wanted one. Stored is nil if there is none.
type Match struct {
	Stored *store.Point
	// Doubt, unless it is empty, says why only a repeated run can tell that they are one scenario.
	Doubt string
	// Corrected is set if the doubt is of a default that is known to change results. One run that is
	// the same may then be luck, so each stored run must be.
	Corrected bool
}

// Match finds each wanted point among the stored ones, of which each stands for one at most. It
// prefers the same id, then the same values, then values that differ by a changed default. Among
// equals it takes the first.
func (d *Defaults) Match(wanted, stored []Point, aliases map[string]string) []Match {
	m := &matcher{Defaults: d, wanted: wanted, matches: make([]Match, len(wanted)), free: map[string]Point{}}
	for _, p := range stored {
		m.free[p.ID] = p
	}
	m.byID(func(id string) string { return id })
	m.byValues(stored, aliases, func(*store.Point) store.Parameters { return nil })
	m.byID(func(id string) string { return aliases[id] })
	m.byValues(stored, nil, d.Changed)
	return m.matches
}

type matcher struct {
	*Defaults
	wanted  []Point
	matches []Match
	free    map[string]Point // the stored points that stand for none yet
}

func (m *matcher) take(i int, match Match) {
	m.matches[i] = match
	delete(m.free, match.Stored.ID)
}

func (m *matcher) byID(storedID func(string) string) {
	for i, p := range m.wanted {
		stored, found := m.free[storedID(p.ID)]
		if found && m.matches[i].Stored == nil {
			m.take(i, Match{Stored: stored.Point})
		}
	}
}

// byValues leaves out the wanted points that have an alias, and runs that were set aside, whose values are those of their home.
func (m *matcher) byValues(stored []Point, aliases map[string]string, replaced func(*store.Point) store.Parameters) {
	if !slices.ContainsFunc(m.matches, func(match Match) bool { return match.Stored == nil }) {
		return
	}
	bySignature := map[string][]Point{}
	for _, p := range stored {
		if _, free := m.free[p.ID]; free && !p.IsAside() {
			signature := m.signature(p.Point, replaced(p.Point))
			bySignature[signature] = append(bySignature[signature], p)
		}
	}
	for i := 0; i < len(m.wanted) && len(bySignature) > 0; i++ {
		p := m.wanted[i]
		if m.matches[i].Stored != nil || aliases[p.ID] != "" || p.IsAside() {
			continue
		}
		best := m.choose(p, bySignature[m.signature(p.Point, replaced(p.Point))])
		if best.Stored != nil {
			m.take(i, best)
		}
	}
}

// choose prefers a candidate that leaves no doubt.
func (m *matcher) choose(wanted Point, candidates []Point) (best Match) {
	for _, candidate := range candidates {
		_, free := m.free[candidate.ID]
		match := m.judge(wanted, candidate)
		switch {
		case !free || match.Stored == nil:
		case match.Doubt == "":
			return match
		case best.Stored == nil && len(candidate.Builds) > 0:
			best = match
		}
	}
	return best
}

// judge returns the match of two points with the same signature, or none if they cannot be one scenario.
func (m *matcher) judge(wanted, stored Point) Match {
	// One build gives one scenario one id.
	if len(stored.Builds) > 0 && slices.Equal(stored.Builds, wanted.Builds) {
		return Match{}
	}
	var doubts []string
	corrected := false
	then := m.Complete(stored.Point).Parameters
	for _, field := range m.Complete(wanted.Point).Parameters.Unlike(then).Pairs() {
		if wanted.Plan != nil && wanted.Plan.Ignores(field.Name) {
			continue
		}
		doubts = append(doubts, fmt.Sprintf("the default of %s has changed between %s and %s",
			field.Name, store.Text(then.Values()[field.Name]), store.Text(field.Value)))
		corrected = corrected || m.corrected[field.Name]
	}
	bothKnown := wanted.InputHash != "" && stored.InputHash != ""
	switch {
	case !m.HasFiles(wanted.Point) || bothKnown && wanted.InputHash == stored.InputHash:
	case wanted.Plan != nil && wanted.Plan.HasFilesOf(stored.Point):
	case bothKnown:
		return Match{}
	default:
		doubts = append(doubts, "an input file may have changed")
	}
	return Match{stored.Point, strings.Join(doubts, ", and "), corrected}
}

// Home returns where the runs of a point go, if a stored point stands for it. The stored one keeps
// its id, and the values under which its runs ran.
func (d *Defaults) Home(p, stored *store.Point) store.Home {
	home, whole := *d.Complete(stored), d.Complete(p)
	ranWith := whole.Parameters.Unlike(home.Parameters)
	if ranWith == nil {
		home.Chosen = p.Chosen
	}
	if p.InputHash != "" {
		home.InputHash = p.InputHash
	}
	return store.Home{Point: &home, RanWith: ranWith}
}
