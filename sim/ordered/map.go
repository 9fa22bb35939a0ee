// Package ordered has a small map that iterates in key order, so that walking it cannot make a run
// depend on the order of Go's maps.
package ordered

import (
	"cmp"
	"iter"
	"slices"
)

// Map suits tables of up to some thousand keys: insertion takes linear time. The zero value is
// empty. Pointers to values, and iterations, last only until a key is added or deleted.
type Map[K cmp.Ordered, V any] struct {
	keys   []K
	values []V
}

// Len returns the number of keys.
func (m *Map[K, V]) Len() int { return len(m.keys) }

// search is slices.BinarySearch without the branches, which a processor cannot predict.
func (m *Map[K, V]) search(key K) (int, bool) {
	keys, low := m.keys, 0
	if len(keys) == 0 {
		return 0, false
	}
	for n := len(keys); n > 1; n -= n / 2 {
		low += n / 2 & -one(keys[low+n/2] <= key)
	}
	return low + one(keys[low] < key), keys[low] == key
}

func one(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

// Find returns the value of key, or nil.
func (m *Map[K, V]) Find(key K) *V {
	if i, ok := m.search(key); ok {
		return &m.values[i]
	}
	return nil
}

// At returns the value of key, which it first adds with the zero value if it is missing.
func (m *Map[K, V]) At(key K) *V {
	i, ok := m.search(key)
	if !ok {
		if len(m.keys) == cap(m.keys) {
			m.refit()
		}
		var zero V
		m.keys, m.values = slices.Insert(m.keys, i, key), slices.Insert(m.values, i, zero)
	}
	return &m.values[i]
}

// Delete removes key, if it is there.
func (m *Map[K, V]) Delete(key K) {
	if i, ok := m.search(key); ok {
		m.keys, m.values = slices.Delete(m.keys, i, i+1), slices.Delete(m.values, i, i+1)
	}
}

// DeleteFunc removes the entries for which gone returns true.
func (m *Map[K, V]) DeleteFunc(gone func(K, *V) bool) {
	kept := 0
	for i, key := range m.keys {
		if !gone(key, &m.values[i]) {
			m.keys[kept], m.values[kept] = key, m.values[i]
			kept++
		}
	}
	clear(m.values[kept:])
	m.keys, m.values = m.keys[:kept], m.values[:kept]
}

// Trim gives back the room of a table that has shrunk by much.
func (m *Map[K, V]) Trim() {
	if len(m.keys) == 0 {
		*m = Map[K, V]{}
	} else if cap(m.keys) > len(m.keys)*11/8+4 {
		m.refit()
	}
}

// refit leaves room for an eighth more. Doubling would waste much of a large network's memory.
func (m *Map[K, V]) refit() {
	room := len(m.keys) + max(len(m.keys)/8, 2)
	m.values = append(slices.Grow([]V(nil), room), m.values...) // with all that the allocator rounds up to
	m.keys = append(make([]K, 0, cap(m.values)), m.keys...)
}

// All yields the entries in key order.
func (m *Map[K, V]) All() iter.Seq2[K, *V] {
	return func(yield func(K, *V) bool) {
		for i, key := range m.keys {
			if !yield(key, &m.values[i]) {
				return
			}
		}
	}
}

// Keys returns a copy of the keys, in order.
func (m *Map[K, V]) Keys() []K { return slices.Clone(m.keys) }
