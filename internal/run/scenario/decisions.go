package scenario

import (
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/admission"
	"github.com/hopcache/hopcache/internal/run/extension"
)

// Admission returns the rule that cache.admission names, or nil if every copy is admitted.
func (p *Plan) Admission() consistency.Admission {
	switch p.Cache.Admission {
	case "all":
		return nil
	case "lcd":
		return admission.LeaveCopyDown()
	case "chance":
		return admission.Chance(p.Cache.Chance.P)
	case "probcache":
		return admission.ProbCache(p.Cache.ProbCache.Window)
	}
	return p.scenario.extension(extension.Admission, p.Cache.Admission).Value.(consistency.Admission)
}

// Admission returns the rule of the node's cache, or nil.
func (n Node) Admission() consistency.Admission { return n.own.Admission() }

// lifetimeUser is a scheme with a key that chooses a rule for lifetimes.
type lifetimeUser interface{ UseLifetime(consistency.Lifetime) }

// bindLifetime hands the plan's scheme the registered rule that it has chosen, and reports whether it can choose one.
func (p *Plan) bindLifetime() (chooses bool) {
	var rule consistency.Lifetime
	for _, e := range p.scenario.extensions {
		if e.Kind == extension.Lifetime && p.chooses(e.Kind, e.Name) {
			rule = e.Value.(consistency.Lifetime)
		}
	}
	for _, layer := range layersOf(p.Protocol) {
		if user, uses := layer.(lifetimeUser); uses {
			user.UseLifetime(rule)
			chooses = true
		}
	}
	return chooses
}
