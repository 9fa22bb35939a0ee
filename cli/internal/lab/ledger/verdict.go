package ledger

import (
	"fmt"
	"maps"
	"slices"

	"github.com/anishathalye/porcupine"

	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

// Faults returns what is wrong under every promise, each thing once.
func (l *Ledger) Faults() []string {
	faults := slices.Clone(l.faults)
	for _, h := range l.keys {
		faults = append(faults, h.faults()...)
	}
	slices.Sort(faults)
	return slices.Compact(faults)
}

// faults holds the versions against the writes. Each version that no call returned needs a write of
// its own, whose outcome is unknown and which began in time.
func (h *history) faults() (faults []string) {
	var spare []sim.Time
	for _, w := range h.writes {
		if w.refused && w.version != 0 {
			faults = append(faults, fmt.Sprintf("a write to %s was refused, but became version %d", h.key, w.version))
		} else if !w.refused && w.version == 0 {
			spare = append(spare, w.call.Began)
		}
	}
	slices.Sort(spare)
	for before, number := range slices.Sorted(maps.Keys(h.versions)) {
		unseen := int(number) - 1 - before
		candidates, _ := slices.BinarySearch(spare, h.versions[number].known+1)
		if unseen > candidates {
			return append(faults, fmt.Sprintf("%s reached version %d with only %d writes", h.key, number, before+1+candidates))
		}
	}
	return faults
}

// access is a call to one key.
type access struct {
	write   bool
	version live.Version
}

// NotLinearizable returns the keys for whose calls Porcupine finds no order. It goes by the times
// of the calls alone, and trusts no stamp.
func (l *Ledger) NotLinearizable() (keys []string) {
	register := porcupine.Model{
		Init: func() any { return live.Version(0) },
		Step: func(state, input, _ any) (bool, any) {
			current, a := state.(live.Version), input.(access)
			if a.write {
				return a.version > current, a.version // it may pass over versions that nobody saw
			}
			return a.version == current, current
		},
	}
	for _, key := range slices.Sorted(maps.Keys(l.keys)) {
		if !porcupine.CheckOperations(register, l.keys[key].operations()) {
			keys = append(keys, key)
		}
	}
	return keys
}

// operations ends each write when its version was first returned, since it had taken effect by then.
// Writes that stayed open would make Porcupine's time exponential.
func (h *history) operations() (all []porcupine.Operation) {
	add := func(a access, call Call) {
		all = append(all, porcupine.Operation{Input: a, Call: int64(call.Began), Return: int64(call.Ended)})
	}
	for _, number := range slices.Sorted(maps.Keys(h.versions)) {
		v := h.versions[number]
		add(access{true, number}, Call{v.write.call.Began, v.known})
		if v.firstRead != nil {
			add(access{false, number}, *v.firstRead)
			add(access{false, number}, *v.lastRead)
		}
	}
	return all
}
