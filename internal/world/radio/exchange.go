package radio

import (
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/sim"
)

// transmission is the frame that a station has on the air, or will have after a SIFS.
type transmission struct {
	header
	event           agenda.Event // its beginning, then its end
	begun, cutShort bool
}

type header struct {
	kind frameKind
	to   sim.NodeID
	phyFrame
	// reserves is how long the exchange goes on after this frame. Whoever overhears it keeps quiet.
	reserves time.Duration
}

type frameKind uint8

const (
	rtsFrame frameKind = iota
	ctsFrame
	dataFrame
	ackFrame
	announcementFrame // of power save (ATIM)
)

// beginExchange sends the first frame of an exchange, for a station that has won the channel.
func (r *dcf[P]) beginExchange(s *station[P]) {
	r.carriers[s.id].slots = noBackoff
	data, t := r.dataHeader(s), r.timing
	switch {
	case data.to == sim.Nobody:
		s.phase, s.out.header = broadcasting, data
	case r.needsRTS(s):
		reserves := t.sifs + t.cts.airtime + t.sifs + data.airtime + data.reserves
		s.phase, s.out.header = awaitingCTS, header{rtsFrame, data.to, t.rts, reserves}
	default:
		s.phase, s.out.header = awaitingACK, data
	}
	r.transmit(s)
}

func (r *dcf[P]) needsRTS(s *station[P]) bool {
	return s.current.Bytes+macHeader > r.rtsThreshold && !s.current.isAnnouncement
}

func (r *dcf[P]) dataHeader(s *station[P]) header {
	to, t := s.current.To, r.timing
	if s.current.isAnnouncement { // only a header, at the rate of broadcasts
		return header{announcementFrame, to, t.data(sim.Nobody, 0), t.sifs + t.ack.airtime}
	}
	return header{dataFrame, to, t.data(to, s.current.Bytes), t.sifs + t.ack.airtime}
}

// respond sends the next frame of an exchange a SIFS from now, before any backoff can end.
func (r *dcf[P]) respond(s *station[P], h header) {
	s.out.header = h
	r.clock.Schedule(&s.out.event, r.clock.Now().Add(r.timing.sifs), s.id)
}

func (r *dcf[P]) frameEventFired() {
	s := &r.stations[r.clock.Origin()]
	switch {
	case s.out.begun:
		r.endFrame(s)
	case !r.medium.OnAir(s.id):
		r.Reset(s.id)
	case s.out.kind == ackFrame || !r.ns2Handshake || r.phy.idle(s.id):
		r.transmit(s)
	case s.out.kind == dataFrame: // as in ns-2; a CTS that finds the channel busy is just not sent
		r.retry(s)
	}
}

func (r *dcf[P]) transmit(s *station[P]) {
	out := &s.out
	end := r.clock.Now().Add(out.airtime)
	r.medium.addAirtime(out.airtime)
	if states := r.medium.states; states != nil {
		states.send(s.id, out.airtime)
	} else {
		r.medium.paySend(s.id, out.to, out.bytes)
	}
	out.begun, out.cutShort = true, false
	r.phy.begin(s.id, &out.phyFrame)
	if out.kind == ctsFrame && r.ns2Handshake {
		s.grantedUntil = end.Add(out.reserves - r.timing.sifs - r.timing.ack.airtime)
		r.carriers[s.id].extendBusy(s.grantedUntil)
	}
	r.clock.Schedule(&out.event, end, s.id)
}

// endFrame ends a station's frame, at every node in range and then at the station itself.
func (r *dcf[P]) endFrame(s *station[P]) {
	out, now := &s.out, r.clock.Now()
	if !r.medium.OnAir(s.id) {
		r.Reset(s.id)
	}
	if out.kind == dataFrame && !out.cutShort {
		r.shown = s.current.Frame
	}
	decoders, arrived := r.phy.end(s.id, out, r.medium.Energy.Receive(out.bytes))
	if r.saver != nil && !out.cutShort {
		r.saver.frameEnded(s, decoders)
	}
	if out.to == sim.Nobody && out.kind == dataFrame {
		r.deliver(r.sift(decoders))
	} else if r.overhearer != nil && out.kind == dataFrame {
		r.overhear(decoders, out.to)
	}
	if r.medium.promiscuous != nil && out.to != sim.Nobody && out.kind == dataFrame {
		r.tapDecoders(decoders)
	}
	if arrived {
		r.receive(&r.stations[out.to], s)
	}
	out.begun = false
	switch {
	case out.cutShort:
	case out.to == sim.Nobody:
		r.succeed(s)
	case out.kind == rtsFrame:
		r.clock.Schedule(&s.timer, now.Add(r.timing.ctsWait), s.id)
	case out.kind == dataFrame || out.kind == announcementFrame:
		r.clock.Schedule(&s.timer, now.Add(r.timing.ackWait), s.id)
	}
}

// overhear shows a data frame to its bystanders.
func (r *dcf[P]) overhear(decoders []sim.NodeID, addressee sim.NodeID) {
	for _, at := range decoders {
		if at != addressee {
			r.overhearer.Overhear(at, &r.shown)
		}
	}
}

// receive acts on a frame that was addressed to s.
func (r *dcf[P]) receive(s, sender *station[P]) {
	now, in, t := r.clock.Now(), &sender.out, r.timing
	switch in.kind {
	case rtsFrame:
		if r.accepts(s) {
			r.respond(s, header{ctsFrame, sender.id, t.cts, in.reserves - t.sifs - t.cts.airtime})
		}
	case ctsFrame:
		if s.phase == awaitingCTS {
			r.clock.Cancel(&s.timer)
			s.phase, s.shortRetries = awaitingACK, 0
			r.respond(s, r.dataHeader(s))
		}
	case dataFrame:
		if !r.ns2Handshake || s.grantedUntil == now {
			r.respond(s, header{ackFrame, sender.id, t.ack, 0})
			// Arrived stands for the sequence numbers by which a receiver knows a repeated frame.
			if !sender.current.Arrived {
				sender.current.Arrived = true
				r.addressee[0] = s.id
				r.deliver(r.addressee[:])
			}
		}
	case announcementFrame:
		if !r.ns2Handshake || r.accepts(s) {
			r.respond(s, header{ackFrame, sender.id, t.ack, 0})
		}
	case ackFrame:
		if s.phase == awaitingACK {
			r.succeed(s)
		}
	}
}

// accepts reports whether a station answers an RTS.
func (r *dcf[P]) accepts(s *station[P]) bool {
	if r.ns2Handshake {
		return (s.phase == noFrame || s.phase == contending) && s.grantedUntil < r.clock.Now()
	}
	return !r.phy.reserved(s.id)
}

func (r *dcf[P]) sift(decoders []sim.NodeID) []sim.NodeID {
	if r.sieve == nil || len(decoders) == 0 {
		return decoders
	}
	return r.sieve.Sift(decoders, &r.shown)
}

func (r *dcf[P]) deliver(receivers []sim.NodeID) {
	r.signals = r.phy.signals(r.shown.From, receivers, r.signals[:0])
	for i, at := range receivers {
		r.handler.Receive(at, &r.shown, r.signals[i])
	}
}
