package device

import "github.com/hopcache/hopcache/sim"

// Hook backs an actors.Hook.
type Hook func(e *Envelope, to sim.NodeID) (pass bool)

// Hooks backs actors.Hooks.
type Hooks struct{ Receive, Relay, Overhear, Send Hook }

// interception is the state of a device that has hooks.
type interception struct {
	Hooks
	// outgoing is what the Send hook is looking at, while sending is set. Keeping it here keeps it off the heap.
	outgoing Envelope
	sending  bool
}

// Intercept adds hooks on the inner side of those that the device has: further from the network.
func (d *Device) Intercept(inner Hooks) {
	if d.hooks == nil {
		d.hooks = &interception{}
	}
	outer := d.hooks.Hooks
	d.hooks.Hooks = Hooks{
		Receive:  chain(outer.Receive, inner.Receive),
		Relay:    chain(outer.Relay, inner.Relay),
		Overhear: chain(outer.Overhear, inner.Overhear),
		Send:     chain(inner.Send, outer.Send),
	}
	d.Host().Hooked(d.id, inner)
}

func chain(first, second Hook) Hook {
	switch {
	case first == nil:
		return second
	case second == nil:
		return first
	}
	return func(e *Envelope, to sim.NodeID) bool { return first(e, to) && second(e, to) }
}

// WatchesRelays reports whether the device has a Relay hook.
func (d *Device) WatchesRelays() bool { return d.hooks != nil && d.hooks.Relay != nil }

// Relay shows a device that WatchesRelays a message that it is to forward. It returns the message to forward, if any.
func (d *Device) Relay(e Envelope, to sim.NodeID) (message sim.Message, pass bool) {
	d.letter = letter{Envelope: e, kind: relayLetter, to: to}
	d.post()
	return d.letter.Message, d.letter.forward
}

// Overhear shows a device that has an Overhear hook a message that passes between others.
func (d *Device) Overhear(e Envelope, to sim.NodeID) {
	d.letter = letter{Envelope: e, kind: overheardLetter, to: to}
	d.post()
}

// Outgoing shows the Send hook a message, unless that hook itself sends it. It returns the message to send, if any.
func (d *Device) Outgoing(to sim.NodeID, message sim.Message) (_ sim.Message, pass bool) {
	h := d.hooks
	if h == nil || h.Send == nil || h.sending {
		return message, true
	}
	h.outgoing, h.sending = Envelope{Message: message, From: d.id}, true
	pass = h.Send(&h.outgoing, to)
	h.sending = false
	return h.outgoing.Message, pass
}

// passesIn shows the Receive hook the message that is being delivered.
func (d *Device) passesIn() bool {
	return d.hooks.Receive == nil || d.hooks.Receive(&d.letter.Envelope, d.id)
}

// Passage is how a message has come to a device.
type Passage struct {
	Envelope
	Relayed, Overheard bool
	// To is the node that a relayed or overheard message is for.
	To sim.NodeID
}

// Passage describes the message that is being handled. In a timer's call it is one from the device itself.
func (d *Device) Passage() Passage {
	l := &d.letter
	if !l.hasMessage() {
		return Passage{Envelope: Envelope{From: d.id}}
	}
	return Passage{Envelope: l.Envelope, Relayed: l.kind == relayLetter, Overheard: l.kind == overheardLetter, To: l.to}
}
