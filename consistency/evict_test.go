package consistency_test

import (
	"slices"
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

func TestMakeRoomEvictsByThePolicyAndOnlyForWhatCanFit(t *testing.T) {
	for bytes, want := range map[int][]sim.Item{5: nil, 6: {1}, 16: {1, 2}, 35: {1, 2, 0}, 36: nil} {
		cache := consistency.NewCache(35, consistency.LRU)
		for item := range sim.Item(3) {
			cache.Put(consistency.Copy{Item: item, Bytes: 10, Expires: sim.Never})
		}
		cache.Serve(0, 0)
		if got := cache.MakeRoom(bytes); !slices.Equal(got, want) || cache.Used() != 10*(3-len(want)) {
			t.Errorf("for %d bytes it evicted %v and holds %d, want %v", bytes, got, cache.Used(), want)
		}
	}
}
