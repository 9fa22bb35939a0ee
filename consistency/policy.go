package consistency

import (
	"container/heap"
	"fmt"
)

// Policy chooses the copy that a full cache evicts. A use is a copy serving a query, the node's
// own or a peer's. Renewing or updating a copy is not a use.
type Policy string

// The policies.
const (
	// LRU evicts the copy that was used or added longest ago.
	LRU Policy = "lru"
	// LFU evicts the copy with the fewest uses since it was added, and among those as LRU does.
	LFU Policy = "lfu"
	// FIFO evicts the copy that was added first.
	FIFO Policy = "fifo"
	// SIEVE sweeps from old copies to new ones, and evicts the first that has not been used since
	// the sweep last passed it.
	SIEVE Policy = "sieve"
)

type evictor interface {
	add(*entry)
	use(*entry)
	remove(*entry)
	victim() *entry
	all(yield func(Copy) bool)
}

type entry struct {
	Copy
	older, newer *entry
	lastUse      uint64 // lfu's count of operations
	uses         uint32
	slot         int32 // in lfu's heap
}

func (p Policy) evictor() evictor {
	switch p {
	case LRU:
		return &lru{}
	case LFU:
		return &lfu{}
	case FIFO:
		return &fifo{}
	case SIEVE:
		return &sieve{}
	}
	panic(fmt.Sprintf("unknown cache policy %q", string(p)))
}

type fifo struct{ oldest, newest *entry }

func (q *fifo) use(*entry)     {}
func (q *fifo) victim() *entry { return q.oldest }

func (q *fifo) add(e *entry) {
	if e.older, e.newer = q.newest, nil; q.newest != nil {
		q.newest.newer = e
	} else {
		q.oldest = e
	}
	q.newest = e
}

func (q *fifo) remove(e *entry) {
	if e.older != nil {
		e.older.newer = e.newer
	} else {
		q.oldest = e.newer
	}
	if e.newer != nil {
		e.newer.older = e.older
	} else {
		q.newest = e.older
	}
}

func (q *fifo) all(yield func(Copy) bool) {
	for e := q.oldest; e != nil && yield(e.Copy); {
		e = e.newer
	}
}

type lru struct{ fifo }

func (q *lru) use(e *entry) {
	q.remove(e)
	q.add(e)
}

type sieve struct {
	fifo
	hand *entry
}

func (s *sieve) use(e *entry) { e.uses = 1 }

func (s *sieve) remove(e *entry) {
	if s.hand == e {
		s.hand = e.newer
	}
	s.fifo.remove(e)
}

func (s *sieve) victim() *entry {
	for {
		if s.hand == nil {
			s.hand = s.oldest
		}
		if s.hand.uses == 0 {
			return s.hand
		}
		s.hand.uses, s.hand = 0, s.hand.newer
	}
}

type lfu struct {
	heap       byUses
	operations uint64
}

func (l *lfu) remove(e *entry) { heap.Remove(&l.heap, int(e.slot)) }
func (l *lfu) victim() *entry  { return l.heap[0] }

func (l *lfu) add(e *entry) {
	l.operations++
	e.lastUse = l.operations
	heap.Push(&l.heap, e)
}

func (l *lfu) use(e *entry) {
	l.operations++
	e.uses, e.lastUse = e.uses+1, l.operations
	heap.Fix(&l.heap, int(e.slot))
}

func (l *lfu) all(yield func(Copy) bool) {
	for _, e := range l.heap {
		if !yield(e.Copy) {
			return
		}
	}
}

// byUses implements heap.Interface.
type byUses []*entry

func (h *byUses) Len() int { return len(*h) }

func (h *byUses) Less(i, j int) bool {
	a, b := (*h)[i], (*h)[j]
	return a.uses < b.uses || a.uses == b.uses && a.lastUse < b.lastUse
}

func (h *byUses) Swap(i, j int) {
	entries := *h
	entries[i], entries[j] = entries[j], entries[i]
	entries[i].slot, entries[j].slot = int32(i), int32(j)
}

func (h *byUses) Push(x any) {
	e := x.(*entry)
	e.slot, *h = int32(len(*h)), append(*h, e)
}

func (h *byUses) Pop() any {
	last := len(*h) - 1
	e := (*h)[last]
	*h = (*h)[:last]
	return e
}
