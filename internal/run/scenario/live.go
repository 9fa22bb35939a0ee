package scenario

import (
	"slices"
	"strings"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/live/core"
)

// LiveKeys returns those of the plan's keys that bear on live nodes. The others describe the simulated world.
func (p *Plan) LiveKeys() []*keys.Key {
	return slices.DeleteFunc(slices.Clone(p.keys), func(key *keys.Key) bool {
		switch sectionOf(key) {
		case "scheme", variantsKey, "consistency", "cache":
			return false
		case "workload":
			return key.Name != "workload.timeout" && key.Name != "workload.retry"
		}
		return !p.isOfScheme(key)
	})
}

// isOfScheme reports whether a key is a parameter of the plan's scheme, or of an election rule.
func (p *Plan) isOfScheme(key *keys.Key) bool {
	return !slices.ContainsFunc(p.scenario.general, func(general *keys.Key) bool { return sectionOf(general) == sectionOf(key) })
}

// LiveTerms returns the plan's part of what the nodes of a live cluster have alike.
func (p *Plan) LiveTerms() core.Terms {
	terms := core.Terms{Scheme: p.Protocol, Requirement: p.Requirement(), Timeout: p.Workload.Timeout, Retry: p.Workload.Retry}
	var parameters []string
	for _, key := range p.keys {
		if p.isOfScheme(key) {
			parameters = append(parameters, key.Name+"="+string(key.JSON()))
		}
	}
	slices.Sort(parameters)
	for _, layer := range slices.Backward(layersOf(p.Protocol)) {
		if lister, ok := layer.(consistency.MessageLister); ok {
			terms.Messages = append(terms.Messages, lister.Messages()...)
		}
		if revised, ok := layer.(interface{ Revision() string }); ok {
			parameters = append(parameters, revised.Revision())
		}
	}
	terms.Parameters = strings.Join(parameters, " ")
	return terms
}
