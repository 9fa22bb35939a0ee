// Package lineage relates the points and the builds of a store to those of other builds.
//
// One scenario can have several ids: the first release had fewer keys, a user's scheme may gain one,
// and a default may change. Here points are known by their values, and no key is named.
package lineage

import (
	"bytes"
	"cmp"
	"maps"
	"slices"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

// general stands for the scheme of the keys that belong to none.
const general = ""

// Defaults is this build's default of each key.
type Defaults struct {
	byScheme map[string][]keyDefault
	paths    map[string]bool
	// corrected is the keys whose default has changed results.
	corrected map[string]bool
}

// keyDefault is a key with its present default.
type keyDefault struct {
	store.Field
	// former is the value under which runs are as they were in the releases before.
	former store.Value
}

// NewDefaults returns those of the built-in schemes and the extra ones.
func NewDefaults(extra []consistency.Scheme) (*Defaults, error) {
	s, err := scenario.New(append(schemes.BuiltIn(), extra...))
	if err != nil {
		return nil, err
	}
	d := &Defaults{byScheme: map[string][]keyDefault{}, paths: map[string]bool{}, corrected: map[string]bool{}}
	ofScheme := map[*keys.Key]bool{}
	for _, scheme := range s.Schemes() {
		for _, key := range scheme.Keys {
			d.add(scheme.Name(), key)
			ofScheme[key] = true
		}
	}
	for _, key := range s.Keys() {
		if !ofScheme[key] && key.Name != "seed" {
			d.add(general, key)
		}
	}
	return d, nil
}

func (d *Defaults) add(scheme string, key *keys.Key) {
	former := cmp.Or(key.Former(), key)
	d.byScheme[scheme] = append(d.byScheme[scheme], keyDefault{store.Field{Name: key.Name, Value: key.JSON()}, former.JSON()})
	d.paths[key.Name], d.corrected[key.Name] = key.IsPath(), former != key
}

func (d *Defaults) of(scheme string) []keyDefault {
	return slices.Concat(d.byScheme[general], d.byScheme[scheme])
}

// Scheme returns the name of a point's.
func Scheme(p *store.Point) string { return store.Text(p.Parameters.Values()["scheme"]) }

// IsPath reports whether a key names a file.
func (d *Defaults) IsPath(key string) bool { return d.paths[key] }

// HasFiles reports whether a point names an input file.
func (d *Defaults) HasFiles(p *store.Point) bool {
	return slices.ContainsFunc(p.Parameters.Pairs(), func(f store.Field) bool { return d.paths[f.Name] && store.Text(f.Value) != "" })
}

// Complete returns a point with a value for each key that it lacks. That is the key's default,
// or its former value if the default changes results.
func (d *Defaults) Complete(p *store.Point) *store.Point {
	values, whole := p.Parameters.Values(), *p
	defaults := d.of(store.Text(values["scheme"]))
	if !slices.ContainsFunc(defaults, func(f keyDefault) bool { return values[f.Name] == nil }) {
		return p
	}
	whole.Parameters = nil
	for _, field := range defaults {
		value := values[field.Name]
		if value == nil {
			value = field.former
		}
		whole.Parameters = whole.Parameters.With(field.Name, value)
	}
	whole.Parameters = whole.Parameters.Over(p.Parameters)
	return &whole
}

// Changed returns the present defaults of the keys that a point left to a default that was another.
func (d *Defaults) Changed(p *store.Point) (changed store.Parameters) {
	values := d.Complete(p).Parameters.Values()
	for _, field := range d.of(store.Text(values["scheme"])) {
		if !bytes.Equal(values[field.Name], field.Value) && !slices.Contains(p.Chosen, field.Name) {
			changed = changed.With(field.Name, field.Value)
		}
	}
	return changed
}

// Needed returns those of a run's parameters that must be set to do it again: the ones that its point
// chose, and any other that is not at today's default.
func (d *Defaults) Needed(p *store.Point, parameters store.Parameters) (needed store.Parameters) {
	defaults := map[string]store.Value{}
	for _, field := range d.of(Scheme(p)) {
		defaults[field.Name] = field.Value
	}
	for _, field := range parameters.Pairs() {
		if slices.Contains(p.Chosen, field.Name) || !bytes.Equal(field.Value, defaults[field.Name]) {
			needed = needed.With(field.Name, field.Value)
		}
	}
	return needed
}

// signature is the same for two points if they have the same values, once these replace their own.
func (d *Defaults) signature(p *store.Point, replacements store.Parameters) string {
	values := d.Complete(p).Parameters.Values()
	maps.Copy(values, replacements.Values())
	identity := scenario.Identity{}
	for name, value := range values {
		identity[name] = string(value)
	}
	return identity.ID()
}

// InferChosen fills in Chosen for the points of the first release, which did not record it: the keys
// that the store's experiment varies, and those that are not at that release's defaults.
func (d *Defaults) InferChosen(r *store.Reader) {
	for _, p := range r.Points {
		if p.Chosen != nil {
			continue
		}
		former := map[string]store.Value{}
		for _, field := range d.of(Scheme(p)) {
			former[field.Name] = field.former
		}
		for _, field := range p.Parameters.Pairs() {
			varied := slices.ContainsFunc(r.Experiment.Axes, func(a store.Axis) bool { return a.Key == field.Name })
			if varied || !bytes.Equal(field.Value, former[field.Name]) {
				p.Chosen = append(p.Chosen, field.Name)
			}
		}
	}
}
