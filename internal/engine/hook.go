package engine

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/hook"
	"github.com/hopcache/hopcache/sim"
)

// user takes the answers of a node.
type user = func(consistency.Query, sim.Version, consistency.Origin)

var (
	newNode   = hook.NewNode.(func(*actors.Context, *consistency.Setup, *consistency.Cache, user) *consistency.Node)
	newSource = hook.NewSource.(func(*actors.Context, *consistency.Setup, hook.Store) *consistency.Source)
)
