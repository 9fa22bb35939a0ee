package agenda

import (
	"cmp"
	"slices"

	"github.com/hopcache/hopcache/sim"
)

// Batch is many events that are known in advance and are never cancelled. They fire just as if each had
// been scheduled when it was added. But only the next is on the queue, and the others hold no pointer,
// so millions cost the queue and the collector nothing.
type Batch struct {
	clock   *Clock
	fire    func(id int)
	waiting []batched
	next    Event
}

type batched struct {
	turn
	id int
}

// NewBatch returns an empty batch, whose events call fire with their id.
func (c *Clock) NewBatch(fire func(id int)) *Batch {
	b := &Batch{clock: c, fire: fire}
	b.next.Fire = b.fireNext
	return b
}

// Add takes an event that is not before the present instant. It must come before Start.
func (b *Batch) Add(at sim.Time, origin sim.NodeID, id int) {
	b.clock.admit(origin)
	b.waiting = append(b.waiting, batched{turn{at, b.clock.nextOrder(origin)}, id})
}

// Start lets the events fire. It must come before the clock's next step.
func (b *Batch) Start() {
	slices.SortFunc(b.waiting, func(x, y batched) int { return cmp.Or(cmp.Compare(x.at, y.at), cmp.Compare(x.order, y.order)) })
	b.queueNext()
}

func (b *Batch) queueNext() {
	if len(b.waiting) == 0 {
		b.waiting = nil
		return
	}
	b.next.turn = b.waiting[0].turn
	b.clock.later.push(entry{b.next.turn, &b.next})
}

func (b *Batch) fireNext() {
	id := b.waiting[0].id
	b.waiting = b.waiting[1:]
	b.queueNext()
	b.fire(id)
}
