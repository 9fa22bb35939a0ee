// Package device runs a device as a Proto.Actor actor on the virtual clock. Package actors is the
// side of it that behaviours see.
package device

import (
	"github.com/asynkron/protoactor-go/actor"
	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/sim"
)

// Envelope has the fields of actors.Envelope, so that each converts to the other.
type Envelope struct {
	Message sim.Message
	From    sim.NodeID
	Hops    int
	Signal  float64
}

// Device is the handle by which a Host drives one actor.
type Device struct {
	mailbox   mailbox
	system    *System
	roles     actor.Behavior
	firstRole [1]actor.ReceiveFunc // holds roles, which spares each message a miss of the processor's cache
	letter    letter
	id        sim.NodeID
	stopped   bool
	hooks     *interception // nil until it has some

	pid    *actor.PID
	role   string
	timers *Timer
	rand   sim.Rand
	booted sim.Time
	head   sim.NodeID
}

// letter is the one Proto.Actor message of a device. Delivery is synchronous, so it can be filled
// in anew each time, and nothing is allocated.
type letter struct {
	Envelope
	kind    letterKind
	forward bool       // the verdict on a relayed message
	to      sim.NodeID // of a relayed or overheard message
	timer   *Timer
}

type letterKind uint8

const (
	noLetter letterKind = iota // Proto.Actor's own notices of starting and stopping
	startLetter
	messageLetter
	timerLetter
	relayLetter
	overheardLetter
)

func (l *letter) hasMessage() bool {
	return l.kind == messageLetter || l.kind == relayLetter || l.kind == overheardLetter
}

// Deliver makes the actor handle a message, and returns when it has.
func (d *Device) Deliver(e Envelope) {
	d.letter.kind, d.letter.Envelope = messageLetter, e
	d.post()
}

// Become takes on a role. Its function reads each message with Received.
func (d *Device) Become(role string, receive actor.ReceiveFunc) {
	d.roles.Become(receive)
	if d.role != role {
		d.role = role
		d.Log().Debug().Str("role", role).Msg("new role")
		d.Host().Became(d.id, role)
	}
}

// Received returns the message that is being handled.
func (d *Device) Received() Envelope { return d.letter.Envelope }

// Role returns the name that Become was last given.
func (d *Device) Role() string { return d.role }

// SetHead notes whose cluster the device is in, for those who watch.
func (d *Device) SetHead(head sim.NodeID) { d.head = head }

// Head returns what SetHead was last given, or else Nobody.
func (d *Device) Head() sim.NodeID { return d.head }

// ID returns the device's id.
func (d *Device) ID() sim.NodeID { return d.id }

// Now returns the time.
func (d *Device) Now() sim.Time { return d.system.clock.Now() }

// Booted returns when the device was spawned.
func (d *Device) Booted() sim.Time { return d.booted }

// Rand returns the device's own random stream.
func (d *Device) Rand() *sim.Rand { return &d.rand }

// Host returns the world below the device.
func (d *Device) Host() Host { return d.system.host }

// Log returns a logger that stamps each line with the virtual time and the active device.
func (d *Device) Log() *zerolog.Logger { return &d.system.log }

// Stop ends the actor and its timers, without warning to the behaviour.
func (d *Device) Stop() {
	if d.stopped {
		return
	}
	d.stopped = true
	for d.timers != nil {
		d.timers.Stop()
	}
	kind := d.letter.kind // System.Handling may yet describe it
	d.letter.kind = noLetter
	protoSystem().Root.Stop(d.pid)
	d.letter.kind = kind
}

func (d *Device) post() {
	d.system.active = d
	d.system.calls++
	d.mailbox.PostUserMessage(&d.letter)
	d.system.active = nil
}

// deviceActor is the face that a Device shows to Proto.Actor.
type deviceActor Device

func (a *deviceActor) Receive(ctx actor.Context) {
	switch l := &a.letter; l.kind {
	case noLetter:
	case messageLetter:
		if a.hooks == nil || (*Device)(a).passesIn() {
			a.roles.Receive(ctx)
		}
	case timerLetter, startLetter:
		l.timer.call()
	case relayLetter:
		l.forward = a.hooks.Relay(&l.Envelope, l.to)
	case overheardLetter:
		a.hooks.Overhear(&l.Envelope, l.to)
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
