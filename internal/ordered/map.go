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

// Find returns the value of key, or nil.
func (m *Map[K, V]) Find(key K) *V {
	if i, ok := slices.BinarySearch(m.keys, key); ok {
		return &m.values[i]
	}
	return nil
}

// At returns the value of key, which it first adds with the zero value if it is missing.
func (m *Map[K, V]) At(key K) *V {
	i, ok := slices.BinarySearch(m.keys, key)
	if !ok {
		var zero V
		m.keys, m.values = slices.Insert(m.keys, i, key), slices.Insert(m.values, i, zero)
	}
	return &m.values[i]
}

// Delete removes key, if it is there.
func (m *Map[K, V]) Delete(key K) {
	if i, ok := slices.BinarySearch(m.keys, key); ok {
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
