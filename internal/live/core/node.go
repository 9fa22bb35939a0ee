package core

import (
	"fmt"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// Node is one live node. Only one goroutine may use it at a time.
type Node struct {
	Config
	setup   consistency.Setup
	promise consistency.Promise
	codec   *wire.Codec
	keyring *wire.Keyring
	session *wire.Session

	now Instant
	// clock is the devices'. It is never behind the wall clock, and at most ε ahead.
	clock  *agenda.Clock
	system *device.System
	// chores are the host's own timers, on the steady clock.
	chores agenda.Clock
	// floor is the last stamp that an earlier run of this node may have seen.
	floor   sim.Time
	starter agenda.Event
	running bool
	offline bool
	stopped error

	source, cacher part
	cache          *consistency.Cache
	owner          *owner // nil unless it is one

	rand      sim.Rand
	peers     []peer
	assembler wire.Assembler
	floods    floods
	directs   directs
	gets      gets
	writes    writes
	stats     Stats
	// quietUntil keeps the log from repeating itself.
	quietUntil map[string]sim.Time
}

// New returns a node that starts its devices after ε. The caller must Stop it.
func New(config Config, now Instant) (*Node, error) {
	n, err := assemble(config, now)
	if err != nil {
		return nil, err
	}
	if n.Store != nil {
		n.owner, err = newOwner(n)
		if err != nil {
			return nil, err
		}
	}
	if err := n.clockBehindStore(); err != nil {
		return nil, err
	}
	n.startAnew()
	return n, nil
}

func assemble(config Config, now Instant) (*Node, error) {
	codec, err := wire.NewCodec(config.Messages, wire.MaxNodes+len(config.Members))
	if err != nil {
		return nil, unfit(config.Scheme, err)
	}
	n := &Node{Config: config, codec: codec, now: now, stats: newStats(), quietUntil: map[string]sim.Time{}}
	n.setup = consistency.Setup{Requirement: n.Requirement, Items: wire.Items, Sources: wire.MaxNodes, Timeout: n.Timeout, Retry: n.Retry}
	n.promise = n.Scheme.Promise(n.Requirement)
	n.keyring = wire.NewKeyring(n.Secret, n.ClusterID, n.text(codec))
	n.session = n.keyring.Session(n.ID, n.Boot)
	n.rand = sim.NewRand(n.Seed, "host", n.ID)
	n.chores.Step(now.Steady)
	n.starter.Fire = n.start
	n.source = part{id: sourceOf(n.ID), role: "source", behavior: n.newSource}
	n.cacher = part{id: cacherOf(n.ID), role: "node", behavior: n.newCacher}
	n.peers = make([]peer, len(n.Members))
	n.gets = gets{lanes: make([]lane, len(n.Members)), flights: map[int]*flight{}, held: map[*Call]struct{}{}}
	n.writes = writes{bySerial: map[uint64]*Call{}}
	return n, nil
}

// Tick fires the timers that are due.
func (n *Node) Tick(now Instant) {
	n.advance(now)
	n.settle()
}

// Next returns when Tick is next due, on the steady clock.
func (n *Node) Next() sim.Time {
	if n.stopped != nil {
		return sim.Never
	}
	due := n.clock.Next()
	if due != sim.Never {
		due = n.now.Steady.Add(due.Sub(n.now.Wall))
	}
	return min(due, n.chores.Next())
}

// advance brings both clocks to the present.
func (n *Node) advance(now Instant) {
	if n.stopped != nil {
		return
	}
	step := now.Wall.Sub(n.now.Wall) - now.Steady.Sub(n.now.Steady)
	n.now = now
	due := n.clock.Next()
	switch {
	case step.Abs() > n.Epsilon:
		n.Log.Warn().Stringer("step", step).Msg("the clock was set, or the machine slept, so the devices start anew")
		n.stats.Restarts[AfterClockStep]++
		n.startAnew()
	case now.Wall > due && now.Wall > due.Add(max(n.Requirement.Delta, n.longestTrip())):
		n.Log.Warn().Stringer("stall", now.Wall.Sub(due)).Msg("the process stood still, so the devices start anew")
		n.stats.Restarts[AfterStall]++
		n.startAnew()
	}
	n.runUntil(now.Wall)
	for more := true; more && n.stopped == nil; {
		more = n.chores.Step(now.Steady)
	}
}

// stepPast is rule 1. An input that has no stamp passes 0.
func (n *Node) stepPast(stamp sim.Time) { n.runUntil(max(n.clock.Now(), stamp) + 1) }

// runUntil fires the devices' timers up to a time, and goes on after a panic.
func (n *Node) runUntil(limit sim.Time) {
	for n.clock.Next() <= limit {
		n.guard(func() { n.clock.Step(limit) })
	}
	n.clock.Step(limit)
}

// settle finishes what an input has set off, which could not be done within a behaviour.
func (n *Node) settle() {
	for n.gets.stirred || n.clock.Next() <= n.clock.Now() {
		n.runUntil(n.clock.Now())
		n.admit()
	}
}

// after schedules a chore.
func (n *Node) after(e *agenda.Event, wait time.Duration) {
	n.chores.Schedule(e, n.now.Steady.Add(max(wait, 0)), sim.Nobody)
}

// longestTrip is the age beyond which a datagram is dropped.
func (n *Node) longestTrip() time.Duration { return max(n.Timeout, 5*time.Second) + n.Epsilon }

// startAnew ends the devices, and starts them when rule 3 allows.
func (n *Node) startAnew() {
	n.halt(&n.source)
	n.halt(&n.cacher)
	n.running = false
	n.floor = n.now.Wall.Add(n.Epsilon)
	if n.clock != nil && n.clock.Now() < n.now.Wall.Add(n.longestTrip()) {
		n.floor = max(n.floor, n.clock.Now()) // a small step back is waited out
	}
	if n.owner != nil {
		n.floor = max(n.floor, n.owner.meta.Stamp)
	}
	n.clock = &agenda.Clock{}
	n.clock.Step(n.now.Wall)
	n.system = device.NewSystem(n.clock, host{n}, n.Seed, n.Log)
	n.floods = floods{}
	n.meetPeers()
	n.after(&n.starter, n.Epsilon)
}

func (n *Node) start() {
	early := n.floor.Sub(n.now.Wall)
	if early >= 0 {
		n.after(&n.starter, min(early+1, time.Second))
		return
	}
	n.running = true
	if n.owner != nil {
		n.owner.start()
	}
	n.startCacher()
	n.attemptWrites()
}

// clockBehindStore returns an error while the store has a stamp that is still well in the future.
func (n *Node) clockBehindStore() error {
	if n.owner == nil || n.owner.meta.Stamp <= n.now.Wall.Add(n.Epsilon) {
		return nil
	}
	last := n.owner.meta.Stamp
	return fmt.Errorf("%w: the store was last written at %s, which by this node's clock is in %v; set the clock, or wait until then",
		ErrClock, time.Unix(0, int64(last)).UTC().Format(time.RFC3339), last.Sub(n.now.Wall).Round(time.Millisecond))
}

// Stop ends the devices and all calls. Later calls fail with the reason.
func (n *Node) Stop(reason error) {
	if n.stopped != nil {
		return
	}
	n.stopped, n.running = reason, false
	n.halt(&n.source)
	n.halt(&n.cacher)
	for _, c := range n.openCalls() {
		n.Abandon(c, reason)
	}
}

// Stopped returns the reason for which the node has stopped, or nil.
func (n *Node) Stopped() error { return n.stopped }

func (n *Node) fail(err error) {
	n.Log.Error().Err(err).Msg("the node stops")
	n.Stop(fmt.Errorf("%w: %w", ErrClosed, err))
}

// mayLog reports whether it is time to log about a subject again.
func (n *Node) mayLog(subject string) bool {
	if n.now.Steady < n.quietUntil[subject] {
		return false
	}
	n.quietUntil[subject] = n.now.Steady.Add(10 * time.Second)
	return true
}
