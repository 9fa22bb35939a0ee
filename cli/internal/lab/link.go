package lab

import (
	"math"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

// link is a child's [live.Transport], which leads to the hub.
type link struct {
	send     func(report)
	view     atomic.Pointer[view]
	arrivals chan live.Arrival
	closed   chan struct{}
	closing  sync.Once
}

func newLink(send func(report), first *view) *link {
	l := &link{send: send, arrivals: make(chan live.Arrival, queueLength), closed: make(chan struct{})}
	l.view.Store(first)
	return l
}

// arrive never blocks: a child whose scheme hangs must still notice that the hub has gone.
func (l *link) arrive(a live.Arrival) {
	select {
	case l.arrivals <- a:
	default:
		l.send(report{Failure: errBehind.Error()})
	}
}

func (l *link) Send(p live.Packet) error {
	l.send(report{Packet: &p})
	return nil
}

func (l *link) Receive() (live.Arrival, error) {
	select {
	case arrival := <-l.arrivals:
		return arrival, nil
	case <-l.closed:
		return live.Arrival{}, net.ErrClosed
	}
}

func (l *link) Hops(to int) (hops int, known bool) {
	hops = l.view.Load().Hops[to]
	return max(hops, 0), hops >= 0
}

func (l *link) Close() error {
	l.closing.Do(func() { close(l.closed) })
	return nil
}

func (l *link) joules() float64 {
	joules := l.view.Load().Joules
	if joules == math.MaxFloat64 {
		return math.Inf(1)
	}
	return joules
}

// motion carries the last view on at its velocity.
func (l *link) motion() (position, velocity sim.Point) {
	v := l.view.Load()
	since := time.Since(time.Unix(0, v.At)).Seconds()
	return sim.Point{X: v.Position.X + float64(v.Velocity.X*since), Y: v.Position.Y + float64(v.Velocity.Y*since)}, v.Velocity
}
