package radio

import "github.com/hopcache/hopcache/sim"

// Tap is a Handler that is also given the frames that a promiscuous node decodes, but that are for another.
type Tap[P any] interface {
	Tap(at sim.NodeID, frame *Frame[P], signal float64)
}

// SetPromiscuous says whether a node's radio hands up the frames that are for others.
func (m *Medium) SetPromiscuous(node sim.NodeID, on bool) {
	if m.promiscuous == nil && on {
		m.promiscuous = make([]bool, m.Nodes())
	}
	if m.promiscuous != nil {
		m.promiscuous[node] = on
	}
}

// tapDecoders gives a data frame to its promiscuous bystanders. All bystanders have paid for it already.
func (r *dcf[P]) tapDecoders(decoders []sim.NodeID) {
	tap, taps := r.handler.(Tap[P])
	if !taps {
		return
	}
	r.signals = r.phy.signals(r.shown.From, decoders, r.signals[:0])
	for i, at := range decoders {
		if at != r.shown.To && r.medium.promiscuous[at] {
			tap.Tap(at, &r.shown, r.signals[i])
		}
	}
}

// tapNeighbours lets the promiscuous bystanders of a frame receive it, with the cost and the losses of a broadcast.
func (r *ideal[P]) tapNeighbours(frame *Frame[P]) {
	m := r.medium
	tap, taps := r.handler.(Tap[P])
	if !taps {
		return
	}
	r.listeners = m.Neighbours(frame.From, r.listeners[:0])
	for _, listener := range r.listeners {
		if listener.ID != frame.To && m.promiscuous[listener.ID] && r.decodes(frame, listener.ID) {
			tap.Tap(listener.ID, frame, m.Signal(listener.SquaredDistance))
		}
	}
}
