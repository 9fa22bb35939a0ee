package consistency

import (
	"math"

	"github.com/hopcache/hopcache/sim"
)

// Eviction is an eviction policy: a [Policy], an [EvictLowest], or a type of your own. Register one
// with extend.Eviction.
type Eviction interface {
	// Evictor returns the policy's state for one empty cache. Runs share the Eviction, so it must not change.
	Evictor(Room) Evictor
}

// Room is what an eviction policy or an admission rule knows of its cache, and of the cache's node.
type Room struct {
	// Bytes is the cache's size.
	Bytes int
	Now   func() sim.Time
	// Rand is the cache's own random stream.
	Rand *sim.Rand
	// Admission is the cache's rule, or nil if it admits every copy.
	Admission Admission

	// Node is the node's id. Position, Velocity and Energy are those of its actors.Context.
	Node               sim.NodeID
	Position, Velocity func() sim.Point
	Energy             func() float64
	// SourceHops returns the distance to an item's source, if the node's routing knows it.
	SourceHops func(sim.Item) (hops int, known bool)
}

// withDefaults fills in what a room lacks.
func (r Room) withDefaults() Room {
	origin := func() sim.Point { return sim.Point{} }
	if r.Now == nil {
		r.Now = func() sim.Time { return 0 }
	}
	if r.Rand == nil {
		r.Rand = new(sim.NewRand(0, "eviction", 0))
	}
	if r.Position == nil {
		r.Position = origin
	}
	if r.Velocity == nil {
		r.Velocity = origin
	}
	if r.Energy == nil {
		r.Energy = func() float64 { return math.Inf(1) }
	}
	if r.SourceHops == nil {
		r.SourceHops = func(sim.Item) (int, bool) { return 0, false }
	}
	return r
}

// Evictor follows the copies of one cache, and picks the one to evict. It may also be an [Admitter] or a
// [LookupWatcher].
type Evictor interface {
	Add(*Held)
	// Use says that a copy has served a query, the node's own or a peer's.
	Use(*Held)
	// Remove says that a copy is gone: evicted, invalidated, or replaced by one of another size.
	Remove(*Held)
	// Victim returns a copy that the cache holds. The cache is not empty, and calls Remove next.
	Victim() *Held
}

// Held is a copy in a cache. The pointer stands for it from Add to Remove, and the cache keeps its
// version and its expiry up to date. A policy must not change it.
type Held struct {
	Copy
	// Arrival is as it was at Add.
	Arrival

	// The rest belongs to the cache's built-in evictor, if it has one.
	older, newer *Held
	lastUse      uint64 // a count of operations
	uses         uint32
	slot         int32 // in a heap or a slice; or the queue of S3-FIFO
}

// EvictLowest is a policy that evicts the copy of the lowest worth, and of equals the one that was
// added first. Each eviction asks for the worth of every copy. A policy whose worth needs the [Room]
// makes an EvictLowest for each cache, and returns that one's Evictor.
type EvictLowest func(c Usage, now sim.Time) (worth float64)

// Usage is a copy with its past in the cache.
type Usage struct {
	Copy
	Arrival
	// Uses counts the queries that it has served.
	Uses int
	// LastUsed is Added until the first use.
	Added, LastUsed sim.Time
}

// Evictor implements Eviction.
func (f EvictLowest) Evictor(room Room) Evictor {
	return &lowest{worth: f, now: room.Now, times: map[*Held]times{}}
}

type lowest struct {
	fifo
	worth EvictLowest
	now   func() sim.Time
	times map[*Held]times
}

type times struct{ added, lastUsed sim.Time }

func (l *lowest) Add(h *Held) {
	l.fifo.Add(h)
	l.times[h] = times{l.now(), l.now()}
}

func (l *lowest) Use(h *Held) {
	h.uses++
	l.times[h] = times{l.times[h].added, l.now()}
}

func (l *lowest) Remove(h *Held) {
	l.fifo.Remove(h)
	delete(l.times, h)
}

func (l *lowest) Victim() (victim *Held) {
	least := 0.0
	for h := l.oldest; h != nil; h = h.newer {
		t := l.times[h]
		usage := Usage{Copy: h.Copy, Arrival: h.Arrival, Uses: int(h.uses), Added: t.added, LastUsed: t.lastUsed}
		worth := l.worth(usage, l.now())
		if math.IsNaN(worth) {
			panic("the eviction policy gave a worth that is not a number")
		}
		if victim == nil || worth < least {
			victim, least = h, worth
		}
	}
	return victim
}
