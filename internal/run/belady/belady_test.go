package belady_test

import (
	"math/bits"
	"testing"

	"pgregory.net/rapid"

	"github.com/hopcache/hopcache/internal/run/belady"
	"github.com/hopcache/hopcache/sim"
)

// best tries every choice that any policy could make. held is a set of items.
func best(items []int, warmup, capacity int, held uint) (most int) {
	if len(items) == 0 {
		return 0
	}
	rest := func(held uint) int { return best(items[1:], warmup-1, capacity, held) }
	item := uint(1) << items[0]
	switch {
	case held&item != 0 && warmup <= 0:
		return 1 + rest(held)
	case held&item != 0 || bits.OnesCount(held) < capacity:
		return rest(held | item)
	}
	most = rest(held)
	for victim := uint(1); victim <= held; victim <<= 1 {
		if held&victim != 0 {
			most = max(most, rest(held&^victim|item))
		}
	}
	return most
}

func TestHitsAreTheMostOfAnyPolicy(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		items := rapid.SliceOfN(rapid.IntRange(0, 4), 8, 14).Draw(t, "items")
		warmup, capacity := rapid.IntRange(0, 8).Draw(t, "warmup"), rapid.IntRange(0, 3).Draw(t, "capacity")
		var requests belady.Requests
		for i, item := range items {
			requests.Add(sim.Item(item), i >= warmup)
		}
		if got, want := requests.Hits(capacity), best(items, warmup, capacity, 0); got != want {
			t.Errorf("%d hits, want %d", got, want)
		}
	})
}

func TestAHitInTheWarmupIsWorthNothing(t *testing.T) {
	var requests belady.Requests
	for i, item := range []sim.Item{0, 1, 0, 1} {
		requests.Add(item, i == 3)
	}
	if hits := requests.Hits(1); hits != 1 {
		t.Errorf("%d hits, want the one of a cache that keeps item 1", hits)
	}
}
