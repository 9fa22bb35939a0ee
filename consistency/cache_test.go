package consistency_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

func version(v sim.Version, expires sim.Time) consistency.Copy {
	return consistency.Copy{Item: 1, Version: v, Bytes: 10, Expires: expires}
}

func TestCopyServesUntilJustBeforeItsExpiry(t *testing.T) {
	cache := consistency.NewCache(100, consistency.LRU)
	cache.Put(version(0, 50))
	if _, ok := cache.Serve(1, 49); !ok {
		t.Error("not served at 49")
	}
	if _, ok := cache.Serve(1, 50); ok || cache.Version(1) != 0 {
		t.Error("served at 50, or no longer kept for renewal")
	}
}

func TestPut(t *testing.T) {
	held, nothing := version(5, 50), consistency.Copy{}
	for name, test := range map[string]struct{ put, want consistency.Copy }{
		"newer version replaces, even with a nearer expiry": {version(6, 20), version(6, 20)},
		"older version is refused":                          {version(4, 90), held},
		"same version keeps the later expiry":               {version(5, 20), held},
		"bare copy renews":                                  {version(5, 90).For(5), version(5, 90)},
		"bare copy of a newer version drops the old":        {version(6, 90).For(6), nothing},
		"newer version that is too large drops the old":     {consistency.Copy{Item: 1, Version: 6, Bytes: 101}, nothing},
	} {
		cache := consistency.NewCache(100, consistency.LRU)
		cache.Put(held)
		cache.Put(test.put)
		if got, _ := cache.Peek(1); got != test.want {
			t.Errorf("%s: holds %+v, want %+v", name, got, test.want)
		}
	}
}

func TestInvalidationOutlastsOthersAndRefusesLateCopies(t *testing.T) {
	cache := consistency.NewCache(100, consistency.LRU)
	cache.Put(version(3, 1000))
	cache.Invalidate(1, 3, 0, 1000)
	cache.Invalidate(1, 2, 0, 1) // a late one takes nothing back
	for i := range 500 {
		cache.Invalidate(sim.Item(i+2), 0, sim.Time(i), sim.Time(i+1))
	}
	if cache.Used() != 0 || cache.Put(version(3, 1000)) {
		t.Error("the invalidated version is back")
	}
	if !cache.Put(version(4, 1000)) {
		t.Error("the next version is refused")
	}
}

func TestCacheStaysWithinItsSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const size = 100
		policy := rapid.SampledFrom([]consistency.Policy{consistency.LRU, consistency.LFU, consistency.FIFO, consistency.SIEVE})
		cache, item := consistency.NewCache(size, policy.Draw(t, "policy")), rapid.Int32Range(0, 12)
		t.Repeat(map[string]func(*rapid.T){
			"put": func(t *rapid.T) {
				cache.Put(consistency.Copy{
					Item: sim.Item(item.Draw(t, "item")), Version: sim.Version(item.Draw(t, "version")),
					Bytes: rapid.IntRange(0, size+10).Draw(t, "bytes"), Expires: 1,
				})
			},
			"serve":  func(t *rapid.T) { cache.Serve(sim.Item(item.Draw(t, "item")), 0) },
			"remove": func(t *rapid.T) { cache.Remove(sim.Item(item.Draw(t, "item"))) },
			"": func(t *rapid.T) {
				sum := 0
				for c := range cache.All() {
					sum += c.Bytes
				}
				if sum != cache.Used() || sum > size {
					t.Fatalf("holds %d bytes, reports %d, may hold %d", sum, cache.Used(), size)
				}
			},
		})
	})
}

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

func TestRenewKeepsTheLaterGrantInEitherOrder(t *testing.T) {
	early := consistency.Copy{Item: 1, Bytes: 10, Granted: 1, Expires: sim.Never}
	late := consistency.Copy{Item: 1, Bytes: 10, Granted: 2, Expires: 2}
	for _, order := range [][]consistency.Copy{{early, late}, {late, early}} {
		cache := consistency.NewCache(100, consistency.LRU)
		cache.Renew(order[0])
		cache.Renew(order[1])
		if got, _ := cache.Peek(1); got != late {
			t.Errorf("after %+v it holds %+v", order, got)
		}
	}
}

func TestBareCopyShutsOutOlderVersionsWhileTheyCanBeValid(t *testing.T) {
	cache := consistency.NewCache(100, consistency.LRU)
	cache.Put(version(5, 1000))
	cache.Put(consistency.Copy{Item: 1, Version: 6, Granted: 10, Expires: 10})
	for i := range 500 {
		cache.Invalidate(sim.Item(i+2), 0, sim.Time(i), sim.Time(i+1))
	}
	if cache.Put(version(5, 1000)) {
		t.Error("version 5 is back")
	}
	if !cache.Put(version(6, 1000)) {
		t.Error("the data of version 6 is refused")
	}
}

// The sizes lie on both sides of the one at which a cache changes how it finds its copies.
func TestCacheOfAnySizeListsWhatItHoldsInOrder(t *testing.T) {
	for _, count := range []sim.Item{128, 129, 300} {
		cache := consistency.NewCache(10_000, consistency.LRU)
		for item := count; item > 0; item-- {
			cache.Put(consistency.Copy{Item: item, Bytes: 10, Expires: 50})
		}
		var got, want []sim.Item
		for item := sim.Item(1); item <= count; item++ {
			if item%2 == 0 {
				cache.Remove(item)
			} else {
				want = append(want, item)
			}
		}
		for _, held := range cache.Valid(0) {
			got = append(got, held.Item)
		}
		if !slices.Equal(got, want) {
			t.Errorf("of %d items it lists %v, want the odd ones", count, got)
		}
	}
}
