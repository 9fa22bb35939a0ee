// Package experiment runs scenarios from Go: [Load] a scenario, change keys with [Scenario.Set],
// then [Run] it or [Compare] schemes on it.
package experiment

import (
	"cmp"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

// InputError is a wrong key, value or file. Nothing has run.
type InputError struct{ Err error }

func (e *InputError) Error() string { return e.Err.Error() }
func (e *InputError) Unwrap() error { return e.Err }

func badInput(err error) error {
	if err == nil {
		return nil
	}
	return &InputError{err}
}

// Scenario describes a run, by the keys in docs/keys.md. Several runs may use one at the same
// time, as long as nobody changes it.
type Scenario struct{ keys *scenario.Scenario }

// Load returns a preset, or the scenario in a YAML or JSON file; "" is the default preset. Beside
// the built-in schemes, the scenario can choose any of the extra ones.
func Load(nameOrPath string, extra ...consistency.Scheme) (*Scenario, error) {
	keys, err := schemes.Load(cmp.Or(nameOrPath, scenario.DefaultPreset), extra)
	if err != nil {
		return nil, badInput(err)
	}
	return &Scenario{keys}, nil
}

// Set changes keys, each given as "KEY=VALUE" as on the command line. After an error the scenario
// is as it was.
func (s *Scenario) Set(assignments ...string) error {
	changed := s.keys.Clone()
	if err := changed.AssignAll(assignments); err != nil {
		return badInput(err)
	}
	s.keys = changed
	return nil
}

// Clone returns a scenario that can be changed without changing this one.
func (s *Scenario) Clone() *Scenario { return &Scenario{s.keys.Clone()} }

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
