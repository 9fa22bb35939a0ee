// Package hook lends the engine what package consistency does not export. Importing consistency
// sets the variables. Their types mention that package, which imports this one, so the engine
// asserts them.
package hook

import "github.com/hopcache/hopcache/sim"

// The constructors of consistency.Node and consistency.Source.
var (
	NewNode   any
	NewSource any
)

// Store holds the master copies. It survives a crash of the source.
type Store interface {
	// Current returns an item's version and its size in bytes.
	Current(sim.Item) (sim.Version, int)
	// Commit applies the updates of an item that wait, each as a version of its own.
	Commit(sim.Item)
}
