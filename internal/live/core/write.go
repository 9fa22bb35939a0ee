package core

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// The limits on writes.
const (
	// maxWrites bounds those that a node's callers wait for.
	maxWrites = 256
	// MaxConditions bounds a write's conditions, and the versions in each.
	MaxConditions = 32
)

// writes has those that this node's callers wait for.
type writes struct{ bySerial map[uint64]*Call }

type pendingWrite struct {
	wire.Write
	deadline sim.Time
	attempts int
	retry    agenda.Event
}

// CheckWrite returns an error if a write is beyond the limits.
func CheckWrite(w wire.Write) error {
	tooMany := func(c wire.Condition) bool { return len(c.Versions) > MaxConditions }
	switch {
	case w.Name == "" || len(w.Name) > wire.MaxName:
		return fmt.Errorf("%w: a name has 1 to %d bytes, not %d", ErrKey, wire.MaxName, len(w.Name))
	case len(w.Value) > wire.MaxValue:
		return fmt.Errorf("%w: a value has at most %d bytes, not %d", ErrTooLarge, wire.MaxValue, len(w.Value))
	case len(w.Conditions) > MaxConditions || slices.ContainsFunc(w.Conditions, tooMany):
		return fmt.Errorf("%w: a write has at most %d conditions, of as many versions each", ErrKey, MaxConditions)
	}
	return nil
}

// Write has an owner put or delete a key.
func (n *Node) Write(now Instant, owner int, w wire.Write) *Call {
	n.advance(now)
	n.settle()
	n.gets.lastSerial++
	c := &Call{serial: n.gets.lastSerial, owner: owner, name: w.Name, write: &pendingWrite{Write: w, deadline: now.Wall.Add(n.WriteTimeout)}}
	err := n.checkKey(owner, w.Name)
	if err == nil {
		err = CheckWrite(w)
	}
	if err == nil && len(n.writes.bySerial) >= maxWrites {
		err = fmt.Errorf("%w: %d writes at this node", ErrBusy, maxWrites)
	}
	if err != nil {
		n.refuse(c, err)
		return c
	}
	n.writes.bySerial[c.serial] = c
	c.write.retry.Fire = func() { n.attempt(c) }
	n.attempt(c)
	n.settle()
	if !c.Ended {
		n.await(c, n.WriteTimeout)
	}
	return c
}

// attemptWrites is for those that came while the node was starting.
func (n *Node) attemptWrites() {
	for _, serial := range slices.Sorted(maps.Keys(n.writes.bySerial)) {
		c := n.writes.bySerial[serial]
		if c != nil && !c.known && !c.write.retry.Pending() {
			n.attempt(c)
		}
	}
}

// attempt sends a write to its owner, at growing intervals. One that is the node's own needs no second.
func (n *Node) attempt(c *Call) {
	w := c.write
	if !n.running || c.owner == n.ID && w.attempts > 0 {
		return
	}
	if err := n.clocksApart(c.owner); err != nil && w.attempts == 0 {
		n.Abandon(c, err)
	}
	n.stepPast(0)
	if c.Ended {
		return
	}
	w.attempts++
	if c.owner == n.ID {
		n.owner.accept(waiting{Caller: caller{Node: n.ID, Boot: n.Boot, Serial: c.serial}, Write: w.Write}, w.attempts)
		return
	}
	request := wire.Request{Serial: c.serial, Attempt: w.attempts, Deadline: w.deadline, Write: w.Write}
	n.transmit(wire.Frame{Write: &request}, n.hostPacket(c.owner))
	n.after(&w.retry, n.Retry+n.Retry/4*time.Duration(w.attempts-1))
}

// takeResult ignores a refusal that the owner has not stored, if a later attempt is on its way: an
// owner that restarts meanwhile might accept that.
func (n *Node) takeResult(r wire.Result, a arrival) wire.Cause {
	c := n.writes.bySerial[r.Serial]
	if r.Boot != n.Boot || c == nil || c.known || c.owner != a.Sender || r.Attempt != 0 && r.Attempt != c.write.attempts {
		return ""
	}
	n.chores.Cancel(&c.write.retry)
	err := errorOfVerdict(r.Outcome.Verdict)
	if r.Outcome.Verdict == wire.DiskFailed && c.owner == n.ID {
		err = cmp.Or(n.owner.diskError(), err)
	}
	entry := wire.Entry{Name: c.name, Version: r.Outcome.Version, Committed: r.Outcome.Committed}
	c.Result = Result{Entry: entry, Err: err, Created: r.Outcome.Verdict == wire.Created}
	n.conclude(c)
	return ""
}

func (n *Node) endWrite(c *Call) {
	n.chores.Cancel(&c.write.retry)
	delete(n.writes.bySerial, c.serial)
	switch err := c.Result.Err; {
	case err == nil:
		n.stats.Writes.Done++
	case errors.Is(err, ErrUnknown):
		n.stats.Writes.Unknown++
	default:
		n.stats.Writes.Refused++
	}
}
