package appc

import (
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// maxMisses is the number of wrong table entries after which a lookup turns to the source.
const maxMisses = 2

// request begins a lookup. Every other retry skips the peers, in case they are what fails.
func (n *node) request(asker sim.NodeID, m Request) {
	l := Lookup{Item: m.Item, Has: m.Has, Asker: asker, Home: n.ID()}
	if n.params.HeadsKeep && n.Cache.Version(m.Item) != m.Has && !n.holds(m.Item) {
		l.Has = sim.NoVersion // the head needs the data too
	}
	if m.Attempt == 0 {
		n.countAccess(m.Item)
	} else if m.Attempt%2 == 1 {
		l.Misses = maxMisses
	}
	n.begin(l)
}

// begin is a lookup's first search at this head. The cache has already seen the head's own query miss.
func (n *node) begin(l Lookup) {
	if l.Asker != n.ID() && !n.holds(l.Item) {
		n.Cache.Miss(l.Item)
	}
	n.search(l)
}

// search tries the head's own cache, the LCT, the GCT and the source. For another cluster it
// tries only the first two.
func (n *node) search(l Lookup) {
	if n.holds(l.Item) {
		c, _ := n.Cache.Serve(l.Item, n.Now())
		n.found(Found{c.For(l.Has), n.Now(), l})
		return
	}
	switch {
	case l.Misses < maxMisses && n.askMember(l):
	case l.Home != n.ID():
		n.answerHead(l.Home, Miss{l})
	case l.Misses < maxMisses && n.askNeighbour(l):
	default:
		n.askSource(l.Item, l.Asker, Pull{l.Item, l.Has, l.Asker, n.queryInterval(l.Item)})
	}
}

func (n *node) askMember(l Lookup) bool {
	for _, member := range n.cluster.LCT.Holders(l.Item, n.Now()) {
		if member != l.Asker {
			n.SendDirect(member, Fetch{l})
			return true
		}
	}
	return false
}

func (n *node) askNeighbour(l Lookup) bool {
	for _, head := range n.cluster.GCT.Holders(l.Item, n.Now()) {
		if n.cluster.SendToHead(head, Borrow{l}) {
			return true
		}
	}
	return false
}

func (n *node) missed(holder sim.NodeID, l Lookup) {
	n.cluster.LCT.Set(holder, cluster.Holding{Item: l.Item})
	n.cluster.GCT.Set(holder, cluster.Holding{Item: l.Item})
	l.Misses++
	n.search(l)
}

// found passes a copy from this cluster on to whoever asked.
func (n *node) found(m Found) {
	if m.For.Home == n.ID() {
		n.reply(m.For.Asker, Reply{m.Copy, m.AsOf, consistency.FromPeer})
		return
	}
	m.Copy = n.withinCustody(m.Copy)
	n.lent.Record(m.For.Home, m.Copy)
	n.answerHead(m.For.Home, Lend(m))
}

func (n *node) answerHead(head sim.NodeID, message sim.Message) {
	if !n.cluster.SendToHead(head, message) {
		n.sendIfRouted(head, message)
	}
}

func (n *node) borrowed(m Lend) {
	n.takeCustody(m.Copy)
	n.retain(m.Copy)
	n.reply(m.For.Asker, Reply{m.Copy, m.AsOf, consistency.FromPeer})
}

func (n *node) granted(m Grant) {
	n.takeCustody(m.Copy)
	if !m.ValidAt(m.Granted) { // an update is under way, and the source will push its result
		n.owe(m.Item, m.Asker)
	}
	n.retain(m.Copy)
	n.reply(m.Asker, Reply{m.Copy, m.Granted, consistency.FromSource})
}

// retain keeps a copy that the head passes on, under heads_keep. Like any that it gives out, the copy
// lives no longer than its custody.
func (n *node) retain(c consistency.Copy) {
	if !n.params.HeadsKeep || !n.cluster.IsHead() {
		return
	}
	c = n.withinCustody(c)
	if c.ValidAt(n.Now()) {
		n.kept.Delete(c.Item)
		n.storeAs(c, consistency.Forwarded)
		n.serveQueued(c.Item)
	}
}

// serveQueued answers, from the head's own cache, the lookups that still wait for their turn to ask the source.
func (n *node) serveQueued(item sim.Item) {
	c, ok := n.Cache.Peek(item)
	if !ok || !c.ValidAt(n.Now()) {
		return
	}
	for _, pull := range n.cancelPulls(item) {
		n.reply(pull.Asker, Reply{c.For(pull.Has), n.Now(), consistency.FromPeer})
	}
}

func (n *node) reply(asker sim.NodeID, m Reply) {
	if m.Copy = n.serve(asker, m.Copy); asker == n.ID() {
		n.accept(m)
	} else {
		n.SendDirect(asker, m)
	}
}
