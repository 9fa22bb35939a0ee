package journal

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hopcache/hopcache/internal/run/hunt"
	"github.com/hopcache/hopcache/sim"
)

// Faults returns what is wrong under every promise, each thing once.
func (j *Journal) Faults() []string {
	faults := slices.Clone(j.faults)
	for _, k := range j.keys {
		faults = append(faults, k.faults()...)
	}
	slices.Sort(faults)
	return slices.Compact(faults)
}

// faults holds the versions against the writes. Each version that no call returned needs a write of
// its own, whose outcome is unknown and which began in time.
func (k *keyRecord) faults() (faults []string) {
	var spare []sim.Time
	for _, w := range k.writes {
		if w.refused && w.version != 0 {
			faults = append(faults, fmt.Sprintf("a write to %s was refused, but became version %d", k.key, w.version))
		} else if !w.refused && w.version == 0 {
			spare = append(spare, w.call.Began)
		}
	}
	slices.Sort(spare)
	for before, number := range slices.Sorted(maps.Keys(k.versions)) {
		unseen := int(number) - 1 - before
		candidates, _ := slices.BinarySearch(spare, k.versions[number].known+1)
		if unseen > candidates {
			return append(faults, fmt.Sprintf("%s reached version %d with only %d writes", k.key, number, before+1+candidates))
		}
	}
	return faults
}

// NotLinearizable returns the keys for whose calls Porcupine finds no order. It goes by the times
// of the calls alone, and trusts no stamp.
func (j *Journal) NotLinearizable() (keys []string) {
	for _, key := range slices.Sorted(maps.Keys(j.keys)) {
		if !hunt.IsLinearizable(j.keys[key].calls()) {
			keys = append(keys, key)
		}
	}
	return keys
}

// calls numbers the versions anew, without those that nobody saw. It ends each write when its version was first
// returned, since it had taken effect by then. Writes that stayed open would make Porcupine's time exponential.
func (k *keyRecord) calls() (all []hunt.Call) {
	for before, number := range slices.Sorted(maps.Keys(k.versions)) {
		v, rank := k.versions[number], sim.Version(before+1)
		all = append(all, hunt.Call{Write: true, Version: rank, From: v.write.call.Began, To: v.known})
		for _, read := range v.reads {
			all = append(all, hunt.Call{Version: rank, From: read.Began, To: read.Ended})
		}
	}
	return all
}
