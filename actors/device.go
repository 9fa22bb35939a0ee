package actors

import (
	"github.com/asynkron/protoactor-go/actor"

	"github.com/hopcache/hopcache/sim"
)

// Device is the handle by which a Host drives one actor. Behaviours never see it.
type Device struct {
	mailbox   mailbox
	system    *System
	roles     actor.Behavior
	firstRole [1]actor.ReceiveFunc // holds roles, which spares each message a miss of the processor's cache
	letter    letter
	id        sim.NodeID
	stopped   bool

	pid      *actor.PID
	context  Context
	role     string
	behavior Behavior
	relayer  Relayer
	timers   *Timer
}

// letter is the one Proto.Actor message of a device. Delivery is synchronous, so it can be filled
// in anew each time, and nothing is allocated.
type letter struct {
	Envelope
	kind    letterKind
	forward bool       // a Relayer's verdict
	to      sim.NodeID // of a relayed message
	timer   *Timer
}

type letterKind uint8

const (
	noLetter letterKind = iota // Proto.Actor's own notices of starting and stopping
	startLetter
	messageLetter
	timerLetter
	relayLetter
)

// Deliver makes the actor handle a message, and returns when it has.
func (d *Device) Deliver(e Envelope) {
	d.letter.kind, d.letter.Envelope = messageLetter, e
	d.post()
}

// Relay shows a [Relayer] a message that its device is to forward, and reports whether to do so.
func (d *Device) Relay(e Envelope, to sim.NodeID) bool {
	if d.relayer == nil {
		return true
	}
	d.letter = letter{Envelope: e, kind: relayLetter, to: to}
	d.post()
	return d.letter.forward
}

// Role returns the name that the behaviour last gave to Context.Become, or else the first one.
func (d *Device) Role() string { return d.role }

// Behavior returns the behaviour that the device was spawned with.
func (d *Device) Behavior() Behavior { return d.behavior }

// Stop ends the actor and its timers, without warning to the behaviour.
func (d *Device) Stop() {
	if d.stopped {
		return
	}
	d.stopped = true
	for d.timers != nil {
		d.timers.Stop()
	}
	kind := d.letter.kind // a PanicError may yet describe it
	d.letter.kind = noLetter
	protoSystem().Root.Stop(d.pid)
	d.letter.kind = kind
}

func (d *Device) post() {
	d.system.active = d
	d.mailbox.PostUserMessage(&d.letter)
	d.system.active = nil
}

// deviceActor is the face that a Device shows to Proto.Actor.
type deviceActor Device

func (a *deviceActor) Receive(ctx actor.Context) {
	switch l := &a.letter; l.kind {
	case noLetter:
	case messageLetter:
		a.roles.Receive(ctx)
	case timerLetter, startLetter:
		l.timer.call()
	case relayLetter:
		l.forward = a.relayer.Relay(l.Envelope, l.to)
	}
}

// mailbox hands each message straight to its actor, on the clock's goroutine. The event queue is
// the only queue, so no scheduler can reorder anything. Nor does it recover from panics, as
// Proto.Actor's own does: a restarted actor would let the run go on with wrong numbers.
type mailbox struct{ invoker actor.MessageInvoker }

func (m *mailbox) PostUserMessage(message any)   { m.invoker.InvokeUserMessage(message) }
func (m *mailbox) PostSystemMessage(message any) { m.invoker.InvokeSystemMessage(message) }
func (m *mailbox) Start()                        {}
func (m *mailbox) UserMessageCount() int         { return 0 }

func (m *mailbox) RegisterHandlers(invoker actor.MessageInvoker, _ actor.Dispatcher) {
	m.invoker = invoker
}
