package core

import (
	"maps"
	"slices"
	"strings"
)

// Memory is a Store that lasts as long as its process.
type Memory map[string]string

// Get implements Store.
func (m Memory) Get(key string) (string, error) { return m[key], nil }

// Scan implements Store.
func (m Memory) Scan(prefix, from string, visit func(key, value string) error) error {
	for _, key := range slices.Sorted(maps.Keys(m)) {
		if !strings.HasPrefix(key, prefix) || key < from {
			continue
		}
		if err := visit(key, m[key]); err != nil {
			return err
		}
	}
	return nil
}

// Apply implements Store.
func (m Memory) Apply(edits []Edit) error {
	for _, e := range edits {
		m[e.Key] = e.Value
		if e.Value == "" {
			delete(m, e.Key)
		}
	}
	return nil
}
