package consistency

import (
	"slices"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

// Grant records that a node may serve a version of an item until some time.
type Grant struct {
	Holder  sim.NodeID
	Version sim.Version
	Expires sim.Time
}

// Grants is a device's record of the copies that it has handed out, which lets it call them back.
type Grants struct {
	ctx *actors.Context
	// byItem has a grant for each holder and version. Those of one holder stand together.
	byItem  lapse.Map[sim.Item, []Grant]
	recalls map[sim.Item]*recall
}

// NewGrants returns an empty record.
func NewGrants(ctx *actors.Context) *Grants { return &Grants{ctx: ctx} }

// Record notes that holder was given c.
func (g *Grants) Record(holder sim.NodeID, c Copy) {
	g.Add(c.Item, Grant{Holder: holder, Version: c.Version, Expires: c.Expires})
}

// Add notes a grant. If its version is being recalled, the recall takes the holder in, unless that
// has released the version already. A newer version does not end the holder's older ones, since
// it may never arrive.
func (g *Grants) Add(item sim.Item, grant Grant) {
	now, r := g.ctx.Now(), g.recalls[item]
	recalled := r != nil && grant.Version <= r.Version
	if grant.Expires <= now || recalled && slices.Contains(r.released, grant.Holder) {
		return
	}
	grants := g.standing(item)
	unnotified := recalled && !r.awaits(grants, grant.Holder)
	g.byItem.Put(item, withGrant(grants, grant), now, grant.Expires)
	if unnotified {
		r.Notify(grant.Holder)
	}
}

// withGrant extends the holder's grant of that version, or else puts the new one after its others.
func withGrant(grants []Grant, grant Grant) []Grant {
	place := len(grants)
	for i, held := range grants {
		if held.Holder != grant.Holder {
			continue
		}
		if held.Version == grant.Version {
			grants[i].Expires = max(held.Expires, grant.Expires)
			return grants
		}
		place = i + 1
	}
	return slices.Insert(grants, place, grant)
}

// Of returns an item's grants that have neither expired nor been released, oldest holder first.
// A holder of several versions appears once, with the newest version and the latest expiry.
// The caller may keep the slice.
func (g *Grants) Of(item sim.Item) []Grant {
	grants, _ := g.byItem.Get(item)
	return byHolder(g.unexpired(slices.Clone(grants)))
}

// byHolder merges each holder's grants, in place.
func byHolder(grants []Grant) []Grant {
	merged := grants[:0]
	for _, grant := range grants {
		last := len(merged) - 1
		if last < 0 || merged[last].Holder != grant.Holder {
			merged = append(merged, grant)
			continue
		}
		merged[last].Version = max(merged[last].Version, grant.Version)
		merged[last].Expires = max(merged[last].Expires, grant.Expires)
	}
	return merged
}

// standing drops an item's expired grants in place, for a caller that then stores the result.
func (g *Grants) standing(item sim.Item) []Grant {
	grants, _ := g.byItem.Get(item)
	return g.unexpired(grants)
}

func (g *Grants) unexpired(grants []Grant) []Grant {
	now := g.ctx.Now()
	return slices.DeleteFunc(grants, func(held Grant) bool { return held.Expires <= now })
}

// Sweep gives back the memory of the items whose grants have all expired. That also happens by itself,
// but only while grants are added.
func (g *Grants) Sweep() { g.byItem.Sweep(g.ctx.Now()) }

// Table returns the grants for an actors.Inspector.
func (g *Grants) Table(name string) actors.Table {
	table := actors.Table{Name: name}
	for _, item := range g.byItem.Keys(g.ctx.Now()) {
		for _, grant := range g.Of(item) {
			table.Rows = append(table.Rows, actors.Row{Item: item, Node: grant.Holder, Until: grant.Expires})
		}
	}
	return table
}
