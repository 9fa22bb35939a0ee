package scenario

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"

	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
)

// A scheme that embeds a consistency.Scheme is a layer on that one, its base, and has a copy of its keys.

// baseField returns the field in which a struct embeds a scheme that is itself a struct, or a pointer to one.
func baseField(layer reflect.Value) (base reflect.Value, ok bool) {
	for field, value := range layer.Fields() {
		if field.Anonymous && field.Type == reflect.TypeFor[consistency.Scheme]() && !value.IsNil() {
			return value, reflect.Indirect(value.Elem()).Kind() == reflect.Struct
		}
	}
	return reflect.Value{}, false
}

// layersOf returns a scheme, then its base, and so on.
func layersOf(scheme consistency.Scheme) []consistency.Scheme {
	value := reflect.Indirect(reflect.ValueOf(scheme))
	layers := []consistency.Scheme{scheme}
	if base, ok := baseField(value); ok {
		layers = append(layers, layersOf(base.Interface().(consistency.Scheme))...)
	}
	return layers
}

// copyOf returns a scheme that can be changed through its keys, without changing the original.
func copyOf(scheme consistency.Scheme) (*Registered, error) {
	original := reflect.Indirect(reflect.ValueOf(scheme))
	value := reflect.New(original.Type())
	value.Elem().Set(original)
	parameters, err := keys.Of(scheme.Name()+".", value.Elem())
	if err != nil {
		return nil, err
	}
	own := &Registered{Scheme: value.Interface().(consistency.Scheme), Keys: parameters}
	if _, is := own.Scheme.(*variant); is {
		own.allowBuiltInRules()
	}
	if field, ok := baseField(value.Elem()); ok {
		err = own.copyBase(field)
	}
	return own, err
}

// copyBase puts the base's keys under the layer's name, those that schemes share too, unless the two
// have the same name. A key of the layer's own hides one of the base.
func (r *Registered) copyBase(field reflect.Value) error {
	base, err := copyOf(field.Interface().(consistency.Scheme))
	if err != nil {
		return err
	}
	if len(base.Keys) > 0 {
		field.Set(reflect.ValueOf(base.Scheme))
	}
	r.origins = map[string]string{}
	for _, key := range base.Keys {
		origin := base.Origin(key)
		if r.Name() != base.Name() {
			key.Name = r.Name() + "." + strings.TrimPrefix(key.Name, base.Name()+".")
		}
		if r.key(key.Name) == nil {
			r.Keys, r.origins[key.Name] = append(r.Keys, key), origin
		}
	}
	return nil
}

// Origin returns the name that one of the scheme's keys has in the scheme that it was copied from.
func (r *Registered) Origin(key *keys.Key) string { return cmp.Or(r.origins[key.Name], key.Name) }

// key returns nil unless the scheme has it.
func (r *Registered) key(name string) *keys.Key { return keyNamed(r.Keys, name) }

// completeClusters is for a scheme that fills in its cluster.Params field by field, and names no
// election rule. Its printed scenario must load again.
func completeClusters(scheme consistency.Scheme) {
	for _, params := range clustersOf(scheme) {
		if params.Election == "" {
			params.Election = cluster.Defaults().Election
		}
		if params.Weighted == (cluster.Weighted{}) {
			params.Weighted = cluster.Defaults().Weighted
		}
	}
}

// checkScheme asks every layer, since embedding an interface does not pass Validate on.
func (p *Plan) checkScheme() error {
	for _, layer := range layersOf(p.Protocol) {
		v, validates := layer.(validator)
		if !validates {
			continue
		}
		err := v.Validate()
		if err != nil && layer.Name() != p.Scheme {
			return fmt.Errorf("%s, as a variant of %s: %w", p.Scheme, layer.Name(), err)
		} else if err != nil {
			return err
		}
	}
	return nil
}
