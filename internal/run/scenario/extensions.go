package scenario

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/run/extension"
	"github.com/hopcache/hopcache/observe"
)

// Extension is a scenario's own copy of a registered extension, with the keys of its parameters.
type Extension struct {
	extension.Extension
	Keys []*keys.Key
}

// section is where the extension's keys are, beside the key that chooses it: as mobility.gauss_markov
// is for the model gauss-markov.
func (e *Extension) section() string {
	parent, _, _ := strings.Cut(e.Kind.Key(), ".")
	return parent + "." + strings.ReplaceAll(e.Name, "-", "_")
}

func copyOfExtension(e extension.Extension) (*Extension, error) {
	own := &Extension{Extension: e}
	original := reflect.Indirect(reflect.ValueOf(e.Value))
	if original.Kind() != reflect.Struct {
		return own, nil
	}
	value := reflect.New(original.Type())
	value.Elem().Set(original)
	own.Value = value.Interface()
	var err error
	own.Keys, err = keys.Of(own.section()+".", value.Elem())
	return own, err
}

// CheckExtension returns an error unless scenarios could take an extension in. choosers are the built-in
// schemes that have a key which chooses one.
func CheckExtension(e extension.Extension, choosers ...consistency.Scheme) error {
	value := reflect.ValueOf(e.Value)
	canBeNil := value.Kind() == reflect.Pointer || value.Kind() == reflect.Func
	switch {
	case !isSchemeName(e.Name):
		return errors.New("a name is lower-case letters, digits and hyphens")
	case e.Value == nil || canBeNil && value.IsNil():
		return errors.New("it is nil")
	}
	own, err := copyOfExtension(e)
	if err != nil {
		return err
	}
	for _, key := range own.Keys {
		if !strings.HasPrefix(key.Name, own.section()+".") {
			return fmt.Errorf("its key %s begins with a slash, as only a scheme's may", key.Name)
		}
	}
	for _, key := range slices.Concat(builtInKeys(), keysBeside(e, choosers)) {
		if key.Extends() == string(e.Kind) && slices.Contains(key.Choices(), e.Name) && !isAddedWord(e.Kind.Key(), e.Name) {
			return fmt.Errorf("%s already has a value of this name", e.Kind.Key())
		}
		givesWay := isAdded(key, key.Name) && e.Kind != extension.Election && released()[e.Kind.Key()]
		if len(own.Keys) > 0 && strings.HasPrefix(key.Name+".", own.section()+".") && !givesWay {
			return fmt.Errorf("its keys would collide with %s", key.Name)
		}
	}
	return nil
}

// keysBeside returns those with which an extension may share a section: the choosers', and those of the
// registered extensions of other kinds.
func keysBeside(e extension.Extension, choosers []consistency.Scheme) (all []*keys.Key) {
	for _, scheme := range choosers {
		own, _ := copyOf(scheme) // it is built in
		all = append(all, own.Keys...)
	}
	for _, other := range extension.All() {
		if other.Kind != e.Kind {
			own, _ := copyOfExtension(other) // it has passed CheckExtension
			all = append(all, own.Keys...)
		}
	}
	return all
}

// builtInKeys returns the keys beside which those of extensions stand, as no extension has changed them.
func builtInKeys() []*keys.Key {
	var all struct {
		Clusters cluster.Params `key:"cluster"`
		Variant  variant        `key:"variant"`
	}
	return slices.Concat(defaultKeys(), keys.MustOf(&all))
}

// extendWith gives the scenario its own copy of each extension. Its general keys must exist, and its schemes not yet.
func (s *Scenario) extendWith(all []extension.Extension) {
	for _, e := range all {
		own, _ := copyOfExtension(e) // it has passed CheckExtension
		s.extensions = append(s.extensions, own)
		s.giveWay(own.section(), own.Keys)
	}
	s.allowExtensions(s.general)
}

// ownExtensions returns the extensions with the scenario's values of their parameters.
func (s *Scenario) ownExtensions() (all []extension.Extension) {
	for _, e := range s.extensions {
		all = append(all, e.Extension)
	}
	return all
}

func (s *Scenario) allowExtensions(all []*keys.Key) {
	for _, e := range s.extensions {
		for _, key := range all {
			if key.Extends() == string(e.Kind) {
				key.Allow(e.Name)
			}
		}
	}
}

// Extensions returns those that the scenario knows.
func (s *Scenario) Extensions() []*Extension { return s.extensions }

// extension returns nil for a name that is built in.
func (s *Scenario) extension(kind extension.Kind, name string) *Extension {
	for _, e := range s.extensions {
		if e.Kind == kind && e.Name == name {
			return e
		}
	}
	return nil
}

// extensionKeys returns the parameters of the extensions, except for those of some kinds.
func (s *Scenario) extensionKeys(except ...extension.Kind) (all []*keys.Key) {
	for _, e := range s.extensions {
		if !slices.Contains(except, e.Kind) {
			all = append(all, e.Keys...)
		}
	}
	return all
}

// clustersOf returns the cluster.Params among the keys of a scheme that a scenario owns.
func clustersOf(scheme consistency.Scheme) (all []*cluster.Params) {
	var search func(section reflect.Value)
	search = func(section reflect.Value) {
		if params, is := section.Addr().Interface().(*cluster.Params); is {
			all = append(all, params)
			return
		}
		for field, value := range section.Fields() {
			if field.Tag.Get("key") != "" && value.Kind() == reflect.Struct {
				search(value)
			}
		}
	}
	for _, layer := range layersOf(scheme) {
		if value := reflect.ValueOf(layer); value.Kind() == reflect.Pointer { // any other has no keys
			search(value.Elem())
		}
	}
	return all
}

// bindExtensions hands the plan's scheme the registered rules that it has chosen, and adds
// the keys of the extensions that it can choose.
func (p *Plan) bindExtensions() {
	clusters := clustersOf(p.Protocol)
	for _, params := range clusters {
		if e := p.scenario.extension(extension.Election, params.Election); e != nil {
			params.Elect(e.Name, e.Value.(cluster.Election))
		}
	}
	var unchoosable []extension.Kind
	if len(clusters) == 0 {
		unchoosable = append(unchoosable, extension.Election)
	}
	choosesLifetime := p.bindLifetime()
	if !choosesLifetime {
		unchoosable = append(unchoosable, extension.Lifetime)
	}
	p.keys = append(p.keys, p.scenario.extensionKeys(unchoosable...)...)
}

// Eviction returns the policy of a name that cache.policy takes.
func (p *Plan) Eviction(name consistency.Policy) consistency.Eviction {
	if e := p.scenario.extension(extension.Eviction, string(name)); e != nil {
		return e.Value.(consistency.Eviction)
	}
	return name
}

// Observers returns the registered ones.
func (p *Plan) Observers() (all []observe.Observer) {
	for _, e := range p.scenario.extensions {
		if e.Kind == extension.Observer {
			all = append(all, e.Value.(observe.Observer))
		}
	}
	return all
}

// chooses reports whether one of the plan's keys has this value of a kind.
func (p *Plan) chooses(kind extension.Kind, name string) bool {
	return slices.ContainsFunc(p.keys, func(key *keys.Key) bool { return key.Extends() == string(kind) && key.Text() == name })
}

type validator interface{ Validate() error }

func (p *Plan) checkExtensions() error {
	for _, e := range p.scenario.extensions {
		v, validates := e.Value.(validator)
		if !validates || !p.chooses(e.Kind, e.Name) {
			continue
		}
		if err := v.Validate(); err != nil {
			return fmt.Errorf("%s %s: %w", e.Kind.Key(), e.Name, err)
		}
	}
	return nil
}
