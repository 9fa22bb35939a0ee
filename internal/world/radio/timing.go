package radio

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// The sizes of the control frames.
const (
	rtsBytes = 20
	ctsBytes = 14
	ackBytes = 14
)

// timing is the durations and rates by which a DCF works.
type timing struct {
	spacing
	sifs time.Duration
	// eifs is the added silence after a frame that did not decode: room for an ACK that may follow it.
	eifs      time.Duration
	minWindow int // slots

	dataRate, basicRate float64 // bits a second, of unicasts and of broadcasts
	airtime             func(bytes int, rate float64) time.Duration
	rts, cts, ack       phyFrame
	// ctsWait and ackWait are how long after its own frame a sender gives up on the response.
	ctsWait, ackWait time.Duration
}

// spacing is what a backoff counts in.
type spacing struct{ slot, difs time.Duration }

// phyFrame is a frame as the physical layer sees it.
type phyFrame struct {
	bytes   int
	rate    float64
	airtime time.Duration
}

func (t *timing) phyFrame(bytes int, rate float64) phyFrame {
	return phyFrame{bytes, rate, t.airtime(bytes, rate)}
}

// data returns the frame that carries a packet of this many bytes.
func (t *timing) data(to sim.NodeID, bytes int) phyFrame {
	if to == sim.Nobody {
		return t.phyFrame(bytes+macHeader, t.basicRate)
	}
	return t.phyFrame(bytes+macHeader, t.dataRate)
}

// longestAirtime outlasts every run, and keeps sums of airtimes far from overflow.
const longestAirtime = 1 << 59

// The times of ns-2's radio, which are those of 802.11b at any bitrate.
const (
	slotTime = 20 * time.Microsecond
	sifs     = 10 * time.Microsecond
	difs     = sifs + 2*slotTime
	preamble = 192 * time.Microsecond
	// roundTrip is how much longer than its airtime a sender waits for a response.
	roundTrip = 4 * time.Microsecond

	minWindow = 31
	basicRate = 1e6 // bits a second, for control frames and broadcasts
)

func ns2Timing(bitrate float64) *timing {
	basic := min(bitrate, basicRate)
	t := &timing{
		spacing: spacing{slotTime, difs}, sifs: sifs, minWindow: minWindow,
		dataRate: bitrate, basicRate: basic, airtime: ns2Airtime,
	}
	t.rts, t.cts, t.ack = t.phyFrame(rtsBytes, basic), t.phyFrame(ctsBytes, basic), t.phyFrame(ackBytes, basic)
	t.eifs = sifs + t.ack.airtime + difs
	t.ctsWait, t.ackWait = sifs+t.cts.airtime+roundTrip, sifs+t.ack.airtime+roundTrip
	return t
}

func ns2Airtime(bytes int, rate float64) time.Duration {
	return preamble + min(sim.Seconds(float64(8*bytes)/rate), longestAirtime)
}

func (s *Standard) timing(dataRate, basicRate float64) *timing {
	t := &timing{
		spacing: spacing{s.slot, s.sifs + 2*s.slot}, sifs: s.sifs, eifs: s.sifs + s.slowestACK, minWindow: s.minWindow,
		dataRate: dataRate, basicRate: basicRate, airtime: s.airtime,
	}
	t.rts = t.phyFrame(rtsBytes, basicRate)
	t.cts = t.phyFrame(ctsBytes, s.responseRate(basicRate))
	t.ack = t.phyFrame(ackBytes, s.responseRate(dataRate))
	t.ctsWait = s.sifs + s.slot + s.preamble + s.header
	t.ackWait = t.ctsWait
	return t
}
