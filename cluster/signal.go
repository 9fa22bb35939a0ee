package cluster

import (
	"math"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// Under fading one reading says little, so an alpha-beta filter follows them over some three hellos.
const (
	distanceGain = 0.3
	driftGain    = 0.05 // about distanceGain² / (2 − distanceGain), the usual pairing
	// unheard is the reading that a missed hello stands for: 3 dB too weak. Without it a neighbour far
	// out of range would look near, as only its luckiest frames arrive.
	unheard = 1.2
)

// track follows the distance to a neighbour.
type track struct {
	heard sim.Time // its last hello
	// distance is a share of the radio's range, read from the signal; drift is its change a second.
	distance, drift float64
}

// measure takes in the signal of a neighbour's frame.
func (b *track) measure(ctx *actors.Context, params *Params, signal float64) {
	reading, now := 1/math.Sqrt(math.Sqrt(signal)), ctx.Now()
	if ctx.Fading() {
		b.smooth(reading, now.Sub(b.heard), params)
	} else {
		b.trust(reading, now.Sub(b.heard), params)
	}
	b.heard = now
}

// trust takes a reading for exact. Two that are close in time still say little about drift.
func (b *track) trust(reading float64, gap time.Duration, params *Params) {
	if b.distance > 0 && gap >= params.jitter() {
		b.drift = (reading - b.distance) / gap.Seconds()
	}
	b.distance = reading
}

// smooth takes in a noisy reading, after the hellos that were missed in the gap before it. A new
// neighbour starts from the edge of the range, and must prove that it is nearer.
func (b *track) smooth(reading float64, gap time.Duration, params *Params) {
	if b.distance == 0 {
		b.distance = 1 + float64(distanceGain*(reading-1))
		return
	}
	if gap < params.jitter() {
		return
	}
	interval := params.HelloInterval
	hellos := max(1, (gap+interval/2)/interval)
	for range hellos - 1 {
		b.correct(unheard, gap/hellos, interval)
	}
	b.correct(reading, gap/hellos, interval)
}

// correct is one step of the filter.
func (b *track) correct(reading float64, step, interval time.Duration) {
	const nearest = 0.01 // 0 means that there has been no reading
	expected := b.distance + float64(b.drift*step.Seconds())
	surprise := reading - expected
	b.distance = max(expected+float64(distanceGain*surprise), nearest)
	b.drift += driftGain * surprise / max(step, interval).Seconds()
}

// predicted returns the distance at t, if the neighbour drifts on as it did. Above 1 is out of range.
func (b *track) predicted(t sim.Time) float64 {
	return b.distance + float64(b.drift*t.Sub(b.heard).Seconds())
}
