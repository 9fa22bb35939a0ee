package consistency

import "github.com/hopcache/hopcache/sim"

// Copy is one version of an item, as its source handed it out. A message that embeds a Copy has
// its size, and counts as data unless the copy is bare.
type Copy struct {
	Item    sim.Item
	Version sim.Version
	// Bytes is the size of the data. It is 0 in a bare copy, which only confirms a version.
	Bytes int
	// Granted is when the source last knew this version to be current.
	Granted sim.Time
	// Expires is when the copy stops serving. Only the source may extend it.
	Expires sim.Time
	// Data is the item's bytes on a live node. It is nil in a bare copy, and in a simulated run, where
	// only their size matters. A scheme passes it on with the copy, and never reads or changes it.
	Data *string
}

// copyHeader is an item and a version of 4 bytes each, and two times of 8.
const copyHeader = 24

// Size implements sim.Message.
func (c Copy) Size() int { return copyHeader + c.Bytes }

// CarriesItem reports whether the copy has its data.
func (c Copy) CarriesItem() bool { return c.Bytes > 0 }

// ValidAt reports whether the copy has not expired by t.
func (c Copy) ValidAt(t sim.Time) bool { return t < c.Expires }

// For returns the copy as it is sent to a node that has a version: bare if it is the same one.
func (c Copy) For(has sim.Version) Copy {
	if has == c.Version {
		c.Bytes, c.Data = 0, nil
	}
	return c
}

// Until returns the copy, expiring no later than t.
func (c Copy) Until(t sim.Time) Copy {
	c.Expires = min(c.Expires, t)
	return c
}
