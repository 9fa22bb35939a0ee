package core

import (
	"cmp"
	"fmt"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// Node is one live node. It starts and stops its parts, and gives each input to the part that it is
// for. A part changes only its own fields. Only one goroutine may use a node at a time.
//
// Invariant: each input that brings the time begins with advance. What is still due after it shows in Next.
type Node struct {
	env
	starter agenda.Event // pending until the devices may start

	endpoint  endpoint  // frames to datagrams, and back
	peers     peers     // what is known of other nodes
	devices   devices   // the scheme's behaviours
	messenger messenger // their messages to frames, and back
	calls     calls     // how gets and writes end
	getter    getter
	fetcher   fetcher
	writer    writer
	owner     *owner // nil unless it is one
}

// env is what all parts of a node share.
type env struct {
	Config
	node    *Node // the way to the other parts
	promise consistency.Promise
	now     Instant
	timers  agenda.Clock // the parts' own, on the steady clock
	// floor is the last stamp that an earlier run of this node may have seen.
	floor            sim.Time
	running, offline bool
	stopped          error // once it is set, it stays, and the node is not running
	stats            Stats
	quietUntil       map[string]sim.Time // by subject of the log
}

func (e *env) after(timer *agenda.Event, wait time.Duration) {
	e.timers.Schedule(timer, e.now.Steady.Add(max(wait, 0)), sim.Nobody)
}

// longestTrip is the age beyond which a datagram is dropped.
func (e *env) longestTrip() time.Duration { return max(e.Timeout, 5*time.Second) + e.Epsilon }

// New returns a node that starts its devices after ε. The caller must Stop it.
func New(config Config, now Instant) (*Node, error) {
	n, err := assemble(config, now)
	if err != nil {
		return nil, err
	}
	if n.Store != nil {
		n.owner = newOwner(&n.env, n.Store)
		err = n.owner.records.load(n.ClusterID, n.ID)
	}
	if err := cmp.Or(err, n.owner.clockError()); err != nil {
		return nil, err
	}
	n.restart()
	return n, nil
}

func assemble(config Config, now Instant) (*Node, error) {
	codec, err := wire.NewCodec(config.Messages, wire.MaxNodes+len(config.Members))
	if err != nil {
		return nil, unfit(config.Scheme, err)
	}
	n := &Node{}
	n.env = env{Config: config, node: n, promise: config.Scheme.Promise(config.Requirement), now: now, stats: newStats(), quietUntil: map[string]sim.Time{}}
	n.timers.Step(now.Steady)
	n.starter.Fire = n.start
	e, members, keyring := &n.env, len(config.Members), wire.NewKeyring(n.Secret, n.ClusterID, n.text(codec))
	n.endpoint = endpoint{env: e, keyring: keyring, session: keyring.OwnSession(n.ID, n.Boot), channels: make([]channel, members)}
	if n.Revision1 {
		n.endpoint.session = keyring.Session(n.ID, n.Boot)
	}
	n.endpoint.bursts = bursts{env: e, askers: make([]asker, members)}
	n.peers = peers{env: e, byID: make([]peer, members), rand: sim.NewRand(n.Seed, "host", n.ID)}
	n.devices = devices{env: e, source: process{id: sourceOf(n.ID), role: "source"}, cacher: process{id: cacherOf(n.ID), role: "node"}}
	n.messenger = messenger{env: e, codec: codec, granted: map[int]sim.Time{}}
	n.calls = calls{env: e, held: map[*Call]struct{}{}}
	n.getter = getter{env: e, queues: make([]getQueue, members), queries: map[int]*openQuery{}}
	n.fetcher = fetcher{env: e, bySerial: map[uint64]*fetch{}, counts: make([]int, members)}
	n.writer = writer{env: e, bySerial: map[uint64]*Call{}, byKey: map[keyName]int{}, byOwner: make([]backlog, members)}
	return n, nil
}

// Get asks for a key's value. The options are nil for a plain get.
func (n *Node) Get(now Instant, owner int, name string, options *GetOptions) *Call {
	n.advance(now)
	return n.getter.get(owner, name, options)
}

// Write has an owner put or delete a key.
func (n *Node) Write(now Instant, owner int, w wire.Write) *Call {
	n.Tick(now)
	return n.writer.write(owner, w)
}

// Abandon ends a call for a reason, unless it has ended. An ErrTimeout is given its likely cause.
func (n *Node) Abandon(c *Call, reason error) { n.calls.abandon(c, reason) }

// Receive takes anything that the network brings.
func (n *Node) Receive(now Instant, a Arrival) {
	n.advance(now)
	switch {
	case n.stopped != nil:
	case a.Failed != 0:
		n.messenger.bounce(a.Failed, 0)
	default:
		n.endpoint.receive(a)
	}
	n.settle()
}

// takeFrame returns the cause for which a frame is dropped, or "". So do all methods that take something.
func (n *Node) takeFrame(frame wire.Frame, from origin) wire.Cause {
	if cause := n.peers.witness(frame, from); cause != "" {
		return cause
	}
	n.peers.hear(from.Sender)
	n.devices.stepPast(from.stamp)
	switch {
	case n.stopped != nil:
		return wire.Down
	case frame.Post != nil && frame.Post.IsControl():
		return n.takeControl(frame.Post.Message, from)
	case frame.Post != nil:
		return n.messenger.takePost(*frame.Post, from)
	case frame.Flood != nil:
		return n.messenger.takeFlood(*frame.Flood, from)
	case frame.Write != nil && n.owner != nil:
		return n.owner.takeRequest(*frame.Write, from)
	case frame.Write != nil:
		return wire.Misaddressed
	case frame.Result != nil:
		return n.writer.takeResult(*frame.Result, from.Sender)
	}
	return wire.Malformed
}

func (n *Node) takeControl(encoded string, from origin) wire.Cause {
	c, err := wire.Unmarshal[wire.Control](encoded)
	switch {
	case err != nil || n.Revision1:
		return wire.Malformed
	case c.Head != nil:
		return n.endpoint.inflowFrom(from.Sender).takeHead(*c.Head, from)
	case c.Part != nil:
		return n.endpoint.inflowFrom(from.Sender).takePart(*c.Part, from)
	case c.Ack != nil:
		n.endpoint.flowTo(from.Sender).takeAck(*c.Ack)
	case c.Resend != nil:
		n.endpoint.bursts.takeResend(*c.Resend, from.Sender)
	case c.Fetch != nil:
		return n.owner.takeFetch(*c.Fetch, from)
	case c.Fetched != nil:
		return n.fetcher.takeFetched(*c.Fetched, from)
	case c.Goodbye != nil:
		n.peers.takeGoodbye(*c.Goodbye, from)
	default:
		return wire.Malformed
	}
	return ""
}

// SetOnline turns the node's network off or on, and tells the devices.
func (n *Node) SetOnline(now Instant, on bool) {
	n.advance(now)
	if n.offline == on {
		n.offline = !on
		n.devices.tellOfNetwork(&n.devices.source)
		n.devices.tellOfNetwork(&n.devices.cacher)
	}
	n.settle()
}

// Tick fires the timers that are due.
func (n *Node) Tick(now Instant) {
	n.advance(now)
	n.settle()
}

// Next returns when Tick is next due, on the steady clock.
func (n *Node) Next() sim.Time {
	due := n.devices.clock.Next()
	if n.stopped != nil {
		return sim.Never
	} else if due == sim.Never {
		return n.timers.Next()
	}
	return min(n.now.Steady.Add(due.Sub(n.now.Wall)), n.timers.Next())
}

// advance brings both clocks to the present, and is rule 4.
func (n *Node) advance(now Instant) {
	if n.stopped != nil {
		return
	}
	step := now.Wall.Sub(n.now.Wall) - now.Steady.Sub(n.now.Steady)
	n.now = now
	due := n.devices.clock.Next()
	switch {
	case step.Abs() > n.Epsilon:
		n.Log.Warn().Stringer("step", step).Msg("the clock was set, or the machine slept, so the devices start anew")
		n.stats.Restarts[AfterClockStep]++
		n.restart()
		n.devices.clockWasSet(step)
	case now.Wall > due && now.Wall > due.Add(max(n.Requirement.Delta, n.longestTrip())):
		n.Log.Warn().Stringer("stall", now.Wall.Sub(due)).Msg("the process stood still, so the devices start anew")
		n.stats.Restarts[AfterStall]++
		n.restart()
	}
	n.devices.runUntil(now.Wall)
	for more := true; more && n.stopped == nil; {
		more = n.timers.Step(now.Steady)
	}
}

// settle finishes what an input has set off, which could not be done within a behaviour.
func (n *Node) settle() {
	for n.getter.mayHaveRoom || n.devices.clock.Next() <= n.devices.stamp() {
		n.devices.runUntil(n.devices.stamp())
		if n.getter.mayHaveRoom {
			n.getter.admitQueued()
		}
	}
}

// restart ends the devices, and starts them when rule 3 allows.
func (n *Node) restart() {
	n.running, n.floor = false, n.now.Wall.Add(n.Epsilon)
	if n.devices.clock != nil && n.devices.stamp() < n.now.Wall.Add(n.longestTrip()) {
		n.floor = max(n.floor, n.devices.stamp()) // a small step back is waited out
	}
	if n.owner != nil {
		n.floor = max(n.floor, n.owner.records.meta.Stamp)
	}
	n.devices.reset()
	n.messenger.forgetFloods()
	n.endpoint.forgetOldClock()
	n.peers.meet()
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
	n.devices.startCacher()
	n.writer.attemptAll()
}

// Leave is a clean Stop. An owner stores its leases, and the node tells its peers, so that no write waits for it.
func (n *Node) Leave(now Instant) {
	n.Tick(now)
	if n.stopped == nil {
		n.owner.saveLeases()
		n.peers.sayGoodbye()
	}
	n.Stop(ErrClosed)
}

// Stop ends the devices and all calls. Later calls fail with the reason.
func (n *Node) Stop(reason error) {
	if n.stopped == nil {
		n.stopped, n.running = reason, false
		n.devices.haltBoth()
		for _, c := range n.calls.open() {
			n.calls.abandon(c, reason)
		}
	}
}

// Stopped returns the reason for which the node has stopped, or nil.
func (n *Node) Stopped() error { return n.stopped }

func (n *Node) fail(err error) {
	n.Log.Error().Err(err).Msg("the node stops")
	n.Stop(fmt.Errorf("%w: %w", ErrClosed, err))
}
