package actors

import (
	"fmt"
	"log/slog"
	"os"
	"runtime/debug"
	"sync"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/sim"
)

// Host is the world below the devices: their network, their batteries, and whoever keeps the
// records. The methods back those of [Context], and must not call a Device before they return.
type Host interface {
	Nodes() int
	Send(from, to sim.NodeID, message sim.Message)
	SendDirect(from, to sim.NodeID, message sim.Message)
	Broadcast(from sim.NodeID, message sim.Message)
	Flood(from sim.NodeID, message sim.Message, hops int)
	Hops(from, to sim.NodeID) (hops int, known bool)
	Energy(node sim.NodeID) float64
	Online(node sim.NodeID) bool
	Became(node sim.NodeID, role string)
	Count(node sim.NodeID, name string)
}

// System is the devices of one run. It belongs to the goroutine that steps its clock.
type System struct {
	clock  *sim.Clock
	host   Host
	seed   uint64
	log    zerolog.Logger
	active *Device // the device whose behaviour is running
	// All devices share one Props, which makes the actor and the mailbox of the one being spawned.
	props    *actor.Props
	spawning *Device
}

// NewSystem returns a system without devices.
func NewSystem(clock *sim.Clock, host Host, seed uint64, log zerolog.Logger) *System {
	s := &System{clock: clock, host: host, seed: seed}
	s.log = log.Hook(zerolog.HookFunc(func(e *zerolog.Event, _ zerolog.Level, _ string) {
		e.Float64("t", clock.Now().Seconds())
		if s.active != nil {
			e.Int32("node", int32(s.active.id))
		}
	}))
	s.props = actor.PropsFromProducer(
		func() actor.Actor { return (*deviceActor)(s.spawning) },
		actor.WithMailbox(func() actor.Mailbox { return &s.spawning.mailbox }),
	)
	return s
}

// Spawn starts an actor, and calls start within it to make its behaviour. That behaviour receives
// under the given role until Context.Become names another. The caller must Stop the device.
func (s *System) Spawn(id sim.NodeID, role string, start func(*Context) Behavior) *Device {
	now := s.clock.Now()
	d := &Device{system: s, id: id}
	d.context = Context{device: d, booted: now, rand: sim.NewRand(s.seed, "behavior from "+now.String(), int(id))}
	d.roles, s.spawning = d.firstRole[:0], d
	d.pid = protoSystem().Root.Spawn(s.props)
	defer func() {
		if d.behavior == nil { // start panicked, so nobody gets the handle
			d.Stop()
		}
	}()
	d.letter = letter{kind: startLetter, timer: d.context.NewTimer(func() {
		d.behavior = start(&d.context)
		d.relayer, _ = d.behavior.(Relayer)
		if d.role == "" {
			d.context.Become(role, d.behavior.Receive)
		}
	})}
	d.post()
	return d
}

// Guard calls run, and turns a panic within it into a *PanicError. The system is then unusable.
func (s *System) Guard(run func()) (err error) {
	defer func() {
		if value := recover(); value != nil {
			failure := &PanicError{
				Node: sim.Nobody, At: s.clock.Now(), Seed: s.seed, Reason: fmt.Sprint(value), Stack: string(debug.Stack()),
			}
			if d := s.active; d != nil {
				failure.Node, failure.Handling = d.id, d.letter.describe()
			}
			err = failure
		}
	}()
	run()
	return nil
}

func (l *letter) describe() string {
	switch l.kind {
	case startLetter:
		return "its start"
	case timerLetter:
		return "the timer " + l.timer.String()
	default:
		return fmt.Sprintf("%s%+v from node %d", sim.MessageName(l.Message), l.Message, l.From)
	}
}

// PanicError is a run that failed because a behaviour panicked.
type PanicError struct {
	Node     sim.NodeID // Nobody if the panic arose outside the behaviours
	At       sim.Time
	Seed     uint64
	Handling string // the message or timer
	Reason   string
	Stack    string
}

func (e *PanicError) Error() string {
	if e.Node == sim.Nobody {
		return fmt.Sprintf("the simulator panicked at %v with seed %d: %s", e.At, e.Seed, e.Reason)
	}
	return fmt.Sprintf("node %d panicked at %v with seed %d, handling %s: %s", e.Node, e.At, e.Seed, e.Handling, e.Reason)
}

// protoSystem serves all runs of a process, because an ActorSystem costs some 3 MB to make.
// Runs share only its registry, which is safe for concurrent use.
var protoSystem = sync.OnceValue(func() *actor.ActorSystem {
	return actor.NewActorSystem(actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger {
		log := zerolog.New(os.Stderr).Level(zerolog.WarnLevel)
		// Proto.Actor has an attribute "message", which would collide with zerolog's own.
		return slog.New(zerolog.NewSlogHandler(log)).WithGroup("protoactor")
	}))
})
