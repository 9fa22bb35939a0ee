package agenda

import (
	"math/bits"

	"github.com/hopcache/hopcache/sim"
)

// wheel holds events of the next 33 ms, each in a short sorted list for its eight microseconds.
// Adding and taking one costs the same in a network of any size.
type wheel struct {
	// A bit for each list that has an event, and one for each word of those that is not 0.
	wordsInUse uint64
	listsInUse [64]uint64
	lists      [wheelLists]*Event
}

const (
	tickBits   = 13
	wheelLists = 64 * 64
	// maxWalk bounds the steps into a list, as a whole network may act at one instant.
	maxWalk = 12
)

func listOf(t sim.Time) uint { return uint(t>>tickBits) % wheelLists }

func (w *wheel) empty() bool { return w.wordsInUse == 0 }

// covers reports whether the wheel has a list for an instant. It stops a word short of a whole turn,
// so that the present word has no list from the turn's end.
func (w *wheel) covers(at, now sim.Time) bool { return at-now < (wheelLists-64)<<tickBits }

// vacant reports whether an instant's list is empty. The bit is nearer at hand than the list.
func (w *wheel) vacant(at sim.Time) bool {
	i := listOf(at)
	return w.listsInUse[i/64]&(1<<(i%64)) == 0
}

// open puts an event into an empty list.
func (w *wheel) open(e *Event) {
	i := listOf(e.at)
	w.listsInUse[i/64] |= 1 << (i % 64)
	w.wordsInUse |= 1 << (i / 64)
	w.lists[i], e.slot = e, inWheel
}

// join puts an event into a list that has others, and reports whether it could.
func (w *wheel) join(e *Event) bool {
	link := &w.lists[listOf(e.at)]
	for steps := 0; *link != nil && (*link).before(e.turn); steps++ {
		if steps == maxWalk {
			return false
		}
		link = &(*link).next
	}
	e.next, e.slot, *link = *link, inWheel, e
	return true
}

// firstList returns the list of the next event, of a wheel that is not empty.
func (w *wheel) firstList(now sim.Time) uint {
	word := listOf(now) / 64
	word = (word + uint(bits.TrailingZeros64(bits.RotateLeft64(w.wordsInUse, -int(word))))) % 64
	return 64*word + uint(bits.TrailingZeros64(w.listsInUse[word]))%64
}

func (w *wheel) remove(e *Event) {
	before := w.lists[listOf(e.at)]
	if before == e {
		w.removeFirst(e)
		return
	}
	for before.next != e {
		before = before.next
	}
	before.next, e.next = e.next, nil
}

// removeFirst removes an event that leads its list.
func (w *wheel) removeFirst(e *Event) {
	i := listOf(e.at)
	w.lists[i] = e.next
	if e.next != nil {
		e.next = nil
		return
	}
	w.listsInUse[i/64] &^= 1 << (i % 64)
	if w.listsInUse[i/64] == 0 {
		w.wordsInUse &^= 1 << (i / 64)
	}
}
