package device

import (
	"fmt"
	"log/slog"
	"os"
	"sync"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/sim"
)

// Host is the world below the devices: their network, their batteries, and whoever keeps the
// records. The methods back those of actors.Context, and must not call a Device before they return.
type Host interface {
	Nodes() int
	Send(from, to sim.NodeID, message sim.Message)
	SendDirect(from, to sim.NodeID, message sim.Message)
	Broadcast(from sim.NodeID, message sim.Message)
	Flood(from sim.NodeID, message sim.Message, hops int)
	Hops(from, to sim.NodeID) (hops int, known bool)
	Energy(node sim.NodeID) float64
	Position(node sim.NodeID) sim.Point
	Velocity(node sim.NodeID) sim.Point
	Online(node sim.NodeID) bool
	Fading() bool
	Became(node sim.NodeID, role string)
	// Hooked says that a device has added hooks. A host that cannot serve them must refuse the device.
	Hooked(node sim.NodeID, added Hooks)
	Count(node sim.NodeID, name string)
	Observe(node sim.NodeID, name string, sample float64)
}

// System is the devices of one run. It belongs to the goroutine that steps its clock.
type System struct {
	clock  *agenda.Clock
	began  sim.Time
	host   Host
	seed   uint64
	log    zerolog.Logger
	active *Device // the device whose behaviour is running
	calls  uint64  // of behaviours, so far
	// All devices share one Props, which makes the actor and the mailbox of the one being spawned.
	props    *actor.Props
	spawning *Device
}

// NewSystem returns a system without devices.
func NewSystem(clock *agenda.Clock, host Host, seed uint64, log zerolog.Logger) *System {
	s := &System{clock: clock, began: clock.Now(), host: host, seed: seed}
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

func (s *System) stream(id sim.NodeID, booted sim.Time) sim.Rand {
	return sim.NewRand(s.seed, "behavior from "+booted.String(), int(id))
}

// Spawn starts an actor, and calls start within it, which must Become a role. The caller must Stop the device.
func (s *System) Spawn(id sim.NodeID, start func(*Device)) *Device {
	now := s.clock.Now()
	d := &Device{system: s, id: id, head: sim.Nobody, booted: now, rand: s.stream(id, now)}
	d.roles, s.spawning = d.firstRole[:0], d
	d.pid = protoSystem().Root.Spawn(s.props)
	started := false
	defer func() {
		if !started { // start panicked, so nobody gets the handle
			d.Stop()
		}
	}()
	d.letter = letter{kind: startLetter, timer: d.NewTimer(func() { start(d) })}
	d.post()
	started, d.letter.timer = true, nil
	return d
}

// Handling says, after a panic, which device was handling what. The node is Nobody if none was.
func (s *System) Handling() (node sim.NodeID, what string) {
	if s.active == nil {
		return sim.Nobody, ""
	}
	return s.active.id, s.active.letter.describe()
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

// protoSystem serves all runs of a process, because an ActorSystem costs some 3 MB to make.
// Runs share only its registry, which is safe for concurrent use.
var protoSystem = sync.OnceValue(func() *actor.ActorSystem {
	return actor.NewActorSystem(actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger {
		log := zerolog.New(os.Stderr).Level(zerolog.WarnLevel)
		// Proto.Actor has an attribute "message", which would collide with zerolog's own.
		return slog.New(zerolog.NewSlogHandler(log)).WithGroup("protoactor")
	}))
})
