package routing

// DuplicateSet is which of another node's numbered messages a node has seen: the latest, and a bit for
// that and each of the 63 before it. Older ones count as seen.
type DuplicateSet struct {
	seen   uint64
	latest uint32
}

// FirstSight notes a message, and reports whether it is new.
func (w *DuplicateSet) FirstSight(id uint32) bool {
	if id > w.latest {
		w.seen <<= id - w.latest
		w.latest = id
	}
	bit := uint64(1) << (w.latest - id)
	first := bit != 0 && w.seen&bit == 0
	w.seen |= bit
	return first
}

// Latest returns the highest number that was seen.
func (w *DuplicateSet) Latest() uint32 { return w.latest }
