package core

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// The sizes of a window, in datagrams. The first is TCP's (RFC 6928).
const firstWindow, leastWindow, mostWindow = 10, 4, 64

// window is a flow's congestion window and its estimate of the round trip. Each ack lets a datagram
// go, so the link sets the pace. On a radio, loss says little about congestion. So the window follows
// what the link delivers in its shortest round trip, as that of BBR does, and queues stay short.
//
// Invariant: datagrams is from leastWindow to mostWindow.
type window struct {
	datagrams float64
	acks      int // so far
	timeouts  int // since the last ack

	latest, smoothed, deviation time.Duration // of the round trip, as in RFC 6298; 0 until it is measured
	shortest                    time.Duration
	shortestAt                  sim.Time
}

// departure is the window as a datagram left it.
type departure struct {
	at   sim.Time
	acks int
}

func newWindow() window { return window{datagrams: firstWindow} }

func (w *window) size() int                     { return int(w.datagrams) }
func (w *window) roundTrip() time.Duration      { return max(w.latest, w.smoothed) }
func (w *window) depart(now sim.Time) departure { return departure{now, w.acks} }

// resume follows a pause, in which the route may have changed.
func (w *window) resume(now sim.Time) {
	w.datagrams, w.timeouts = min(w.datagrams, firstWindow), 0
	if now.Sub(w.shortestAt) > 10*time.Second {
		w.shortest = 0
	}
}

func (w *window) acked(sent departure, now sim.Time) {
	w.acks, w.timeouts, w.latest = w.acks+1, 0, max(now.Sub(sent.at), 1)
	if w.smoothed == 0 {
		w.smoothed, w.deviation = w.latest, w.latest/2
	}
	w.deviation += ((w.smoothed - w.latest).Abs() - w.deviation) / 4
	w.smoothed += (w.latest - w.smoothed) / 8
	if w.shortest == 0 || w.latest <= w.shortest {
		w.shortest, w.shortestAt = w.latest, now
	}
	// The gain lets it grow though up to half of all datagrams or their acks are lost. Jitter is not taken for a queue.
	const gain, jitter = 2, 5 * time.Millisecond
	unqueued := min(float64(w.shortest+jitter)/float64(w.latest), 1)
	target := leastWindow + float64(gain*unqueued*float64(w.acks-sent.acks))
	w.datagrams = min(max(target, w.datagrams-0.5), mostWindow)
}

func (w *window) timedOut() { w.datagrams, w.timeouts = max(w.datagrams/2, leastWindow), w.timeouts+1 }

// probeTimeout is how long to wait for an ack. It grows by half with each timeout.
func (w *window) probeTimeout() time.Duration {
	const unmeasured, slack, longest = 200 * time.Millisecond, 5 * time.Millisecond, time.Second
	wait := unmeasured
	if w.smoothed != 0 {
		wait = w.smoothed + 4*w.deviation + slack
	}
	for i := 0; i < w.timeouts && wait < longest; i++ {
		wait += wait / 2
	}
	return wait
}
