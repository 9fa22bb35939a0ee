package cluster

import (
	"cmp"
	"slices"
	"sort"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/ordered"
	"github.com/hopcache/hopcache/sim/portable"
)

// Holding says that a copy of an item serves until some time.
type Holding struct {
	Item    sim.Item
	Version sim.Version
	Expires sim.Time
}

// Entry is one node's part of a Table, in order of item.
type Entry struct {
	Node     sim.NodeID
	Holdings []Holding
}

// Table says who holds which items: the members in an LCT, the neighbouring heads in a GCT.
// It is a hint. A holder may have dropped its copy since, and says so when asked.
type Table struct {
	// byNode has slices in order of item. Messages share them, so they are replaced, never changed.
	// Every reader passes over the holdings that have expired.
	byNode ordered.Map[sim.NodeID, []Holding]
	// ticked is the head's last tick. A slice that is replaced loses what had expired by then.
	ticked sim.Time
}

// Holders returns the nodes with a valid copy of an item, the one that expires last first.
func (t *Table) Holders(item sim.Item, now sim.Time) []sim.NodeID {
	var holders []sim.NodeID
	for node, holdings := range t.byNode.All() {
		if now < expiry(*holdings, item) {
			holders = append(holders, node)
		}
	}
	slices.SortStableFunc(holders, func(a, b sim.NodeID) int {
		return cmp.Compare(expiry(t.of(b), item), expiry(t.of(a), item))
	})
	return holders
}

// Set records when a node's copy expires, or with 0 that it has none. It ignores a node that is
// not in the table, which only the clustering itself adds.
func (t *Table) Set(node sim.NodeID, h Holding) {
	if holdings := t.byNode.Find(node); holdings != nil {
		*holdings = apply(*holdings, []Holding{h}, t.ticked)
	}
}

func (t *Table) of(node sim.NodeID) []Holding {
	if holdings := t.byNode.Find(node); holdings != nil {
		return *holdings
	}
	return nil
}

func (t *Table) entries(now sim.Time) []Entry {
	var entries []Entry
	for node, holdings := range t.byNode.All() {
		entries = append(entries, Entry{node, valid(*holdings, now)})
	}
	return entries
}

func (t *Table) snapshot(name string, now sim.Time) actors.Table {
	table := actors.Table{Name: name}
	for _, entry := range t.entries(now) {
		for _, h := range entry.Holdings {
			table.Rows = append(table.Rows, actors.Row{Item: h.Item, Node: entry.Node, Until: h.Expires})
		}
	}
	return table
}

// find returns the place of an item, or the place that it would have.
func find(holdings []Holding, item sim.Item) (int, bool) {
	i := sort.Search(len(holdings), func(i int) bool { return holdings[i].Item >= item })
	return i, i < len(holdings) && holdings[i].Item == item
}

func expiry(holdings []Holding, item sim.Item) sim.Time {
	if i, ok := find(holdings, item); ok {
		return holdings[i].Expires
	}
	return 0
}

func valid(holdings []Holding, now sim.Time) []Holding {
	expired := func(h Holding) bool { return h.Expires <= now }
	if !slices.ContainsFunc(holdings, expired) {
		return holdings
	}
	return slices.DeleteFunc(slices.Clone(holdings), expired)
}

// apply returns holdings with changes made, and without what has expired by now.
func apply(holdings, changes []Holding, now sim.Time) []Holding {
	changed := append(make([]Holding, 0, 64), holdings...) // on the stack
	for _, change := range changes {
		if i, ok := find(changed, change.Item); ok {
			changed[i] = change
		} else {
			changed = slices.Insert(changed, i, change)
		}
	}
	changed = slices.DeleteFunc(changed, func(h Holding) bool { return h.Expires <= now })
	return append([]Holding(nil), changed...)
}

// unite appends the newest holding of each item to all. Both lists are in order of item, and of the second
// only the valid ones count.
func unite(all, first, second []Holding, now sim.Time) []Holding {
	for _, h := range second {
		if h.Expires <= now {
			continue
		}
		for len(first) > 0 && first[0].Item < h.Item {
			all, first = append(all, first[0]), first[1:]
		}
		if len(first) > 0 && first[0].Item == h.Item {
			h, first = newer(first[0], h), first[1:]
		}
		all = append(all, h)
	}
	return append(all, first...)
}

func newer(a, b Holding) Holding {
	if a.Version > b.Version || a.Version == b.Version && a.Expires > b.Expires {
		return a
	}
	return b
}

// difference returns the changes that turn before into after.
func difference(before, after []Holding) []Holding {
	var changes []Holding
	for _, h := range before {
		if _, kept := find(after, h.Item); !kept {
			changes = append(changes, Holding{Item: h.Item})
		}
	}
	for _, h := range after {
		if i, had := find(before, h.Item); !had || before[i] != h {
			changes = append(changes, h)
		}
	}
	return changes
}

func digest(holdings []Holding, now sim.Time) uint32 {
	var sum uint64
	for _, h := range holdings {
		if now < h.Expires {
			sum += portable.Mix(portable.Mix(uint64(h.Item)<<32|uint64(h.Version)) ^ uint64(h.Expires))
		}
	}
	return uint32(sum)
}
