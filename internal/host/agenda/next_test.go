package agenda

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/sim"
)

func TestNextIsTheEarliestEventAtUnixTime(t *testing.T) {
	const start = sim.Time(1_800_000_000 * time.Second)
	var c Clock
	c.Step(start)
	due := []sim.Time{start.Add(time.Millisecond), start.Add(20 * time.Millisecond), start.Add(time.Hour)}
	for _, i := range []int{2, 0, 1} {
		c.At(due[i], 300, func() {})
	}
	for _, want := range append(due, sim.Never) {
		if got := c.Next(); got != want {
			t.Fatalf("next event at %v, want %v", got, want)
		}
		c.Step(start.Add(2 * time.Hour))
	}
}
