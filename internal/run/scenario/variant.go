package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/run/extension"
)

// variant is another scheme under a name of its own.
type variant struct {
	consistency.Scheme
	name string
	// pending are the settings that only a scenario can apply or refuse, as KEY=VALUE.
	pending []string
	// declaredBase is the scheme that the key variants named for it, or "" if it comes from the program.
	declaredBase string

	Policy    consistency.Policy `key:"cache.policy" default:"inherit" oneof:"inherit" when:"evictions" extend:"eviction" help:"Replaces the scenario's cache.policy"`
	Admission string             `key:"cache.admission" default:"inherit" oneof:"inherit" extend:"admission" help:"Replaces the scenario's cache.admission"`
}

const inherit = "inherit"

func (v *variant) Name() string    { return v.name }
func (v *variant) Summary() string { return "A variant of " + v.Scheme.Name() }

// Revision passes that of the base on to the build id.
func (v *variant) Revision() string {
	if revised, ok := v.Scheme.(interface{ Revision() string }); ok {
		return revised.Revision()
	}
	return ""
}

// allowBuiltInRules lets a variant's own keys of the cache take the values that the scenario's do.
func (r *Registered) allowBuiltInRules() {
	for _, name := range []string{extension.Eviction.Key(), extension.Admission.Key()} {
		r.key(r.Name() + "." + name).Allow(keyNamed(defaultKeys(), name).Choices()...)
	}
}

// NewVariant returns a scheme with another name and other defaults. A setting that cannot be applied yet
// is left to the scenario: it may name an extension that is still to be registered.
func NewVariant(name string, base consistency.Scheme, settings []string) consistency.Scheme {
	v := &variant{Scheme: base, name: name, pending: slices.Clone(settings), Policy: inherit, Admission: inherit}
	if inner, is := base.(*variant); is {
		v.Scheme, v.pending = inner.Scheme, slices.Concat(inner.pending, settings)
		v.Policy, v.Admission = inner.Policy, inner.Admission
	}
	own, err := copyOf(v)
	if err != nil {
		return v // the scenario will say why
	}
	applied := own.Scheme.(*variant)
	for len(applied.pending) > 0 && own.assign(applied.pending[0]) == nil {
		applied.pending = applied.pending[1:]
	}
	return applied
}

// applyPending finishes what NewVariant began, in each layer from the innermost.
func (r *Registered) applyPending() error {
	for _, layer := range slices.Backward(layersOf(r.Scheme)) {
		v, is := layer.(*variant)
		if !is {
			continue
		}
		if v.Scheme == nil {
			return fmt.Errorf("the base of %s is nil", v.name)
		}
		for _, setting := range v.pending {
			if err := r.assign(setting); err != nil {
				return err
			}
		}
		v.pending = nil
	}
	return nil
}

func (r *Registered) assign(setting string) error {
	name, text, ok := strings.Cut(setting, "=")
	if !ok {
		return fmt.Errorf("expected KEY=VALUE, not %s", textfile.Quote(setting))
	}
	key, err := r.parameter(name)
	if err != nil {
		return err
	}
	return key.Set(text)
}

// parameter finds a variant's key, such as mine.ttl_min, by that name, as appc.ttl_min, or as ttl_min.
func (r *Registered) parameter(name string) (*keys.Key, error) {
	wanted := normalize(name)
	var names []string
	for _, key := range r.Keys {
		short := strings.TrimPrefix(key.Name, r.Name()+".")
		if wanted == key.Name || wanted == short || wanted == r.Origin(key) {
			return key, nil
		}
		names = append(names, short)
	}
	return nil, fmt.Errorf("a variant can change only its scheme's keys and cache.policy or cache.admission, not %s%s", textfile.Quote(name), textfile.OneOf(wanted, names))
}

// ownPolicyOf returns "" unless the scheme is a variant that replaces cache.policy.
func ownPolicyOf(scheme consistency.Scheme) consistency.Policy {
	for _, layer := range layersOf(scheme) {
		if v, is := layer.(*variant); is && v.Policy != inherit {
			return v.Policy
		}
	}
	return ""
}

// ownAdmissionOf returns "" unless the scheme is a variant that replaces cache.admission.
func ownAdmissionOf(scheme consistency.Scheme) string {
	for _, layer := range layersOf(scheme) {
		if v, is := layer.(*variant); is && v.Admission != inherit {
			return v.Admission
		}
	}
	return ""
}
