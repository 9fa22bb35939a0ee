package engine

import (
	"maps"
	"slices"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/sim"
)

// store is the sources' stable storage.
type store struct {
	world *World
	// versions has only the items that have been updated. It holds no pointer, so millions cost the collector nothing.
	versions map[sim.Item]sim.Version
	// waiting has when each uncommitted update was requested.
	waiting map[sim.Item][]sim.Time
	// uncommitted counts the waiting updates that were requested after the warm-up.
	uncommitted int
}

// Update makes a source's user change an item.
func (w *World) Update(item sim.Item) {
	source := w.setup.SourceOf(item)
	w.store.waiting[item] = append(w.store.waiting[item], w.Clock.Now())
	if w.Clock.Now() >= sim.Time(w.plan.Warmup) {
		w.store.uncommitted++
	}
	w.emit(event.Event{Kind: event.Update, Node: source, Item: item})
	w.tell(source, consistency.Update{Item: item})
}

// Version returns an item's committed version.
func (w *World) Version(item sim.Item) sim.Version { return w.store.versions[item] }

func (s *store) Current(item sim.Item) (sim.Version, int) {
	return s.world.Version(item), s.world.plan.ItemSize(item)
}

func (s *store) Commit(item sim.Item) {
	w := s.world
	for _, requested := range s.waiting[item] {
		version := s.versions[item] + 1
		s.versions[item] = version
		if requested >= sim.Time(w.plan.Warmup) {
			s.uncommitted--
		}
		w.commits.Commit(item, w.Clock.Now())
		w.emit(event.Event{Kind: event.Commit, Node: w.setup.SourceOf(item), Item: item, Version: version, Since: requested})
	}
	delete(s.waiting, item)
}

// redeliver tells a source that has restarted of the items whose updates still wait.
func (s *store) redeliver(source sim.NodeID) {
	for _, item := range slices.Sorted(maps.Keys(s.waiting)) {
		if len(s.waiting[item]) > 0 && s.world.setup.SourceOf(item) == source {
			s.world.tell(source, consistency.Update{Item: item})
		}
	}
}
