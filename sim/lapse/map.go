// Package lapse has a map whose entries may be forgotten after a time, so that a protocol's soft
// state stays bounded without a timer for each entry.
package lapse

import (
	"cmp"
	"slices"

	"github.com/hopcache/hopcache/sim"
)

// Map keeps each entry at least until its deadline. Whenever it has doubled in size it drops the
// entries that are overdue. The zero value is empty.
type Map[K cmp.Ordered, V any] struct {
	table *table[K, V] // nil until the first Put, since most of a large network's maps stay empty
}

type table[K cmp.Ordered, V any] struct {
	entries []entry[K, V] // in no order
	places  map[K]int     // nil while they are few enough to look through
	sweepAt int
}

type entry[K cmp.Ordered, V any] struct {
	value V
	key   K
	until sim.Time
}

const fewEntries = 32

// Get returns the value of key, even if it is overdue.
func (m *Map[K, V]) Get(key K) (value V, ok bool) {
	if i := m.table.find(key); i >= 0 {
		return m.table.entries[i].value, true
	}
	return value, false
}

// Live returns the value of key, unless it is overdue.
func (m *Map[K, V]) Live(key K, now sim.Time) (value V, ok bool) {
	if i := m.table.find(key); i >= 0 && now < m.table.entries[i].until {
		return m.table.entries[i].value, true
	}
	return value, false
}

// Put sets the value of key, and moves its deadline to until if that is later.
func (m *Map[K, V]) Put(key K, value V, now, until sim.Time) {
	if m.table == nil {
		m.table = &table[K, V]{}
	}
	t := m.table
	if len(t.entries) >= t.sweepAt {
		t.sweep(now)
	}
	i := t.find(key)
	if i < 0 {
		i = t.add(key)
	}
	t.entries[i] = entry[K, V]{value, key, max(until, t.entries[i].until)}
}

// Delete removes key, if it is there.
func (m *Map[K, V]) Delete(key K) {
	t := m.table
	i := t.find(key)
	if i < 0 {
		return
	}
	last := len(t.entries) - 1
	t.entries[i] = t.entries[last]
	if t.places != nil {
		t.places[t.entries[i].key] = i
		delete(t.places, key)
	}
	t.entries = slices.Delete(t.entries, last, last+1)
}

// Sweep drops the overdue entries now. A map that is left empty then takes no memory.
func (m *Map[K, V]) Sweep(now sim.Time) {
	if m.table == nil {
		return
	}
	m.table.sweep(now)
	if len(m.table.entries) == 0 {
		m.table = nil
	}
}

// Keys returns the keys that are not overdue, in order.
func (m *Map[K, V]) Keys(now sim.Time) []K {
	if m.table == nil {
		return nil
	}
	var keys []K
	for _, e := range m.table.entries {
		if now < e.until {
			keys = append(keys, e.key)
		}
	}
	slices.Sort(keys)
	return keys
}

// find returns the place of a key, or -1. The table may be nil.
func (t *table[K, V]) find(key K) int {
	if t == nil {
		return -1
	}
	if t.places != nil {
		if i, ok := t.places[key]; ok {
			return i
		}
		return -1
	}
	for i := range t.entries {
		if t.entries[i].key == key {
			return i
		}
	}
	return -1
}

// add makes a quarter more room when it must. Doubling would waste much of a large network's memory.
func (t *table[K, V]) add(key K) int {
	i := len(t.entries)
	if i == cap(t.entries) {
		t.entries = append(slices.Grow([]entry[K, V](nil), i+max(i/4, 2)), t.entries...)
	}
	t.entries = append(t.entries, entry[K, V]{key: key})
	if t.places != nil {
		t.places[key] = i
	} else {
		t.index()
	}
	return i
}

func (t *table[K, V]) sweep(now sim.Time) {
	t.entries = slices.DeleteFunc(t.entries, func(e entry[K, V]) bool { return e.until <= now })
	t.sweepAt = max(8, 2*len(t.entries))
	t.index()
}

func (t *table[K, V]) index() {
	t.places = nil
	if len(t.entries) <= fewEntries {
		return
	}
	t.places = make(map[K]int, len(t.entries))
	for i := range t.entries {
		t.places[t.entries[i].key] = i
	}
}
