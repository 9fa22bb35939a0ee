package workload_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/world/workload"
	"github.com/hopcache/hopcache/sim"
)

func TestDriftLiftsSomeItemsAndKeepsTheOrderOfTheRest(t *testing.T) {
	const ranks, jumps, period = 20, 3, sim.Time(10 * time.Second)
	drift := workload.NewDrift(ranks, jumps, time.Duration(period), sim.NewRand(1, "test", 0))
	orderAt := func(now sim.Time) (order []int) {
		for rank := range ranks {
			order = append(order, drift.Original(rank, now))
		}
		return order
	}
	before, lifted := orderAt(0), make([]int, ranks) // by the rank from which an item jumped
	if !slices.IsSorted(before) {
		t.Fatalf("the first order is %v", before)
	}
	for now := period; now <= 2000*period; now += period {
		if early := orderAt(now - 1); !slices.Equal(early, before) {
			t.Fatalf("the order changed before %v", now)
		}
		after := orderAt(now)
		for _, item := range after[:jumps] {
			lifted[slices.Index(before, item)]++
		}
		rest := slices.DeleteFunc(before, func(item int) bool { return slices.Contains(after[:jumps], item) })
		if !slices.Equal(rest, after[jumps:]) {
			t.Fatalf("at %v the order is %v, but should end in %v", now, after, rest)
		}
		before = after
	}
	if slices.Min(lifted) < 240 || slices.Max(lifted) > 360 {
		t.Errorf("the ranks jumped %v times, want 300 ± 16 each", lifted)
	}
}
