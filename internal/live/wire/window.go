package wire

// windowSize is how far a datagram's counter may lag the highest so far.
const windowSize = 4096

// Window remembers which of a session's latest datagrams have arrived, as that of IPsec does (RFC 4303, 3.4.3).
type Window struct {
	highest uint64
	seen    [windowSize / 64]uint64 // by counter, in a ring
}

// Admit notes a counter. It returns a cause if that has been seen, or is too old to tell.
func (w *Window) Admit(counter uint64) Cause {
	if counter > w.highest {
		for i := range min(counter-w.highest, windowSize) {
			word, bit := w.place(counter - i)
			*word &^= bit
		}
		w.highest = counter
	}
	word, bit := w.place(counter)
	switch {
	case w.highest-counter >= windowSize:
		return TooOld
	case *word&bit != 0:
		return Replayed
	}
	*word |= bit
	return ""
}

func (w *Window) place(counter uint64) (word *uint64, bit uint64) {
	return &w.seen[counter%windowSize/64], 1 << (counter % 64)
}
