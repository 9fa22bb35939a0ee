package hunt

import (
	"github.com/anishathalye/porcupine"

	"github.com/hopcache/hopcache/sim"
)

// Call is a read or a write of one version, as its caller saw it.
type Call struct {
	Write    bool
	Version  sim.Version
	From, To sim.Time
}

// IsLinearizable reports whether Porcupine finds an order for the calls of one item, whose versions count up from 0.
func IsLinearizable(calls []Call) bool {
	operations := make([]porcupine.Operation, len(calls))
	for i, c := range calls {
		operations[i] = porcupine.Operation{Input: access{c.Write, c.Version}, Call: int64(c.From), Return: int64(c.To)}
	}
	return porcupine.CheckOperations(register, telling(operations))
}
