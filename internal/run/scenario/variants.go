package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goccy/go-yaml/ast"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/input/yamltree"
)

// variantsKey makes schemes, and so keys. It is therefore set before the keys that stand beside it.
const variantsKey = "variants"

// Variants is the value of the key variants.
type Variants []variantText

// variantText is one entry of variants.
type variantText struct {
	name, base string
	settings   []setting
}

// UnmarshalText reads a YAML or JSON mapping.
func (v *Variants) UnmarshalText(text []byte) error {
	root, err := yamltree.Parse(string(text))
	if err != nil || root == nil {
		return err
	}
	mapping, ok := root.(*ast.MappingNode)
	if !ok {
		return errors.New("expected names with their keys, such as {patient: {scheme: appc, ttl_min: 15s}}")
	}
	for _, pair := range mapping.Values {
		d := variantText{name: normalize(keyOf(pair))}
		if entry, ok := pair.Value.(*ast.MappingNode); ok {
			d.settings = flatten(entry, "")
		}
		if i := slices.IndexFunc(d.settings, func(s setting) bool { return s.key == "scheme" }); i >= 0 {
			d.base = d.settings[i].text
			d.settings = slices.Delete(d.settings, i, i+1)
		}
		switch {
		case d.base == "":
			return fmt.Errorf("%s needs the scheme that it varies, as in {%[1]s: {scheme: appc}}", d.name)
		case slices.ContainsFunc(*v, func(other variantText) bool { return other.name == d.name }):
			return fmt.Errorf("%s is given twice", d.name)
		}
		*v = append(*v, d)
	}
	return nil
}

// String returns JSON.
func (v *Variants) String() string {
	var entries []string
	for _, d := range *v {
		pairs := []string{`"scheme":` + keys.Quote(d.base)}
		for _, s := range d.settings {
			pairs = append(pairs, keys.Quote(s.key)+":"+keys.Quote(s.text))
		}
		entries = append(entries, keys.Quote(d.name)+":{"+strings.Join(pairs, ",")+"}")
	}
	return "{" + strings.Join(entries, ",") + "}"
}

// setVariants adds to the variants that the scenario has. It tries a copy first, so that an error changes nothing.
func (s *Scenario) setVariants(text string) error {
	var variants Variants
	err := variants.UnmarshalText([]byte(text))
	if err == nil {
		err = s.Clone().declareAll(variants)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", variantsKey, err)
	}
	s.Variants, s.given[variantsKey] = variants, true
	return s.declareAll(variants)
}

func (s *Scenario) declareAll(variants Variants) error {
	for _, d := range variants {
		if err := s.declare(d); err != nil {
			return fmt.Errorf("%s: %w", d.name, err)
		}
	}
	return nil
}

// declare sets a variant's keys as a user would, so that they count as given, and reach the jobs of a sweep.
func (s *Scenario) declare(d variantText) error {
	own, err := s.variantFor(d)
	if err != nil {
		return err
	}
	var seen []string
	for _, setting := range d.settings {
		key, err := own.parameter(setting.key)
		if err != nil {
			return err
		}
		if slices.Contains(seen, key.Name) {
			return fmt.Errorf("%s is given twice", key.Name)
		}
		if err := key.Set(setting.text); err != nil {
			return err
		}
		seen, s.given[key.Name] = append(seen, key.Name), true
	}
	return nil
}

// variantFor returns the variant that an earlier declaration has made, or else makes it.
func (s *Scenario) variantFor(d variantText) (*Registered, error) {
	base, err := s.scheme(d.base)
	if err != nil {
		return nil, err
	}
	if declarationOf(base.Scheme) != nil {
		return nil, fmt.Errorf("%s is itself under variants; name the scheme that it varies", textfile.Quote(d.base))
	}
	for _, known := range s.schemes {
		if v, is := known.Scheme.(*variant); is && v.declaredBase == base.Name() && v.name == d.name {
			return known, nil
		}
	}
	v := NewVariant(d.name, base.defaults, nil).(*variant)
	v.declaredBase = base.Name()
	if err := s.register(v); err != nil {
		return nil, err
	}
	return s.schemes[len(s.schemes)-1], nil
}

// declarationOf returns the least value of variants that makes a scheme, or nil if the program has it.
func declarationOf(scheme consistency.Scheme) Variants {
	if v, is := scheme.(*variant); is && v.declaredBase != "" {
		return Variants{{name: v.name, base: v.declaredBase}}
	}
	return nil
}

// Declaration returns the line that a scenario file needs to know a scheme, or "" if it needs none.
func Declaration(scheme consistency.Scheme) string {
	variants := declarationOf(scheme)
	if variants == nil {
		return ""
	}
	return fmt.Sprintf("%s: {%s: {scheme: %s}}\n", variantsKey, variants[0].name, variants[0].base)
}

// bindVariant leaves the plan only the variant that it runs, so that the others don't change its id.
func (p *Plan) bindVariant() {
	p.Variants = declarationOf(p.Protocol)
	if policy := ownPolicyOf(p.Protocol); policy != "" {
		p.Cache.Policy = policy
	}
	if rule := ownAdmissionOf(p.Protocol); rule != "" {
		p.Cache.Admission = rule
	}
}

// DeclaresVariants reports whether KEY=VALUE, or KEY alone, is about the key variants.
func DeclaresVariants(assignment string) bool {
	name, _, _ := strings.Cut(assignment, "=")
	return normalize(name) == variantsKey
}

// variantsFirst returns entries in the order in which they are to be set.
func variantsFirst[E any](entries []E, assignment func(E) string) []E {
	var first, rest []E
	for _, entry := range entries {
		if DeclaresVariants(assignment(entry)) {
			first = append(first, entry)
		} else {
			rest = append(rest, entry)
		}
	}
	return append(first, rest...)
}
