package core

import (
	"errors"
	"fmt"

	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// maxPageBytes bounds what one page of a list reads, since the node does nothing else meanwhile.
const maxPageBytes = 2 << 20

var errPageFull = errors.New("the page is full")

// List returns about so many of an owner's own keys, from a slot on, and the slot at which the next page begins, or 0.
func (n *Node) List(now Instant, from, limit int) (entries []wire.Entry, next int, err error) {
	n.Tick(now)
	switch {
	case n.stopped != nil:
		return nil, 0, n.stopped
	case n.owner == nil:
		return nil, 0, fmt.Errorf("%w that owns keys: node %d owns none", ErrNoNode, n.ID)
	}
	bytes := 0
	err = n.Store.Scan(slotPrefix, slotKey(sim.Item(from*wire.MaxNodes)), func(key, value string) error {
		if len(entries) >= limit || bytes >= maxPageBytes {
			next = slotNumber(key)
			return errPageFull
		}
		_, existing, err := readSlot(value)
		entries, bytes = append(entries, existing...), bytes+len(value)
		return err
	})
	if err != nil && !errors.Is(err, errPageFull) {
		return nil, 0, damaged(err)
	}
	return entries, next, nil
}

func readSlot(encoded string) (version sim.Version, existing []wire.Entry, err error) {
	s, err := wire.Unmarshal[slot](encoded)
	for _, e := range wire.Bucket(s.Bucket).Entries() {
		if e.Exists {
			existing = append(existing, e)
		}
	}
	return s.Version, existing, err
}

// Contents gathers the committed keys from a store's records, without a node. The zero value is empty.
type Contents struct {
	// ClusterID is "" until the record about the store has been added.
	ClusterID string
	Node      int
	Condemned bool
	slots     map[string]slotContents
}

type slotContents struct {
	version sim.Version
	entries []wire.Entry
}

// Add takes a record. Of several for one slot, as a damaged file may give, the newest counts.
func (c *Contents) Add(key, value string) error {
	switch {
	case key == metaKey:
		m, err := wire.Unmarshal[meta](value)
		c.ClusterID, c.Node, c.Condemned = m.ClusterID, m.Node, c.Condemned || m.Condemned
		return err
	case key[:1] != slotPrefix:
		return nil
	case c.slots == nil:
		c.slots = map[string]slotContents{}
	}
	version, entries, err := readSlot(value)
	if err == nil && version >= c.slots[key].version {
		c.slots[key] = slotContents{version, entries}
	}
	return err
}

// Entries returns the keys that exist, in no order.
func (c *Contents) Entries() (entries []wire.Entry) {
	for _, s := range c.slots {
		entries = append(entries, s.entries...)
	}
	return entries
}
