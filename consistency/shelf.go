package consistency

import (
	"cmp"
	"maps"
	"slices"

	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/ordered"
)

// shelf finds a cache's copies by item. Most caches hold a few, for which a sorted list is smaller
// and quicker than a map.
type shelf struct {
	few  ordered.Map[sim.Item, *Held]
	many map[sim.Item]*Held // in place of few, once that has overflowed
}

const fewCopies = 128

// find returns an item's copy, or nil.
func (s *shelf) find(item sim.Item) *Held {
	if s.many != nil {
		return s.many[item]
	}
	if held := s.few.Find(item); held != nil {
		return *held
	}
	return nil
}

func (s *shelf) add(held *Held) {
	if s.few.Len() == fewCopies {
		s.many = make(map[sim.Item]*Held, 2*fewCopies)
		for item, held := range s.few.All() {
			s.many[item] = *held
		}
		s.few = ordered.Map[sim.Item, *Held]{}
	}
	if s.many != nil {
		s.many[held.Item] = held
	} else {
		*s.few.At(held.Item) = held
	}
}

func (s *shelf) remove(item sim.Item) {
	s.few.Delete(item)
	delete(s.many, item)
}

// all yields the copies in order of item.
func (s *shelf) all(yield func(*Held) bool) {
	for _, held := range s.few.All() {
		if !yield(*held) {
			return
		}
	}
	if s.many == nil {
		return
	}
	for _, held := range slices.SortedFunc(maps.Values(s.many), func(a, b *Held) int { return cmp.Compare(a.Item, b.Item) }) {
		if !yield(held) {
			return
		}
	}
}
