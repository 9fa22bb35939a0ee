package lapse_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

// The sizes lie on both sides of the one from which a map has an index.
func TestMapKeepsWhatIsNotOverdue(t *testing.T) {
	type promise struct {
		value int
		until sim.Time
	}
	for _, keys := range []int{5, 60, 400} {
		var m lapse.Map[int, int]
		promised, rand := map[int]promise{}, sim.NewRand(1, "steps", keys)
		for step := range 5000 {
			now, key := sim.Time(step), rand.IntN(keys)
			switch {
			case rand.Chance(0.01):
				m.Sweep(now)
			case rand.Chance(0.2):
				m.Delete(key)
				delete(promised, key)
			default:
				until := now + sim.Time(rand.IntN(3*keys))
				m.Put(key, step, now, until)
				promised[key] = promise{step, max(until, promised[key].until)}
			}
			maps.DeleteFunc(promised, func(_ int, p promise) bool { return p.until <= now })

			key = rand.IntN(keys)
			want, wanted := promised[key]
			if got, live := m.Live(key, now); got != want.value || live != wanted {
				t.Fatalf("%d keys, step %d: key %d has %d, %v; want %d, %v", keys, step, key, got, live, want.value, wanted)
			}
			if step%50 == 0 && !slices.Equal(m.Keys(now), slices.Sorted(maps.Keys(promised))) {
				t.Fatalf("%d keys, step %d: keys %v, want those of %v", keys, step, m.Keys(now), promised)
			}
		}
	}
}

func TestOverdueEntryStaysUntilASweep(t *testing.T) {
	var m lapse.Map[int, string]
	m.Put(1, "old", 0, 10)
	if value, ok := m.Get(1); !ok || value != "old" {
		t.Errorf("before the sweep: %q, %v", value, ok)
	}
	m.Sweep(10)
	if value, ok := m.Get(1); ok {
		t.Errorf("after the sweep it still has %q", value)
	}
}
