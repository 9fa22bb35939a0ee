package consistency

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/internal/hook"
	"github.com/hopcache/hopcache/sim"
)

func init() {
	hook.NewNode = func(ctx *actors.Context, setup *Setup, cache *Cache, user func(Query, sim.Version, Origin)) *Node {
		return &Node{Context: ctx, Setup: setup, Cache: cache, user: user}
	}
	hook.NewSource = func(ctx *actors.Context, setup *Setup, store hook.Store) *Source {
		return &Source{Context: ctx, Setup: setup, store: store}
	}
}
