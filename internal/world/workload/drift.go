package workload

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// Drift is an order of popularity that changes: at each multiple of a period, some random places jump to
// the top, and those that were above them move down.
type Drift struct {
	every time.Duration
	jumps int
	rand  sim.Rand

	next  sim.Time
	order []int32 // by rank, the rank at time 0
}

// NewDrift returns the order of so many ranks, of which jumps change every period.
func NewDrift(ranks, jumps int, every time.Duration, rand sim.Rand) *Drift {
	d := &Drift{every: every, jumps: min(jumps, ranks), rand: rand, next: sim.Time(every), order: make([]int32, ranks)}
	for rank := range d.order {
		d.order[rank] = int32(rank)
	}
	return d
}

// Original returns the rank at time 0 of what has a rank now. The instants never decrease. A nil Drift changes nothing.
func (d *Drift) Original(rank int, now sim.Time) int {
	if d == nil {
		return rank
	}
	for ; d.next <= now; d.next = d.next.Add(d.every) {
		d.jump()
	}
	return int(d.order[rank])
}

func (d *Drift) jump() {
	for done := range d.jumps {
		from := done + d.rand.IntN(len(d.order)-done) // none jumps twice
		rising := d.order[from]
		copy(d.order[1:from+1], d.order[:from])
		d.order[0] = rising
	}
}
