package actors

import (
	"fmt"

	"github.com/hopcache/hopcache/sim"
)

// PanicError is a run that failed because a behaviour panicked.
type PanicError struct {
	Node     sim.NodeID // Nobody if the panic arose outside the behaviours
	At       sim.Time
	Seed     uint64
	Handling string // the message or timer
	Reason   string
	Stack    string
}

func (e *PanicError) Error() string {
	if e.Node == sim.Nobody {
		return fmt.Sprintf("the simulator panicked at %v with seed %d: %s", e.At, e.Seed, e.Reason)
	}
	return fmt.Sprintf("node %d panicked at %v with seed %d, handling %s: %s", e.Node, e.At, e.Seed, e.Handling, e.Reason)
}
