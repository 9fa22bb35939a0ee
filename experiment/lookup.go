package experiment

import "github.com/hopcache/hopcache/consistency"

// Scheme returns the scheme that the scenario has chosen, with the scenario's values of its
// parameters. Packages check, conformance and actortest take it.
func (s *Scenario) Scheme() consistency.Scheme {
	own := s.keys.Clone()
	for _, scheme := range own.Schemes() {
		if scheme.Name() == own.Scheme {
			return scheme.Scheme
		}
	}
	panic("a scenario has chosen a scheme that it does not know")
}
