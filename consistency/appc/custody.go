package appc

import (
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// A head has custody of a version when its invalidation is bound to be sent to it: because the
// source granted it the copy, or because a head with custody lent it and will say so in its Ack.
// Level strong rests on one rule: a head gives out no lifetime beyond its own custody, and records
// all that it gives out. Records stay with the node that made them, whatever its role becomes.

func (n *node) takeCustody(c consistency.Copy) {
	held, ok := n.custody.Get(c.Item)
	newer := !ok || c.Version > held.Version || c.Version == held.Version && c.Expires > held.Expires
	if newer && c.ValidAt(n.Now()) && c.Granted >= n.Booted() && !n.Cache.Outdated(c) {
		n.custody.Put(c.Item, c.For(c.Version), n.Now(), c.Expires)
	}
}

// withinCustody cuts a copy's lifetime to what the head may give out. A copy without lifetime
// still answers the query that asked for it.
func (n *node) withinCustody(c consistency.Copy) consistency.Copy {
	held, ok := n.custody.Get(c.Item)
	switch {
	case n.Cache.Outdated(c):
		return c.Until(0)
	case n.level != consistency.Strong:
		return c
	case ok && held.Version == c.Version:
		return c.Until(held.Expires)
	default:
		return c.Until(0)
	}
}

// serve records that a caching node is given a copy, and returns the copy to give.
func (n *node) serve(to sim.NodeID, c consistency.Copy) consistency.Copy {
	if c = n.withinCustody(c); to != n.ID() && c.ValidAt(n.Now()) {
		n.cluster.LCT.Set(to, holdingOf(c))
		if n.level == consistency.Strong {
			n.served.Record(to, c)
		}
	}
	return c
}

// knownVersion returns the newest version of an item that the node holds or has custody of.
func (n *node) knownVersion(item sim.Item) sim.Version {
	if held, ok := n.custody.Live(item, n.Now()); ok {
		return max(held.Version, n.Cache.Version(item))
	}
	return n.Cache.Version(item)
}
