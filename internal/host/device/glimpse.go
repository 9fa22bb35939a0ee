package device

import (
	"fmt"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/sim"
)

// The methods in this file are for a watchdog on another goroutine. They read without a lock or an
// atomic, since either would slow every message of every run, and so they are hidden from the race
// detector. Go's memory model lets such a read of one word see only a value that was written.

// Call returns the number of the call of a behaviour that is going on, or 0 between calls.
//
//go:norace
func (s *System) Call() uint64 {
	if s.active == nil {
		return 0
	}
	return s.calls
}

// Glimpse is what a behaviour is busy with.
type Glimpse struct {
	Node     sim.NodeID
	At       sim.Time
	Handling string
}

// Glimpse describes a call that has stood for long, so that nothing writes what it reads. It reports
// false if the call has ended after all.
func (s *System) Glimpse(call uint64) (Glimpse, bool) {
	c, ok := s.copyOf(call)
	if !ok {
		return Glimpse{}, false
	}
	g := Glimpse{Node: c.node, At: c.clock.Now()}
	if c.letter.hasMessage() {
		// The message's fields are left out, because they are not part of the copy.
		g.Handling = fmt.Sprintf("%s from node %d", sim.MessageName(c.letter.Message), c.letter.From)
	} else {
		g.Handling = c.letter.describe()
	}
	return g, true
}

type callCopy struct {
	node   sim.NodeID
	clock  agenda.Clock
	letter letter
}

//go:norace
func (s *System) copyOf(call uint64) (*callCopy, bool) {
	d := s.active
	if d == nil {
		return nil, false
	}
	c := &callCopy{node: d.id, clock: *s.clock, letter: d.letter}
	if c.letter.timer != nil {
		c.letter.timer = &Timer{call: c.letter.timer.call}
	}
	return c, s.Call() == call
}
