package enroute

import (
	"container/heap"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// expiries finds a cache's expired copies without looking at the others.
type expiries struct {
	// queue has the expiry of each copy, and of some that have since been replaced or evicted.
	queue byTime
	// rebuildAt is the length at which those are cleared out. It is 0 at first, because a cache
	// that has outlasted a reboot is not empty.
	rebuildAt int
}

type expiry struct {
	item sim.Item
	at   sim.Time
}

func (x *expiries) add(c consistency.Copy) { heap.Push(&x.queue, expiry{c.Item, c.Expires}) }

// drop removes the expired copies. It runs before the cache's room matters, which has the same
// effect as a timer for each copy.
func (x *expiries) drop(cache *consistency.Cache, now sim.Time) {
	if len(x.queue) >= x.rebuildAt {
		x.rebuild(cache)
	}
	for len(x.queue) > 0 && x.queue[0].at <= now {
		if c, held := cache.Peek(heap.Pop(&x.queue).(expiry).item); held && !c.ValidAt(now) {
			cache.Remove(c.Item)
		}
	}
}

func (x *expiries) rebuild(cache *consistency.Cache) {
	x.queue = x.queue[:0]
	for c := range cache.All() {
		x.queue = append(x.queue, expiry{c.Item, c.Expires})
	}
	heap.Init(&x.queue)
	x.rebuildAt = max(8, 2*len(x.queue))
}

// byTime implements heap.Interface.
type byTime []expiry

func (q *byTime) Len() int           { return len(*q) }
func (q *byTime) Less(i, j int) bool { return (*q)[i].at < (*q)[j].at }
func (q *byTime) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *byTime) Push(x any)         { *q = append(*q, x.(expiry)) }

func (q *byTime) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
