package enroute

import (
	"slices"
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

func TestExpiriesDropExactlyTheExpiredCopiesAndStayFew(t *testing.T) {
	const room = 10
	cache, rand := consistency.NewCache(room, consistency.LRU), sim.NewRand(1, "test", 0)
	cache.Put(consistency.Copy{Item: 99, Bytes: 1, Expires: 2}) // from before a reboot
	var x expiries
	for now := range sim.Time(2000) {
		want := cache.Valid(now)
		x.drop(cache, now)
		if got := cache.Valid(0); !slices.Equal(got, want) {
			t.Fatalf("at %d the cache holds %v, want %v", now, got, want)
		}
		if len(x.queue) > 2*room {
			t.Fatalf("%d expiries are queued for %d copies", len(x.queue), room)
		}
		lifetime := sim.Time(1) << rand.IntN(12)
		c := consistency.Copy{Item: sim.Item(rand.IntN(2 * room)), Version: sim.Version(now), Bytes: 1, Expires: now + lifetime}
		cache.Put(c)
		x.add(c)
	}
}
