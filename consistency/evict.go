package consistency

import "github.com/hopcache/hopcache/sim"

// MakeRoom evicts the copies that Put would for a new one of this size, and returns their items.
// It is for a scheme that must tell others what it no longer holds.
func (c *Cache) MakeRoom(bytes int) (evicted []sim.Item) {
	for bytes <= c.capacity && bytes > c.Free() {
		item := c.policy.victim().Item
		c.Remove(item)
		evicted = append(evicted, item)
	}
	return evicted
}
