package consistency

import (
	"fmt"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// Update is a source's user changing an item. The change takes effect when the scheme calls
// Source.Commit. After a crash, the source receives the updates that still wait once more.
type Update struct {
	actors.Local
	Item sim.Item
}

// Store holds the master copies. It survives a crash of the source.
type Store interface {
	// Current returns an item's version and its size in bytes.
	Current(sim.Item) (sim.Version, int)
	// Commit applies the updates of an item that wait, each as a version of its own.
	Commit(sim.Item)
}

// DataStore is a Store that has the items' bytes, as that of a live node has.
type DataStore interface {
	Store
	// Data returns the bytes of an item's committed version.
	Data(sim.Item) *string
}

// Source is a device that owns items, as its scheme sees it.
type Source struct {
	*actors.Context
	*Setup

	store Store
}

// NewSource returns a source over a store. The simulator calls it; a scheme does not.
func NewSource(ctx *actors.Context, setup *Setup, store Store) *Source {
	return &Source{Context: ctx, Setup: setup, store: store}
}

// Version returns the committed version of one of the source's own items.
func (s *Source) Version(item sim.Item) sim.Version { return s.Copy(item, 0).Version }

// Copy returns the committed version of one of the source's own items, valid for lifetime.
func (s *Source) Copy(item sim.Item, lifetime time.Duration) Copy {
	s.mustOwn(item)
	version, bytes := s.store.Current(item)
	c := Copy{Item: item, Version: version, Bytes: bytes, Granted: s.Now(), Expires: s.Now().Add(lifetime)}
	if store, ok := s.store.(DataStore); ok {
		c.Data = store.Data(item)
	}
	return c
}

// Commit applies all updates of an item that wait. From now on, older versions are stale.
func (s *Source) Commit(item sim.Item) {
	s.mustOwn(item)
	s.store.Commit(item)
}

func (s *Source) mustOwn(item sim.Item) {
	if item < 0 || int(item) >= s.Items || s.SourceOf(item) != s.ID() {
		panic(fmt.Sprintf("item %d does not belong to source %d", item, s.ID()))
	}
}
