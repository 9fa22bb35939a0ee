package store

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/internal/schema"
)

// Value is a parameter or a figure, as JSON. It is empty if it is missing.
type Value = json.RawMessage

// IsNumber reports whether a value is a number.
func IsNumber(v Value) bool { return len(v) > 0 && (v[0] == '-' || '0' <= v[0] && v[0] <= '9') }

// IsNull reports whether a value is null or missing.
func IsNull(v Value) bool { return len(v) == 0 || v[0] == 'n' }

// Text returns a string without its quotes, nothing for null, and anything else as JSON.
func Text(v Value) string {
	var text string
	if IsNull(v) || v[0] == '"' && json.Unmarshal(v, &text) == nil {
		return text
	}
	return string(v)
}

// Declaration is what the tags of a Result say of one field.
type Declaration = schema.Field[experiment.Result]

// Declarations has the fields of this release's Result.
var Declarations = sync.OnceValue(schema.Of[experiment.Result])

// Declared returns the declaration of the field at a path, or a blank one.
func Declared(path string) *Declaration { return Declarations().Find(path) }

// Known lists the figures that have a column whatever a run shows, in the order of a Result.
var Known = sync.OnceValue(func() []*Declaration {
	return Declarations().Where(func(d *Declaration) bool {
		return d.Within == nil && len(d.Sum) == 0 && (d.Kind == schema.Counts || schema.Metadata < d.Kind && d.Kind < schema.Section)
	})
})

// holdsFigures is true also of a field that only a later release knows.
func holdsFigures(field string) bool {
	kind := Declared(field).Kind
	return kind != schema.Metadata && kind != schema.Table
}

// Figures is the values of one Result that are not null, known to this release or not. It keeps the null
// of a lifetime, which says that the run outlasted it.
type Figures map[string]Value

// Figures returns a run's id and figures. A failed run has neither.
func (r *Run) Figures() (id string, figures Figures, err error) {
	figures = Figures{}
	if r.Result == nil {
		return "", figures, nil
	}
	var sections map[string]Value
	err = json.Unmarshal(r.Result, &sections)
	for name, value := range sections {
		if err == nil && holdsFigures(name) {
			err = figures.add(name, value)
		}
	}
	if err != nil {
		return "", nil, fmt.Errorf("the result of point %s with seed %d is damaged: %w", r.Point.ID, r.Seed, err)
	}
	return Text(sections["run_id"]), figures, nil
}

func (f Figures) add(name string, value Value) error {
	switch {
	case IsNull(value) && !Declared(name).Lifetime:
		return nil
	case value[0] != '{' || Declared(name).Kind == schema.Counts:
		f[name] = value
		return nil
	}
	return f.addEntries(name, value)
}

func (f Figures) addEntries(name string, object Value) error {
	var entries map[string]Value
	err := json.Unmarshal(object, &entries)
	for key, entry := range entries {
		if err == nil {
			err = f.add(name+"."+key, entry)
		}
	}
	return err
}

// Spread adds each entry of an object of counts as a figure of its own.
func (f Figures) Spread() error {
	for _, known := range Known() {
		if counts, has := f[known.Path]; has && known.Kind == schema.Counts {
			if err := f.addEntries(known.Path, counts); err != nil {
				return err
			}
		}
	}
	return nil
}

// Names returns the names of the figures, sorted.
func (f Figures) Names() []string { return slices.Sorted(maps.Keys(f)) }
