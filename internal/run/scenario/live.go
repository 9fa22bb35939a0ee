package scenario

import (
	"slices"
	"strings"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/sim"
)

// liveScope marks the general keys that bear on live nodes. The others describe the simulated world.
const liveScope = "live"

// LiveKeys returns those of the plan's keys that bear on live nodes.
func (p *Plan) LiveKeys() []*keys.Key {
	return slices.DeleteFunc(slices.Clone(p.keys), func(key *keys.Key) bool {
		isOfPolicy := sectionOf(key) == "cache" && !slices.Contains(p.scenario.general, key)
		return !p.scenario.inScope(key, liveScope) && !isOfPolicy && !p.isOfScheme(key)
	})
}

// isOfScheme reports whether a key is a parameter of the plan's scheme, or of an election rule.
func (p *Plan) isOfScheme(key *keys.Key) bool {
	return !slices.ContainsFunc(p.scenario.general, func(general *keys.Key) bool { return sectionOf(general) == sectionOf(key) })
}

// Messages returns a value of each type that the scheme and its bases send.
func (p *Plan) Messages() (all []sim.Message) {
	for _, layer := range slices.Backward(layersOf(p.Protocol)) {
		if lister, ok := layer.(consistency.MessageLister); ok {
			all = append(all, lister.Messages()...)
		}
	}
	return all
}

// Parameters returns the scheme's keys and revisions as a text on which live nodes must agree. Like
// a run's id, it stays the same when a release adds a key.
func (p *Plan) Parameters() string {
	var parameters []string
	for _, key := range p.keys {
		if p.isOfScheme(key) && !p.isAsReleased(key) {
			parameters = append(parameters, key.Name+"="+string(key.JSON()))
		}
	}
	slices.Sort(parameters)
	for _, layer := range slices.Backward(layersOf(p.Protocol)) {
		if revised, ok := layer.(interface{ Revision() string }); ok {
			parameters = append(parameters, revised.Revision())
		}
	}
	return strings.Join(parameters, " ")
}
