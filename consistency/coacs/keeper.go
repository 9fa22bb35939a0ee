package coacs

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/ordered"
)

// keeper is a node's part as a caching node, the papers' CN.
type keeper struct {
	*node
	upkeep   upkeep
	holdings ordered.Map[sim.Item, *holding]
	waiting  []Request
	// unchecked is the directories that have yet to answer this round's Check.
	unchecked []sim.NodeID
	roundEnd  *actors.Timer
	// needed is when a request last came, or an item was claimed. No check is due before restUntil.
	needed, restUntil sim.Time
	// skipped is set while the last check that was due has been left out.
	skipped bool
}

type holding struct {
	directory sim.NodeID // Nobody until one has listed it; the copy does not serve before that
	changed   sim.Time
	replica   bool
	claim     *actors.Timer // runs while a Claim is under way
}

func newKeeper(n *node, newUpkeep func(*keeper) upkeep) *keeper {
	k := &keeper{node: n}
	k.upkeep = newUpkeep(k)
	k.roundEnd = n.NewTimer(k.upkeep.checked)
	n.Every(n.params.Check, func() {
		k.skipped = n.Now() < k.restUntil
		if !k.skipped {
			k.check()
		}
	})
	return k
}

func (k *keeper) receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case Fetch:
		k.fetch(e.From, m)
	case Listed:
		if !k.confirm(m.Item, e.From) {
			k.Send(e.From, Delete{Item: m.Item})
		}
	case Checked:
		k.checked(e.From, m)
	case actors.Reconnected:
		k.upkeep.receive(e)
		k.check()
	default:
		k.upkeep.receive(e)
	}
}

func (k *keeper) holding(item sim.Item) *holding {
	if h := k.holdings.Find(item); h != nil {
		return *h
	}
	return nil
}

func (k *keeper) holds(item sim.Item) bool {
	h := k.holding(item)
	return h != nil && h.directory != sim.Nobody && k.Cache.Version(item) != sim.NoVersion
}

// held returns the items that the node serves.
func (k *keeper) held() []sim.Item {
	return slices.DeleteFunc(k.holdings.Keys(), func(item sim.Item) bool { return !k.holds(item) })
}

// adopt stores a copy, and asks the directories to list it.
func (k *keeper) adopt(e Edition, replica bool) {
	if k.Cache.Version(e.Item) == sim.NoVersion {
		k.forget(e.Item)
		*k.holdings.At(e.Item) = &holding{directory: sim.Nobody, replica: replica, claim: k.NewTimer(func() { k.forget(e.Item) })}
	}
	if k.store(e) {
		k.claim(e.Item)
	}
}

// store puts in a copy of an item that has a holding, and gives up those that the cache evicts.
func (k *keeper) store(e Edition) bool {
	kept, gone := k.Cache.Store(e.Copy, consistency.Asked)
	if kept {
		k.holding(e.Item).changed = e.Changed
	} else if k.Cache.Version(e.Item) == sim.NoVersion { // it is too large, or not admitted
		gone = append(gone, e.Item)
	}
	slices.Sort(gone)
	for _, item := range gone {
		k.giveUp(item, Demand{})
	}
	return k.holding(e.Item) != nil
}

// refresh replaces a copy with a newer one, counts how late that is, and reports whether it did.
func (k *keeper) refresh(e Edition) bool {
	if !k.holds(e.Item) || e.Version <= k.Cache.Version(e.Item) || !k.store(e) {
		return false
	}
	k.Count("copy_updates")
	for _, limit := range []time.Duration{10 * time.Millisecond, 100 * time.Millisecond, time.Second, 10 * time.Second} {
		if e.Changed > 0 && k.Now().Sub(e.Changed) <= limit {
			k.Count("copy_updates_within_" + limit.String())
		}
	}
	return true
}

// claim gets no answer if another node has the item, and the copy then goes when the time is up.
func (k *keeper) claim(item sim.Item) {
	h := k.holding(item)
	nearest, known := k.roster.nearest(nil)
	switch {
	case h.claim.Pending():
	case known:
		k.wake()
		h.claim.Reset(k.params.Patience)
		k.Send(nearest, Claim{Item: item, Trail: []sim.NodeID{k.ID()}, Here: h.replica})
	case h.directory == sim.Nobody:
		k.forget(item)
	}
}

// rehome claims again the items whose directory has gone.
func (k *keeper) rehome() {
	for _, item := range k.held() {
		if !k.roster.has(k.holding(item).directory) && k.Online() {
			k.claim(item)
		}
	}
}

// confirm notes that a directory lists this node for an item, and reports whether that is right.
func (k *keeper) confirm(item sim.Item, directory sim.NodeID) bool {
	h := k.holding(item)
	c, cached := k.Cache.Peek(item)
	if h == nil || !cached {
		k.forget(item)
		return false
	}
	if h.claim.Pending() {
		first := h.directory == sim.Nobody
		h.claim.Stop()
		if h.directory = directory; first {
			k.upkeep.listed(Edition{c, h.changed})
		}
	}
	return h.directory == directory
}

func (k *keeper) giveUp(item sim.Item, why Demand) {
	if directory := k.holding(item).directory; k.roster.has(directory) {
		k.Send(directory, Delete{item, why})
	}
	k.forget(item)
}

func (k *keeper) forget(item sim.Item) {
	if h := k.holding(item); h != nil {
		h.claim.Stop()
		k.holdings.Delete(item)
		k.Cache.Remove(item)
		k.upkeep.dropped(item)
	}
}

// check asks each directory whether it still lists this node. A node out of range cannot tell that
// it was away, so this is done from time to time as well as on a return.
func (k *keeper) check() {
	if !k.Online() {
		return
	}
	k.unchecked, k.restUntil = nil, k.Now().Add(k.idle()/2)
	for directory, items := range groups(k.held(), func(item sim.Item) sim.NodeID { return k.holding(item).directory }) {
		if k.roster.has(directory) {
			k.unchecked = append(k.unchecked, directory)
			k.Send(directory, Check{items, k.idle()})
		}
	}
	k.roundEnd.Reset(k.params.Patience)
	if len(k.unchecked) == 0 {
		k.roundEnd.Reset(0)
	}
}

func (k *keeper) wake() { k.needed, k.restUntil = k.Now(), 0 }

// idle is how long the node has not been needed, or 0 while that is less than a record lasts. It then
// checks ever more seldom, so that copies which nobody reads stay cached, and cost next to nothing.
func (k *keeper) idle() time.Duration {
	idle := k.Now().Sub(k.needed)
	if idle < k.params.memory(0) {
		return 0
	}
	return idle
}

func (k *keeper) checked(directory sim.NodeID, m Checked) {
	for _, item := range m.Taken {
		if h := k.holding(item); h != nil && h.directory == directory {
			k.forget(item)
		}
	}
	k.release()
	k.unchecked = slices.DeleteFunc(k.unchecked, func(id sim.NodeID) bool { return id == directory })
	if len(k.unchecked) == 0 && k.roundEnd.Pending() {
		k.roundEnd.Reset(0)
	}
}

func (k *keeper) table() actors.Table {
	table := actors.Table{Name: "listed at"}
	for _, item := range k.held() {
		table.Rows = append(table.Rows, actors.Row{Item: item, Node: k.holding(item).directory, Until: sim.Never})
	}
	return table
}
