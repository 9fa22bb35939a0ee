package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// group is an entry of groups in a plan.
type group struct {
	*parsedGroup
	// plan is the run as the group's nodes would have it alone, so the checks and models of a plan serve it too.
	plan *Plan
}

func (g *group) isFixed() bool { return g.has("at") }

// isSilent reports whether the group's own keys say that it asks nothing.
func (g *group) isSilent() bool {
	return g.has("workload.query_interval") && g.plan.Workload.QueryInterval == 0
}

// track names the random streams after the group, so that other groups and their counts leave its movement as it is.
func (g *group) track(seed uint64, place int) mobility.Track {
	if g.isFixed() {
		return mobility.Fixed(g.At[place])
	}
	streams := sim.NewRand(seed, "movement of "+g.name, 0)
	track := g.plan.generate(uint64(streams.IntN(math.MaxInt32)), place, mobility.Area(g.plan.Area))
	return mobility.Shift(track, mobility.Point(g.Corner))
}

// bindGroups gives each group the plan's present value of every key that it does not set.
func (p *Plan) bindGroups() error {
	p.groups = nil
	for _, text := range p.Groups {
		parsed, err := p.scenario.parseGroup(text)
		if err != nil {
			return fmt.Errorf("%s: %w", groupsKey, err)
		}
		own := &Plan{Replay: p.Replay}
		if err := own.bind(parsed.scenario); err != nil {
			return err
		}
		own.Nodes = parsed.Count
		g := &group{parsed, own}
		if err := g.chooseCacheSize(); err != nil {
			return fmt.Errorf("%s: %s: %w", groupsKey, g.name, err)
		}
		p.groups = append(p.groups, g)
	}
	return nil
}

// countGroups sets nodes, unless the user or a movement file does.
func (p *Plan) countGroups() error {
	grouped, given := p.grouped(), p.scenario.given["nodes"]
	switch {
	case p.groups == nil:
	case grouped > mostNodes:
		return fmt.Errorf("the groups have %d nodes; the limit is %d", grouped, mostNodes)
	case given && grouped > p.Nodes:
		return fmt.Errorf("nodes is %d, but the groups have %d; nodes includes them, and is their sum if you leave it out", p.Nodes, grouped)
	case given || p.Mobility.File != "":
	case grouped == 0:
		return errors.New("the groups have no node, and nodes is not set")
	default:
		p.Nodes = grouped
	}
	return nil
}

func (p *Plan) isSilent(id sim.NodeID) bool {
	g, _ := p.groupAt(int(id))
	return g != nil && g.isSilent()
}

func (p *Plan) checkEachGroup() error {
	for _, g := range p.groups {
		if err := p.checkGroup(g); err != nil {
			return fmt.Errorf("%s: %s: %w", groupsKey, g.name, err)
		}
		p.reviewGroup(g)
	}
	return nil
}

func (p *Plan) checkGroup(g *group) error {
	w := &g.plan.Workload
	if g.Favourite >= w.Items && p.Replay == nil {
		return fmt.Errorf("workload.favourite is %d, but the items end at %d", g.Favourite, w.Items-1)
	}
	err := cmp.Or(g.plan.checkWorld(), g.plan.checkQueries(g.Count), g.plan.checkExtensions())
	if err != nil || g.isFixed() {
		return err
	}
	return g.plan.checkModel()
}

func (p *Plan) reviewGroup(g *group) {
	for _, own := range g.settings {
		if reason := g.whyUnused(own.key); reason != "" {
			p.warn("%s of the group %s has no effect, as %s", own.key, g.name, reason)
		}
	}
	size, least := g.plan.Cache.Size, int(p.Workload.ItemSize.Min)
	if g.hasOwnSize() && size > 0 && size < least && p.Replay == nil {
		p.warn("cache.size of the group %s (%d B) is below workload.item_size (%d B), so it can cache nothing", g.name, size, least)
	}
}

// whyUnused returns "" for a key that may bear on the group's nodes.
func (g *group) whyUnused(name string) string {
	section, _, _ := strings.Cut(name, ".")
	switch {
	case g.isFixed() && (section == "mobility" || section == "area"):
		return "its nodes are fixed at their positions"
	case section == "cache":
		return cmp.Or(g.whyCacheIgnores(name), g.plan.whyUnused(name))
	case section != "workload":
	case g.plan.Replay != nil && (name != "workload.query_interval" || !g.isSilent()):
		return "workload.file replaces it"
	case name != "workload.query_interval" && g.plan.Workload.QueryInterval == 0:
		return "its nodes ask nothing"
	case name == "workload.favourite" && g.plan.Workload.Zipf == 0:
		return "workload.zipf is 0"
	}
	return g.plan.whyUnused(name)
}

// whyUnusedByAll is whyUnused for a key of the scenario that groups take over, unless they set their own.
func (p *Plan) whyUnusedByAll(name string) string {
	inherits := func(g *group) bool { return !g.has(name) && g.whyUnused(name) == "" }
	switch {
	case slices.ContainsFunc(p.groups, inherits):
		return ""
	case p.ungrouped() > 0 || p.bearsOnWhole(name):
		return p.whyUnusedHere(name)
	}
	return "every node is in a group that has its own, or no use for it"
}

// bearsOnWhole reports whether a key of nodes has a further use: to choose AODV's variant, or to pace a request file.
func (p *Plan) bearsOnWhole(name string) bool {
	return name == "workload.nearest_sources" || name == "workload.query_interval" && p.Replay != nil
}
