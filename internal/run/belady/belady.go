// Package belady finds the most hits that a cache could have had, if it had known all requests in advance.
package belady

import (
	"container/heap"

	"github.com/hopcache/hopcache/sim"
)

// Requests is a sequence of requests to one cache, which starts empty.
type Requests struct {
	items []sim.Item
	// warmup is how many come first, and do not count.
	warmup int
}

// Add appends a request. Those that count must come after all that do not.
func (r *Requests) Add(item sim.Item, counts bool) {
	r.items = append(r.items, item)
	if !counts {
		r.warmup = len(r.items)
	}
}

// Hits returns the most requests that count which a cache for so many items can serve, if it takes in an
// item only when that is requested, and may decline to. It is Belady's MIN with bypass.
//
// The cache looks ahead only to the requests that count. Otherwise it would give up some of those for hits
// during the warm-up, and another policy could pass it.
func (r *Requests) Hits(capacity int) (hits int) {
	// wanted marks the requests for which the cache holds the item, and queue has them with the furthest on top.
	// Those that are past stay in the queue, below all others.
	wanted, held := make([]bool, len(r.items)), 0
	var queue furthestFirst
	for i, next := range r.nextCounted() {
		if wanted[i] {
			hits++
			held--
		}
		if next == never || wanted[next] {
			continue
		}
		wanted[next] = true
		heap.Push(&queue, next)
		held++
		if held > capacity {
			wanted[heap.Pop(&queue).(int)] = false
			held--
		}
	}
	return hits
}

const never = -1

// nextCounted returns, for each request, the place of the next one for its item that counts.
func (r *Requests) nextCounted() []int {
	next, soonest := make([]int, len(r.items)), map[sim.Item]int{}
	for i := len(r.items) - 1; i >= 0; i-- {
		place, comes := soonest[r.items[i]]
		if !comes {
			place = never
		}
		next[i] = place
		if i >= r.warmup {
			soonest[r.items[i]] = i
		}
	}
	return next
}

// furthestFirst implements heap.Interface.
type furthestFirst []int

func (q *furthestFirst) Len() int           { return len(*q) }
func (q *furthestFirst) Less(i, j int) bool { return (*q)[i] > (*q)[j] }
func (q *furthestFirst) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *furthestFirst) Push(x any)         { *q = append(*q, x.(int)) }

func (q *furthestFirst) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
