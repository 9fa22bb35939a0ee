// Package extend changes one part of hopcache from another module.
//
// [Admission], [Election], [Eviction], [Lifetime], [Movement] and [Observer] each register one under a
// name. From then on, the whole program has it: scenarios, help, sweeps, checks and the test kit. Call
// them in an init function, so that tests have them too:
//
//	func init() {
//		extend.Election("slowest", "The slowest node is head", cluster.ScoreFunc(func(c cluster.Candidate) float64 {
//			return -c.MeanSpeed
//		}))
//	}
//
//	func main() { cli.Main() } // run --set cluster.election=slowest
//
// A name is lower-case letters, digits and hyphens, and the summary is its line in the command
// extensions. Registering panics if the name is malformed or taken.
//
// A rule, a policy or a model that is a struct can have parameters, with the same tags as a scheme's.
// They become the scenario keys cluster.NAME.KEY, cache.NAME.KEY, appc.NAME.KEY or mobility.NAME.KEY.
// It can have the methods Validate and Revision, too.
//
// Schemes are not registered, but passed to cli.Main, experiment.Load and the like. So is one from [NewVariant].
package extend

import (
	"fmt"

	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/internal/run/extension"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/observe"
	"github.com/hopcache/hopcache/sim/movement"
)

// Admission registers a value for the key cache.admission.
func Admission(name, summary string, rule consistency.Admission) {
	register(extension.Extension{Kind: extension.Admission, Name: name, Summary: summary, Value: rule})
}

// Election registers a value for the key cluster.election.
func Election(name, summary string, rule cluster.Election) {
	register(extension.Extension{Kind: extension.Election, Name: name, Summary: summary, Value: rule})
}

// Eviction registers a value for the key cache.policy.
func Eviction(name, summary string, policy consistency.Eviction) {
	register(extension.Extension{Kind: extension.Eviction, Name: name, Summary: summary, Value: policy})
}

// Lifetime registers a value for the key appc.lifetime.
func Lifetime(name, summary string, rule consistency.Lifetime) {
	register(extension.Extension{Kind: extension.Lifetime, Name: name, Summary: summary, Value: rule})
}

// Movement registers a value for the key mobility.model.
func Movement(name, summary string, model movement.Model) {
	register(extension.Extension{Kind: extension.Movement, Name: name, Summary: summary, Value: model})
}

// Observer registers an observer of every run. What it records is among the result's values.
func Observer(name, summary string, observer observe.Observer) {
	register(extension.Extension{Kind: extension.Observer, Name: name, Summary: summary, Value: observer})
}

func register(e extension.Extension) {
	err := scenario.CheckExtension(e, appc.New())
	if err == nil {
		err = extension.Add(e)
	}
	if err != nil {
		panic(fmt.Sprintf("extend: %s %q: %v", e.Kind, e.Name, err))
	}
}

// NewVariant returns a scheme that is base under another name, with its own copy of base's keys:
// for a variant "mine" of APPC, mine.ttl_min and mine.cluster.election. It also has mine.cache.policy
// and mine.cache.admission.
//
// Each setting gives one of those keys another default, as "ttl_min=15s" or "cluster.election=degree".
// A wrong one is an error wherever the scheme is first used.
//
// To change what the scheme does as well, embed the consistency.Scheme in a struct of your own, with
// the method Name and those that you replace. That has its own copy of the keys in the same way.
func NewVariant(name string, base consistency.Scheme, settings ...string) consistency.Scheme {
	return scenario.NewVariant(name, base, settings)
}
