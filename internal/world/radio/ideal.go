package radio

import (
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/sim"
)

// ideal is a radio with airtime, range and loss, but no contention: frames never wait or collide,
// and a lost one is not repeated. A short frame can overtake a long one. It holds only the
// frames in flight, each of which is judged once, when it ends.
type ideal[P any] struct {
	medium  *Medium
	handler Handler[P]
	resets  []uint32 // by node; a frame is cut short if this changed during its flight
	spare   []*flight[P]
	// Two lists, because a listener may send.
	listeners, charged []Neighbour
}

type flight[P any] struct {
	landing agenda.Event
	frame   Frame[P]
	resets  uint32
}

// NewIdeal returns the radio without contention.
func NewIdeal[P any](medium *Medium, handler Handler[P]) Link[P] {
	return &ideal[P]{medium: medium, handler: handler, resets: make([]uint32, medium.Nodes())}
}

func (r *ideal[P]) Send(frame Frame[P]) {
	m, bytes := r.medium, frame.Bytes+macHeader
	f := r.newFlight()
	f.frame, f.resets = frame, r.resets[frame.From]
	airtime := max(sim.Seconds(float64(8*bytes)/m.Bitrate), 1)
	m.addAirtime(airtime)
	if m.states != nil {
		r.charge(frame.From, airtime)
	} else {
		m.paySend(frame.From, frame.To, bytes)
	}
	m.Clock.Schedule(&f.landing, m.Clock.Now().Add(airtime), frame.From)
}

// charge counts a frame's airtime at its sender, and at every node in range.
func (r *ideal[P]) charge(from sim.NodeID, airtime time.Duration) {
	m := r.medium
	m.states.enqueue(from, airtime, 0)
	r.charged = m.Neighbours(from, r.charged[:0])
	for _, listener := range r.charged {
		m.states.enqueue(listener.ID, 0, airtime)
	}
}

func (r *ideal[P]) Reset(node sim.NodeID) { r.resets[node]++ }

func (*ideal[P]) Traits() Traits { return Traits{} }

// Withdraw finds nothing, because no frame ever waits.
func (r *ideal[P]) Withdraw(_, _ sim.NodeID, _ func(*P) bool) {}

func (r *ideal[P]) newFlight() *flight[P] {
	if last := len(r.spare) - 1; last >= 0 {
		f := r.spare[last]
		r.spare = r.spare[:last]
		return f
	}
	f := &flight[P]{}
	f.landing.Fire = func() {
		r.endFrame(f)
		r.spare = append(r.spare, f)
	}
	return f
}

func (r *ideal[P]) endFrame(f *flight[P]) {
	m, frame := r.medium, &f.frame
	if !m.OnAir(frame.From) || f.resets != r.resets[frame.From] {
		r.handler.Fail(frame, OffAir)
		return
	}
	if m.promiscuous != nil && frame.To != sim.Nobody {
		r.tapNeighbours(frame)
	}
	switch {
	case frame.To == sim.Nobody:
		r.listeners = m.Neighbours(frame.From, r.listeners[:0])
		for _, listener := range r.listeners {
			r.receive(frame, listener)
		}
	case !m.Linked(frame.From, frame.To):
		r.handler.Fail(frame, LinkBroken)
	case !r.receive(frame, Neighbour{frame.To, m.SquaredDistance(frame.From, frame.To)}):
		r.handler.Fail(frame, Lost)
	}
}

func (r *ideal[P]) receive(frame *Frame[P], listener Neighbour) bool {
	if !r.decodes(frame, listener.ID) {
		return false
	}
	r.handler.Receive(listener.ID, frame, r.medium.Signal(listener.SquaredDistance))
	return true
}

// decodes charges a listener, and reports whether it gets the frame.
func (r *ideal[P]) decodes(frame *Frame[P], at sim.NodeID) bool {
	m := r.medium
	return m.payReceive(at, m.Energy.Receive(frame.Bytes+macHeader)) && !m.Misses(at)
}
