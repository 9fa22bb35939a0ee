// Distance adds an eviction policy that keeps the copies which save the most hops: those that are far from
// their source, and that the node and its neighbours often look for. Try:
//
//	go run ./examples/distance run --set scheme=cachedata --set cache.size=2kB --set cache.policy=saving
package main

import (
	"time"

	"github.com/hopcache/hopcache/cli"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/extend"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

func init() {
	extend.Eviction("saving", "Evicts the copy that saves the fewest hops a second", saving{Window: time.Minute})
}

func main() { cli.Main() }

type saving struct {
	Window time.Duration `key:"window" min:"1ms" max:"24h" help:"Time over which lookups are averaged"`
}

func (s saving) Evictor(room consistency.Room) consistency.Evictor {
	e := &saver{window: s.Window, room: room}
	e.Evictor = consistency.EvictLowest(e.hopsSaved).Evictor(room)
	return e
}

// saver is the state for one cache.
type saver struct {
	consistency.Evictor
	window time.Duration
	room   consistency.Room
	demand lapse.Map[sim.Item, consistency.Rate]
}

// Lookup makes it a consistency.LookupWatcher, which hears of misses too.
func (s *saver) Lookup(item sim.Item, _ bool) {
	now := s.room.Now()
	rate, _ := s.demand.Get(item)
	s.demand.Put(item, rate.Add(now, s.window), now, now.Add(5*s.window))
}

func (s *saver) hopsSaved(c consistency.Usage, now sim.Time) float64 {
	hops, known := s.room.SourceHops(c.Item)
	if !known {
		hops = c.Hops // as far as the copy came
	}
	rate, _ := s.demand.Get(c.Item)
	return float64(hops) * rate.PerSecond(now, s.window)
}
