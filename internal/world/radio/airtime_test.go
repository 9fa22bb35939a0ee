package radio

import (
	"fmt"
	"testing"
	"time"

	"github.com/hopcache/hopcache/sim"
)

// The packets have 472 bytes, and so their frames 4,000 bits.
func TestAirtimeIsThatOfEveryFrame(t *testing.T) {
	const rts, ctsOrACK = 192 + 160, 192 + 112 // µs at 1 Mb/s
	fast := wifi("802.11a", 54)
	fast.SINR.BasicRate = 6e6
	for name, c := range map[string]struct {
		radio  model
		config Config
		// µs, for a broadcast, a unicast, and a unicast that nobody answers
		broadcast, unicast, unanswered float64
	}{
		"ideal": {NewIdeal[int], usual(), 2000, 2000, 2000},
		"dcf":   {NewDCF[int], usual(), 192 + 4000, rts + ctsOrACK + 192 + 2000 + ctsOrACK, 7 * rts},
		// 20 µs, and 4 for each symbol. That has 24 bits at 6 Mb/s, 96 at the ACK's 24, and 216 at 54.
		"sinr": {NewSINR[int], fast, 20 + 4*168, 20 + 4*19 + 20 + 4*2, 7 * (20 + 4*19)},
	} {
		for to, want := range map[sim.NodeID]float64{sim.Nobody: c.broadcast, 1: c.unicast, 2: c.unanswered} {
			r := newRig(c.radio, c.config, 0, 10, 5000)
			r.send(0, to, 472, 1)
			r.run(time.Second)

			expectNear(t, fmt.Sprint(name, ": µs for node ", to), 1e6*r.Airtime(), want, 1e-12)
		}
	}
}
