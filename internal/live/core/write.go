package core

import (
	"cmp"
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
	// maxKeyWrites bounds those that wait for one key, so that they cannot shut out the others.
	maxKeyWrites = 256
	// maxWrites bounds those that a node's callers wait for at one owner. There, and at an owner, their values have at most maxWriteBytes.
	maxWrites, maxWriteBytes = 4096, 64 << 20
	// MaxConditions bounds a write's conditions, and the versions in each.
	MaxConditions = 32
)

// writer sends the writes of this node's callers to their owners, until each is answered.
//
// Invariant: all attempts of a write have one serial and one deadline, by which the owner applies it at most once.
type writer struct {
	*env
	bySerial map[uint64]*Call // those that have not ended
	byKey    map[keyName]int  // their number
	byOwner  []backlog
}

// backlog counts writes that wait, and the bytes of their values.
type backlog struct{ writes, bytes int }

func (b *backlog) add(w *wire.Write, sign int) {
	b.writes, b.bytes = b.writes+sign, b.bytes+sign*len(w.Value)
}
func (b *backlog) isFull(most int) bool { return b.writes >= most || b.bytes >= maxWriteBytes }

type pendingWrite struct {
	wire.Write
	deadline sim.Time
	attempts int
	stored   bool // the owner has said so
	retry    agenda.Event
}

// CheckWrite returns an error if a write is beyond the limits.
func CheckWrite(w wire.Write) error {
	tooMany := func(c wire.Condition) bool { return len(c.Versions) > MaxConditions }
	switch {
	case w.Name == "" || len(w.Name) > wire.MaxName:
		return badName(w.Name)
	case len(w.Value) > wire.MaxValue:
		return fmt.Errorf("%w: a value has at most %d bytes, not %d", ErrTooLarge, wire.MaxValue, len(w.Value))
	case len(w.Conditions) > MaxConditions || slices.ContainsFunc(w.Conditions, tooMany):
		return fmt.Errorf("%w: a write has at most %d conditions, of as many versions each", ErrKey, MaxConditions)
	}
	return nil
}

func (ws *writer) write(owner int, w wire.Write) *Call {
	calls := &ws.node.calls
	c := &Call{serial: calls.nextSerial(), owner: owner, name: w.Name, write: &pendingWrite{Write: w, deadline: ws.now.Wall.Add(ws.WriteTimeout)}}
	err := cmp.Or(calls.check(owner, w.Name), CheckWrite(w))
	key := keyName{owner, w.Name}
	switch {
	case err != nil:
	case ws.byKey[key] >= maxKeyWrites:
		err = fmt.Errorf("%w: %d writes of this key at this node", ErrBusy, maxKeyWrites)
	case ws.byOwner[owner].isFull(maxWrites):
		err = fmt.Errorf("%w: %d writes for node %d at this node", ErrBusy, ws.byOwner[owner].writes, owner)
	}
	if err != nil {
		calls.refuse(c, err)
		return c
	}
	ws.bySerial[c.serial] = c
	ws.byKey[key]++
	ws.byOwner[owner].add(&w, 1)
	c.write.retry.Fire = func() { ws.attempt(c) }
	ws.attempt(c)
	ws.node.settle()
	if !c.Ended {
		calls.await(c, ws.WriteTimeout)
	}
	return c
}

// attemptAll is for those that came while the node was starting.
func (ws *writer) attemptAll() {
	for _, serial := range slices.Sorted(maps.Keys(ws.bySerial)) {
		c := ws.bySerial[serial]
		if c != nil && !c.known && !c.write.retry.Pending() {
			ws.attempt(c)
		}
	}
}

// attempt sends a write to its owner, at growing intervals. One that is the node's own needs no second.
func (ws *writer) attempt(c *Call) {
	w := c.write
	if !ws.running || c.owner == ws.ID && w.attempts > 0 {
		return
	}
	if err := ws.node.peers.clockError(c.owner); err != nil && w.attempts == 0 {
		ws.node.calls.abandon(c, err)
	}
	ws.node.devices.stepPast(0)
	if c.Ended {
		return
	}
	w.attempts++
	if c.owner == ws.ID {
		ws.node.owner.accept(waiting{Caller: caller{Node: ws.ID, Boot: ws.Boot, Serial: c.serial}, Write: w.Write}, w.attempts)
		return
	}
	request := wire.Request{Serial: c.serial, Attempt: w.attempts, Deadline: w.deadline}
	if !w.stored {
		request.Write = w.Write
	}
	ws.node.endpoint.send(c.owner, wire.Frame{Write: &request}, request.Write.Value)
	if w.attempts > 2 {
		ws.node.peers.checkOn(c.owner)
	}
	ws.after(&w.retry, ws.Retry+ws.Retry/4*time.Duration(w.attempts-1))
}

// takeResult ignores a refusal that the owner has not stored, if a later attempt is on its way: an
// owner that restarts meanwhile might accept that.
func (ws *writer) takeResult(r wire.Result, owner int) wire.Cause {
	c := ws.bySerial[r.Serial]
	if r.Boot != ws.Boot || c == nil || c.known || c.owner != owner || r.Attempt != 0 && r.Attempt != c.write.attempts {
		return ""
	}
	if r.Outcome.Verdict == wire.Waiting {
		c.write.stored = true
		return ""
	}
	ws.timers.Cancel(&c.write.retry)
	err := errorOfVerdict(r.Outcome.Verdict)
	if r.Outcome.Verdict == wire.DiskFailed && c.owner == ws.ID {
		err = cmp.Or(ws.node.owner.diskError(), err)
	}
	entry := wire.Entry{Name: c.name, Version: r.Outcome.Version, Committed: r.Outcome.Committed}
	c.Result = Result{Entry: entry, Err: err, Created: r.Outcome.Verdict == wire.Created}
	if c.owner != ws.ID && entry.Version > 0 {
		ws.node.getter.learnFromWrite(c, r.Outcome.Verdict)
	}
	ws.node.calls.conclude(c)
	return ""
}

// forget is for a write that has ended.
func (ws *writer) forget(c *Call) {
	ws.timers.Cancel(&c.write.retry)
	ws.stats.Writes.count(c.Result.Err)
	if ws.bySerial[c.serial] == nil { // it was refused at once
		return
	}
	key := keyName{c.owner, c.name}
	delete(ws.bySerial, c.serial)
	ws.byOwner[c.owner].add(&c.write.Write, -1)
	ws.byKey[key]--
	if ws.byKey[key] == 0 {
		delete(ws.byKey, key)
	}
}
