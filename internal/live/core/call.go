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

	orExpired bool
	// flew is set if a flight may still point to the call.
	flew  bool
	write *pendingWrite // nil for a get
}

func (n *Node) checkKey(owner int, name string) error {
	switch {
	case owner < 0 || owner >= len(n.Members):
		return fmt.Errorf("%w: %d", ErrNoNode, owner)
	case !n.Members[owner].Owner:
		return fmt.Errorf("%w that owns keys: node %d owns none", ErrNoNode, owner)
	case name == "" || len(name) > wire.MaxName:
		return fmt.Errorf("%w: a name has 1 to %d bytes, not %d", ErrKey, wire.MaxName, len(name))
	}
	return n.refusal(owner)
}

// refusal returns why the node can keep no promise about an owner's keys, or nil.
func (n *Node) refusal(owner int) error {
	if n.stopped != nil {
		return n.stopped
	}
	if !n.running {
		return n.clockBehindStore()
	}
	return n.clocksApart(owner)
}

// conclude ends a call whose result is filled in, as soon as rule 2 allows.
func (n *Node) conclude(c *Call) {
	c.known = true
	wait := c.Result.Committed.Add(n.Epsilon).Sub(n.now.Wall)
	switch {
	case wait < 0 || n.promise != consistency.PromiseStrong || n.SkipCommitWait:
		n.end(c)
	case wait > n.longestTrip()+n.Epsilon:
		n.Abandon(c, fmt.Errorf("%w: by this node's clock, the key was written %v from now", ErrClock, wait.Round(time.Millisecond)))
	default:
		n.gets.held[c] = struct{}{}
		n.setTimer(c, wait+1, func() { n.conclude(c) })
	}
}

func (n *Node) setTimer(c *Call, wait time.Duration, fire func()) {
	if c.timer == nil {
		c.timer = new(agenda.Event)
	}
	c.timer.Fire = fire
	n.after(c.timer, wait)
}

// await is for a new call that has not ended. It makes it time out, unless it has its result.
func (n *Node) await(c *Call, timeout time.Duration) {
	c.Done = func() {}
	c.tally(&n.stats, 1)
	if !c.known {
		n.setTimer(c, timeout, func() { n.Abandon(c, ErrTimeout) })
	}
}

func (c *Call) tally(stats *Stats, change int) {
	if c.write != nil {
		stats.Writes.Waiting += change
	} else {
		stats.Gets.Waiting += change
	}
}

// Abandon ends a call for a reason, unless it has ended. An ErrTimeout is given its likely cause.
func (n *Node) Abandon(c *Call, reason error) {
	if c.Ended {
		return
	}
	timedOut := errors.Is(reason, ErrTimeout)
	if timedOut && c.orExpired && n.endWithExpired(c) {
		return
	}
	if timedOut {
		reason = n.explainTimeout(c, reason)
	}
	if c.write != nil && c.write.attempts > 0 {
		reason = fmt.Errorf("%w: %w", ErrUnknown, reason)
	}
	n.refuse(c, reason)
}

func (n *Node) explainTimeout(c *Call, timeout error) error {
	p := &n.peers[c.owner]
	cause := n.problemWith(c.owner)
	switch {
	case c.owner == n.ID && n.owner.diskError() != nil:
		return fmt.Errorf("%w: %w", timeout, n.owner.diskError())
	case cause != nil:
		return fmt.Errorf("%w: %w", timeout, cause)
	case c.owner == n.ID:
		return fmt.Errorf("%w%s", timeout, n.recallHint(c))
	case !p.heard:
		return fmt.Errorf("%w: nothing has been heard from node %d; is it running, and does UDP get through?", timeout, c.owner)
	}
	silence := n.now.Steady.Sub(p.heardAt).Round(time.Millisecond)
	return fmt.Errorf("%w: node %d was last heard %v ago%s", timeout, c.owner, silence, n.recallHint(c))
}

// recallHint is for a write that its owner may have. An owner is silent about it until it commits.
func (n *Node) recallHint(c *Call) string {
	if c.write == nil || c.write.attempts == 0 || c.known || n.promise == consistency.PromiseNone {
		return ""
	}
	return "; an owner may hold a write back until the key's copies have expired"
}

func (n *Node) refuse(c *Call, err error) {
	c.Result = Result{Err: err}
	n.end(c)
}

func (n *Node) end(c *Call) {
	c.Ended = true
	if c.timer != nil {
		n.chores.Cancel(c.timer)
		delete(n.gets.held, c)
	}
	if c.write != nil {
		n.endWrite(c)
	} else {
		n.endGet(c)
	}
	if c.Done != nil {
		c.tally(&n.stats, -1)
		c.Done()
	}
}

// openCalls returns the calls that have not ended, oldest first.
func (n *Node) openCalls() []*Call {
	calls := slices.AppendSeq(slices.Collect(maps.Keys(n.gets.held)), maps.Values(n.writes.bySerial))
	for _, l := range n.gets.lanes {
		calls = append(calls, l.queue...)
	}
	slices.SortFunc(calls, func(a, b *Call) int { return cmp.Compare(a.serial, b.serial) })
	return calls
}
