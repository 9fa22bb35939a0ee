package consistency

import (
	"iter"
	"math"
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

// Cache holds one copy of each of some items, within a size in bytes. An expired copy stays until
// it is evicted, so that a bare copy can renew it.
//
// Versions only move forward: a copy that arrives after a newer one, or after its own
// invalidation, is refused. That holds too if the newer one was bare, too large or not admitted,
// but not once it has been evicted or removed.
type Cache struct {
	capacity, used int
	peak           int // of used
	entries        shelf
	policy         Evictor
	rules          *rules                          // nil with a built-in policy alone
	watch          func(sim.Item, device.CacheUse) // the simulator's, or nil
	// ended is the last version of an item that is known to be over, for as long as such a copy can be valid.
	ended lapse.Map[sim.Item, sim.Version]
	// longest is the longest lifetime of any copy so far.
	longest time.Duration
}

// NewCache returns an empty cache. It panics unless the policy is built in.
func NewCache(bytes int, policy Policy) *Cache { return NewCacheIn(Room{Bytes: bytes}, policy) }

// NewCacheIn returns an empty cache with any policy. If the room has no clock, the policy's time
// stays at 0. If it has no random stream, the policy gets one that is always the same. Without the
// functions of a node, it sees one that rests at the origin, on mains power and without routes.
func NewCacheIn(room Room, policy Eviction) *Cache {
	room = room.withDefaults()
	evictor := policy.Evictor(room)
	return &Cache{capacity: room.Bytes, policy: evictor, rules: newRules(room, policy, evictor)}
}

// Serve returns an item's copy if it is valid now, and tells the policy that it was used. Hit or miss, it
// counts as a lookup.
func (c *Cache) Serve(item sim.Item, now sim.Time) (Copy, bool) {
	e := c.entries.find(item)
	if e == nil || !e.ValidAt(now) {
		c.Miss(item)
		return Copy{}, false
	}
	c.tell(item, device.Hit)
	c.rules.lookup(item, true)
	c.policy.Use(e)
	return e.Copy, true
}

// Miss counts a lookup that failed. It is for a scheme that finds that out without calling Serve.
func (c *Cache) Miss(item sim.Item) {
	c.tell(item, device.Miss)
	c.rules.lookup(item, false)
}

// Watch shows the simulator each lookup, and each item that is taken in. A scheme does not call it.
func (c *Cache) Watch(watch func(sim.Item, device.CacheUse)) { c.watch = watch }

func (c *Cache) tell(item sim.Item, use device.CacheUse) {
	if c.watch != nil {
		c.watch(item, use)
	}
}

// Peek returns an item's copy, valid or not, without counting as a use.
func (c *Cache) Peek(item sim.Item) (Copy, bool) {
	if e := c.entries.find(item); e != nil {
		return e.Copy, true
	}
	return Copy{}, false
}

// Version returns the version of an item's copy, valid or not, or else sim.NoVersion.
func (c *Cache) Version(item sim.Item) sim.Version {
	if e := c.entries.find(item); e != nil {
		return e.Version
	}
	return sim.NoVersion
}

// Complete gives a bare copy the data of the same version, if the cache has that.
func (c *Cache) Complete(bare Copy) Copy {
	if e := c.entries.find(bare.Item); e != nil && e.Version == bare.Version {
		bare.Bytes, bare.Data = e.Bytes, e.Data
	}
	return bare
}

// Outdated reports whether the cache has seen a copy's invalidation, or a newer version.
func (c *Cache) Outdated(in Copy) bool {
	ended, ok := c.ended.Get(in.Item)
	return ok && in.Version <= ended || in.Version < c.Version(in.Item)
}

// Put stores a copy, evicting others to make room, and reports whether the cache now holds that
// version. Of two copies of one version it keeps the later expiry. A bare copy renews the data of
// its version, and drops that of an older one. An [Admission] may refuse an item that is not held.
func (c *Cache) Put(in Copy) bool {
	kept, _ := c.Store(in, 0)
	return kept
}

// Store is Put for a scheme that must tell others what was evicted, or that knows better why a copy came
// than the message shows. why counts unless the node waits for the item, or an Overhear hook is running.
func (c *Cache) Store(in Copy, why Why) (kept bool, evicted []sim.Item) {
	if c.Outdated(in) {
		return false, nil
	}
	c.longest = max(c.longest, in.Expires.Sub(in.Granted))
	e := c.entries.find(in.Item)
	switch {
	case e != nil && e.Version == in.Version:
		if in.Expires > e.Expires {
			e.Granted, e.Expires = in.Granted, in.Expires
		}
		return true, nil
	case e != nil && e.Bytes == in.Bytes:
		e.Copy = in
		return true, nil
	}
	c.Remove(in.Item)
	if !in.CarriesItem() || in.Bytes > c.capacity {
		c.endOlderThan(in)
		return false, nil
	}
	offer := Offer{Copy: in, Arrival: c.rules.arrival(in.Item, why), Full: in.Bytes > c.Free()}
	if e == nil && !c.rules.admit(offer) {
		c.endOlderThan(in)
		return false, nil
	}
	if e == nil {
		c.tell(in.Item, device.Stored)
	}
	evicted = c.MakeRoom(in.Bytes)
	e = &Held{Copy: in, Arrival: offer.Arrival}
	c.entries.add(e)
	c.used += in.Bytes
	c.peak = max(c.peak, c.used)
	c.policy.Add(e)
	return true, evicted
}

// endOlderThan makes a copy that is not kept count all the same. Older versions were granted before it.
func (c *Cache) endOlderThan(in Copy) {
	if in.Version > 0 {
		c.Invalidate(in.Item, in.Version-1, in.Granted, in.Granted.Add(c.longest))
	}
}

// MakeRoom evicts copies until a new one of this size fits, if it can, and returns their items.
// Put and Store do so by themselves, once the copy is admitted.
func (c *Cache) MakeRoom(bytes int) (evicted []sim.Item) {
	for bytes <= c.capacity && bytes > c.Free() {
		victim := c.policy.Victim()
		if victim == nil || c.entries.find(victim.Item) != victim {
			panic("the eviction policy chose a victim that the cache does not hold")
		}
		c.Remove(victim.Item)
		evicted = append(evicted, victim.Item)
	}
	return evicted
}

// Renew is Put, except that of two copies of one version it keeps the later grant, even if that
// expires sooner.
func (c *Cache) Renew(in Copy) bool {
	e := c.entries.find(in.Item)
	if e == nil || e.Version != in.Version || e.Granted == in.Granted {
		return c.Put(in)
	}
	c.longest = max(c.longest, in.Expires.Sub(in.Granted))
	if in.Granted > e.Granted {
		e.Granted, e.Expires = in.Granted, in.Expires
	}
	return true
}

// Invalidate drops an item's copy unless it is newer than version, and refuses such copies from
// now on. They must all have expired by until, so that the cache may forget them then.
func (c *Cache) Invalidate(item sim.Item, version sim.Version, now, until sim.Time) {
	if ended, ok := c.ended.Get(item); ok {
		version = max(version, ended)
	}
	c.ended.Put(item, version, now, until)
	if c.Version(item) <= version {
		c.Remove(item)
	}
}

// Remove drops an item's copy, if there is one.
func (c *Cache) Remove(item sim.Item) {
	if e := c.entries.find(item); e != nil {
		c.policy.Remove(e)
		c.entries.remove(item)
		c.used -= e.Bytes
	}
}

// Used returns the bytes of item data held.
func (c *Cache) Used() int { return c.used }

// Peak returns the most bytes that the cache has ever held.
func (c *Cache) Peak() int { return c.peak }

// Free returns the bytes that can be added without an eviction.
func (c *Cache) Free() int { return c.capacity - c.used }

// All yields every copy, valid or not, in an order that depends only on the cache's history.
// The cache must not change meanwhile.
func (c *Cache) All() iter.Seq[Copy] {
	if listed, ok := c.policy.(interface{ all(func(Copy) bool) }); ok {
		return listed.all
	}
	return slices.Values(c.Valid(math.MinInt64))
}

// Valid returns the copies that are valid now, in order of item.
func (c *Cache) Valid(now sim.Time) []Copy {
	return append([]Copy(nil), c.AppendValid(make([]Copy, 0, 32), now)...) // only the result is allocated
}

// AppendValid is Valid for a caller that has room for the copies.
func (c *Cache) AppendValid(valid []Copy, now sim.Time) []Copy {
	for e := range c.entries.all {
		if e.ValidAt(now) {
			valid = append(valid, e.Copy)
		}
	}
	return valid
}
