package core

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// Result is the end of a call. With ErrNotFound and ErrCondition, the entry is filled in too.
type Result struct {
	wire.Entry
	Err error

	// Of a get.
	Age     time.Duration
	Origin  consistency.Origin
	Expired bool
	// Of a write.
	Created bool
}

// Call is a get or a write. One that is returned as ended lasts only until the node's next input.
type Call struct {
	Ended bool
	// Result is valid once it has ended.
	Result Result
	// Done is for a call that is returned before its end. It is called then, within the node, and must not call that.
	Done func()

	serial uint64
	owner  int
	name   string
	item   sim.Item
	// timer ends the call: by a timeout, or when its commit wait is over.
	timer *agenda.Event
	// known is set once the result is, which may yet have to wait.
	known bool

	options *GetOptions // never nil for a get
	// notBefore is the earliest grant of a copy that satisfies it.
	notBefore sim.Time
	// queries counts those that are open, or queued. Each points to the call.
	queries int
	write   *pendingWrite // nil for a get
}

// calls is what gets and writes have in common: the checks before them, their timeouts, and the commit wait of rule 2.
//
// Invariants: each call ends once, in end. Until then it is in held, or with the getter, the fetcher or the writer.
type calls struct {
	*env
	lastSerial uint64
	held       map[*Call]struct{} // those in the commit wait
}

func (cs *calls) nextSerial() uint64 {
	cs.lastSerial++
	return cs.lastSerial
}

// check returns why there can be no call for a key, or nil.
func (cs *calls) check(owner int, name string) error {
	switch {
	case owner < 0 || owner >= len(cs.Members):
		return fmt.Errorf("%w: %d", ErrNoNode, owner)
	case !cs.Members[owner].Owner:
		return fmt.Errorf("%w that owns keys: node %d owns none", ErrNoNode, owner)
	case name == "" || len(name) > wire.MaxName:
		return badName(name)
	case cs.running && cs.node.peers.clocksAgree(owner): // spares a hit two calls
		return nil
	}
	return cs.refusal(owner)
}

// refusal returns why the node can keep no promise about an owner's keys, or nil.
func (cs *calls) refusal(owner int) error {
	if !cs.running {
		return cmp.Or(cs.stopped, cs.node.owner.clockError())
	}
	return cs.node.peers.clockError(owner)
}

// conclude ends a call whose result is filled in, as soon as rule 2 allows.
func (cs *calls) conclude(c *Call) {
	c.known = true
	wait := c.Result.Committed.Add(cs.Epsilon).Sub(cs.now.Wall)
	switch {
	case wait < 0 || cs.promise != consistency.PromiseStrong || cs.SkipCommitWait:
		cs.end(c)
	case wait > cs.longestTrip()+cs.Epsilon:
		cs.abandon(c, fmt.Errorf("%w: by this node's clock, the key was written %v from now", ErrClock, wait.Round(time.Millisecond)))
	default:
		cs.held[c] = struct{}{}
		cs.setTimer(c, wait+1, func() { cs.conclude(c) })
	}
}

func (cs *calls) setTimer(c *Call, wait time.Duration, fire func()) {
	if c.timer == nil {
		c.timer = new(agenda.Event)
	}
	c.timer.Fire = fire
	cs.after(c.timer, wait)
}

// await is for a new call that has not ended. It makes it time out, unless it has its result.
func (cs *calls) await(c *Call, timeout time.Duration) {
	c.Done = func() {}
	cs.countWaiting(c, 1)
	if !c.known {
		cs.setTimer(c, timeout, func() { cs.abandon(c, ErrTimeout) })
	}
}

func (cs *calls) countWaiting(c *Call, change int) {
	if c.write != nil {
		cs.stats.Writes.Waiting += change
	} else {
		cs.stats.Gets.Waiting += change
	}
}

func (cs *calls) abandon(c *Call, reason error) {
	timedOut := errors.Is(reason, ErrTimeout)
	if timedOut || errors.Is(reason, ErrClock) {
		cs.node.getter.endWithOldCopy(c)
	}
	if c.Ended {
		return
	}
	if timedOut {
		reason = cs.explainTimeout(c, reason)
	}
	if c.write != nil && c.write.attempts > 0 {
		reason = fmt.Errorf("%w: %w", ErrUnknown, reason)
	}
	cs.refuse(c, reason)
}

// open returns the calls that have not ended, oldest first.
func (cs *calls) open() []*Call {
	open := slices.Concat(slices.Collect(maps.Keys(cs.held)), slices.Collect(maps.Values(cs.node.writer.bySerial)), cs.node.getter.calls(), cs.node.fetcher.calls())
	slices.SortFunc(open, func(a, b *Call) int { return cmp.Compare(a.serial, b.serial) })
	return slices.Compact(open)
}

func (cs *calls) explainTimeout(c *Call, timeout error) error {
	owner, hint := cs.node.peers.state(c.owner), ""
	if c.write != nil && c.write.attempts > 0 && !c.known && cs.promise != consistency.PromiseNone {
		hint = "; an owner may hold a write back until the key's copies have expired" // and is silent about it meanwhile
	}
	switch {
	case c.owner == cs.ID && cs.node.owner.diskError() != nil:
		return fmt.Errorf("%w: %w", timeout, cs.node.owner.diskError())
	case owner.Problem != nil:
		return fmt.Errorf("%w: %w", timeout, owner.Problem)
	case c.owner == cs.ID && cs.node.peers.problem() != nil:
		return fmt.Errorf("%w%s; %w", timeout, hint, cs.node.peers.problem())
	case c.owner == cs.ID:
		return fmt.Errorf("%w%s", timeout, hint)
	case cs.node.endpoint.largeUnderWay(c.owner):
		return fmt.Errorf("%w: %w", timeout, cs.node.peers.largeError(c.owner))
	case owner.Heard && cs.node.fetcher.bySerial[c.serial] != nil && !cs.node.endpoint.knowsControl(c.owner):
		return fmt.Errorf("%w: the caches have only older copies, and node %d's release cannot be asked past them", timeout, c.owner)
	case !owner.Heard:
		return fmt.Errorf("%w: %w", timeout, cs.node.peers.silenceError(c.owner))
	}
	return fmt.Errorf("%w: node %d was last heard %v ago%s", timeout, c.owner, owner.Silent.Round(time.Millisecond), hint)
}

func (cs *calls) refuse(c *Call, err error) {
	c.Result = Result{Err: err}
	cs.end(c)
}

func (cs *calls) end(c *Call) {
	c.Ended = true
	if c.timer != nil {
		cs.timers.Cancel(c.timer)
		delete(cs.held, c)
	}
	if c.write != nil {
		cs.node.writer.forget(c)
	} else {
		cs.node.getter.forget(c)
	}
	if c.Done != nil {
		cs.countWaiting(c, -1)
		c.Done()
	}
}
