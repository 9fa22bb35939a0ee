package device

// CacheUse is what a cache tells its host about an item.
type CacheUse uint8

// The uses.
const (
	// Hit and Miss are the two ends of a lookup.
	Hit CacheUse = iota
	Miss
	// Stored is an item that was not held, and has been taken in.
	Stored
)
