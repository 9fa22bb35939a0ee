package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/run/extension"
)

// This file tells whether a key bears on a run. Each why function returns the reason that it does
// not, or "" if it may.

// Ignores reports whether a key is known not to bear on the run.
func (p *Plan) Ignores(name string) bool { return p.whyUnused(name) != "" }

func (p *Plan) whyUnused(name string) string {
	if key := p.key(name); p.groups != nil && key != nil && p.scenario.isOfNodes(key) {
		return p.whyUnusedByAll(name)
	}
	return p.whyUnusedHere(name)
}

// whyUnusedHere leaves the groups out.
func (p *Plan) whyUnusedHere(name string) string {
	if owners := p.ownersOf(name); owners != nil && !slices.Contains(owners, p.Scheme) {
		return "it is a key of " + strings.Join(owners, " and ") + ", not of the scheme that runs"
	}
	if key := p.key(name); key != nil {
		return cmp.Or(p.whyUnmet(key), p.whyIgnored(key), p.whyNotChosen(name))
	}
	return p.whyNotChosen(name)
}

// whyUnmet goes by the conditions that the key declares. It passes over one that cannot be judged,
// since a user's field may have the tag when for another library. A test checks the built-in ones.
func (p *Plan) whyUnmet(key *keys.Key) string {
	for _, c := range key.Conditions() {
		reason, _ := p.judge(key, c)
		if reason != "" {
			return cmp.Or(c.Else, reason)
		}
	}
	return ""
}

// judge returns why one of a key's conditions fails, or "" if it holds.
func (p *Plan) judge(key *keys.Key, c keys.Condition) (reason string, err error) {
	if c.Values == nil {
		return p.judgeFact(c.Subject)
	}
	subject := p.nearestKey(key, c.Subject)
	if subject == nil {
		return "", fmt.Errorf("there is no key %s", c.Subject)
	}
	holds, err := c.HoldsFor(subject)
	switch {
	case holds || err != nil:
		return "", err
	case !subject.IsPath():
		return subject.Name + " is " + subject.Text(), nil
	case subject.Text() == "":
		return "there is no " + subject.Name, nil
	}
	return subject.Name + " replaces it", nil
}

// nearestKey looks for a name in a key's own section, then in each section around that. It goes by
// the names that keys were declared under, so that conditions hold in a scheme's variants too.
func (p *Plan) nearestKey(from *keys.Key, name string) *keys.Key {
	sections := strings.Split(p.scheme.Origin(from), ".")
	all := slices.Concat(p.keys, defaultKeys()) // a key that has given way holds its default
	for depth := range slices.Backward(sections) {
		wanted := strings.Join(append(sections[:depth:depth], name), ".")
		if i := slices.IndexFunc(all, func(key *keys.Key) bool { return p.scheme.Origin(key) == wanted }); i >= 0 {
			return all[i]
		}
	}
	return nil
}

// judgeFact has the conditions that no comparison of a key can express. Those of an Outcome hold until the run has ended.
func (p *Plan) judgeFact(name string) (reason string, err error) {
	switch {
	case name == "levels" && !p.heedsLevel():
		return "the scheme that runs makes the same promise at every level", nil
	case name == "probabilities" && !p.heedsProbability():
		return "the scheme that runs makes the same promise for every p", nil
	case name == "backhaul" && !p.HasBackhaul():
		return "there are no access points", nil
	case name == "backhaul" || name == "levels" || name == "probabilities" || slices.Contains(outcomeFacts, name):
		return "", nil
	}
	return "", fmt.Errorf("expected KEY=VALUE or KEY!=VALUE, not %q", name)
}

// heedsLevel reports whether the scheme offers a choice of levels, or has the one that is asked for.
func (p *Plan) heedsLevel() bool {
	r := p.Requirement()
	promise := p.Protocol.Promise(r)
	heeds := promise == r.Level.Promise()
	for _, r.Level = range []consistency.Level{consistency.Strong, consistency.Delta, consistency.Weak} {
		heeds = heeds || p.Protocol.Promise(r) != promise
	}
	return heeds
}

func (p *Plan) heedsProbability() bool {
	const some = 0.5
	certain, likely := p.Requirement(), p.Requirement()
	certain.Probability, likely.Probability = 1, some
	return p.Protocol.Promise(certain) != p.Protocol.Promise(likely) || p.Protocol.Promise(likely) == consistency.PromiseProbabilistic
}

// whyIgnored asks the scheme, or a variant's base. It leaves out the base of a user's own layer, whose code may read more.
func (p *Plan) whyIgnored(key *keys.Key) string {
	scheme, name := p.Protocol, key.Name
	if v, is := scheme.(*variant); is {
		scheme, name = v.Scheme, p.scheme.Origin(key)
	}
	if scheme, tells := scheme.(ignorer); tells {
		return scheme.Ignores(p.Requirement())[name]
	}
	return ""
}

// ignorer is a scheme that names the keys which it does not read, each with the reason.
type ignorer interface {
	Ignores(consistency.Requirement) map[string]string
}

// ownersOf returns the schemes that have a key, or nil for a general one.
func (p *Plan) ownersOf(name string) (owners []string) {
	for _, scheme := range p.scenario.schemes {
		if scheme.key(name) != nil {
			owners = append(owners, scheme.Name())
		}
	}
	return owners
}

// whyNotChosen is for the keys of an extension, and for the policy that a variant replaces.
func (p *Plan) whyNotChosen(name string) string {
	for _, e := range p.scenario.extensions {
		if len(e.Keys) > 0 && strings.HasPrefix(name, e.section()+".") && !p.chooses(e.Kind, e.Name) {
			return e.Kind.Key() + " is not " + e.Name
		}
	}
	if name == extension.Eviction.Key() && ownPolicyOf(p.Protocol) != "" {
		return p.Scheme + " has a policy of its own"
	}
	if name == extension.Admission.Key() && ownAdmissionOf(p.Protocol) != "" {
		return p.Scheme + " has an admission rule of its own"
	}
	return ""
}
