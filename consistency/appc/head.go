package appc

import (
	"slices"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// receiveAsHead is Algorithm 2, and the head's part in a query.
func (n *node) receiveAsHead(e actors.Envelope) {
	switch m := e.Message.(type) {
	case Request:
		n.request(e.From, m)
	case Borrow:
		n.countAccess(m.Item)
		n.begin(m.Lookup)
	case Miss:
		n.missed(e.From, m.Lookup)
	case Found:
		n.retain(m.Copy)
		n.found(m)
	case Lend:
		n.borrowed(m)
	case Grant:
		n.granted(m)
		n.sourceAnswered(e.From)
	case Invalidate:
		n.invalidated(m)
	case Dropped:
		n.served.Release(m.Item, e.From, m.Version)
	case Push:
		n.distribute(m.Copy)
	case Renewal:
		n.distribute(m.Copy)
		n.sourceAnswered(e.From)
	case CacheCheck:
		n.catchUp(e.From, m)
	case cluster.MemberLost:
		for _, h := range m.Holdings {
			n.oweIfInUse(h.Item, m.Member)
		}
	case actors.Unreachable:
		n.unreachable(m)
	case pendingWork:
		n.inherit(m)
	}
}

func (n *node) invalidated(m Invalidate) {
	recalled, recalling := n.served.Recalling(m.Item)
	_, responsible := n.custody.Live(m.Item, n.Now())
	switch {
	case n.knownVersion(m.Item) > m.Version, recalling && recalled >= m.Version: // late, or repeated
		return
	case m.Flooded && !n.cluster.IsHead() && !responsible:
		return
	}
	holders := n.withdraw(m.Item, m.Version)
	if n.level == consistency.Strong {
		n.served.Recall(consistency.Recall{
			Item: m.Item, Version: m.Version, Retry: n.Retry,
			Forgotten: n.params.TTLMax, GiveUp: sim.Never,
			Notify: func(holder sim.NodeID) { n.reach(holder, Drop{m.Item, m.Version}) },
			Done:   func() { n.acknowledge(m) },
		})
		return
	}
	n.acknowledge(m)
	if len(holders) > 1 && n.BeaconInterval() > 0 { // an announcement for each would crowd the window
		n.BroadcastTimed(Drop{m.Item, m.Version}, sim.InWindow)
		return
	}
	for _, member := range holders {
		n.SendDirect(member, Drop{m.Item, m.Version})
	}
}

// withdraw takes a version out of the head's cache and tables, and returns the members that held it.
func (n *node) withdraw(item sim.Item, version sim.Version) []sim.NodeID {
	if n.holds(item) && n.kept.Find(item) == nil {
		n.oweIfInUse(item, n.ID())
	}
	n.invalidate(item, version)
	for _, head := range n.cluster.GCT.Holders(item, n.Now()) {
		n.cluster.GCT.Set(head, cluster.Holding{Item: item})
	}
	holders := n.cluster.LCT.Holders(item, n.Now())
	for _, member := range holders {
		n.cluster.LCT.Set(member, cluster.Holding{Item: item})
		n.oweIfInUse(item, member)
	}
	n.custody.Delete(item)
	return holders
}

func (n *node) holds(item sim.Item) bool {
	c, ok := n.Cache.Peek(item)
	return ok && c.ValidAt(n.Now())
}

func (n *node) acknowledge(m Invalidate) {
	n.Send(n.SourceOf(m.Item), Ack{
		Item: m.Item, Version: m.Version,
		Wanted:   !n.isMember() && len(n.owed.Of(m.Item)) > 0,
		Resigned: !n.cluster.IsHead(),
		Lent:     slices.DeleteFunc(n.lent.Of(m.Item), func(g consistency.Grant) bool { return g.Version != m.Version }),
	})
}

// owe notes that a node is to get an item's next version.
func (n *node) owe(item sim.Item, to sim.NodeID) {
	n.owed.Add(item, consistency.Grant{Holder: to, Version: sim.NoVersion, Expires: n.Now().Add(n.params.Keep)})
}

// oweIfInUse lets an unread copy end with its version. The next would bring a new lifetime, and so
// on for as long as the item changes.
func (n *node) oweIfInUse(item sim.Item, to sim.NodeID) {
	if n.inUse(item) {
		n.owe(item, to)
	}
}

// distribute passes a new version, or a new expiry, to the nodes of the cluster that cache the
// item. For a member that is away, the head keeps the data in its own cache.
func (n *node) distribute(c consistency.Copy) {
	n.takeCustody(c)
	if c = n.withinCustody(c); !c.ValidAt(n.Now()) {
		return
	}
	members, own := n.cluster.LCT.Holders(c.Item, n.Now()), n.holds(c.Item)
	if c.CarriesItem() {
		for _, owed := range n.owed.Of(c.Item) {
			switch {
			case owed.Holder == n.ID():
				own = true
			case !n.cluster.HasMember(owed.Holder):
				continue
			case !slices.Contains(members, owed.Holder):
				members = append(members, owed.Holder)
			}
			n.owed.Release(c.Item, owed.Holder, sim.NoVersion)
		}
	}
	if own {
		n.store(c)
	} else if c.CarriesItem() {
		n.keep(c)
	}
	if len(members) > 0 {
		n.retain(c)
	}
	n.refresh(members, c)
}

func (n *node) refresh(members []sim.NodeID, c consistency.Copy) {
	for _, member := range members {
		c = n.serve(member, c)
	}
	switch {
	case len(members) == 0:
	case len(members) == 1:
		n.SendDirect(members[0], Refresh{c, members})
	case c.CarriesItem():
		n.Broadcast(Refresh{c, members})
	default: // too small to wake all neighbours for
		n.BroadcastTimed(Refresh{c, members}, sim.InWindow)
	}
}

func (n *node) unreachable(m actors.Unreachable) {
	switch lost := m.Message.(type) {
	case Fetch:
		n.missed(m.To, lost.Lookup)
	case Borrow:
		n.missed(m.To, lost.Lookup)
	case Refresh:
		n.keep(n.withinCustody(lost.Copy))
	case Reply, Found, Lend, Miss:
		n.sendIfRouted(m.To, lost)
	case Request: // the clustering has dropped that head by now
		n.submit(lost)
	}
}
