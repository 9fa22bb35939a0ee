// Package extension holds what a program has registered through package extend. hopcache itself
// registers nothing.
package extension

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// Kind is what an extension is. A key with the tag extend:"KIND" takes the names of that kind.
type Kind string

// The kinds.
const (
	Admission Kind = "admission"
	Election  Kind = "election"
	Eviction  Kind = "eviction"
	Lifetime  Kind = "lifetime"
	Movement  Kind = "movement"
	Observer  Kind = "observer"
)

// Key returns the scenario key that chooses an extension of this kind. None chooses an observer.
func (k Kind) Key() string {
	return map[Kind]string{
		Admission: "cache.admission", Election: "cluster.election", Eviction: "cache.policy", Lifetime: "appc.lifetime", Movement: "mobility.model",
	}[k]
}

// Extension is one registration.
type Extension struct {
	Kind          Kind
	Name, Summary string
	// Value has the type that package extend takes for the kind. Its keys are found by reflection.
	Value any
}

// ID is different for each extension.
func (e Extension) ID() string { return string(e.Kind) + " " + e.Name }

var registry struct {
	sync.Mutex
	all []Extension // in order of ID, so that the order of registration decides nothing
}

// Add registers an extension, unless its name is taken.
func Add(e Extension) error {
	registry.Lock()
	defer registry.Unlock()
	i, taken := slices.BinarySearchFunc(registry.all, e.ID(), func(other Extension, id string) int {
		return strings.Compare(other.ID(), id)
	})
	if taken {
		return fmt.Errorf("another %s has this name", e.Kind)
	}
	registry.all = slices.Insert(registry.all, i, e)
	return nil
}

// All returns what has been registered so far.
func All() []Extension {
	registry.Lock()
	defer registry.Unlock()
	return slices.Clone(registry.all)
}
