package core

import (
	"errors"
	"math"
	"slices"

	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// The limits of an owner.
const maxWaiting, maxReceipts = 16384, 32768

// apply returns a bucket after a write at a time, and the key's entry in it.
func apply(bucket wire.Bucket, w wire.Write, at sim.Time) (wire.Bucket, wire.Entry, wire.Verdict) {
	old := bucket.Find(w.Name)
	fails := func(c wire.Condition) bool {
		matches := old.Exists && (c.Any || slices.Contains(c.Versions, old.Version))
		return matches == c.Not
	}
	switch {
	case w.Delete && !old.Exists:
		return bucket, old, wire.NotFound
	case slices.ContainsFunc(w.Conditions, fails):
		return bucket, old, wire.ConditionFailed
	}
	entry := wire.Entry{Name: w.Name, Version: old.Version + 1, Committed: at, Exists: !w.Delete, Value: w.Value}
	changed := bucket.With(entry)
	switch {
	case len(changed) > wire.MaxBucket:
		return bucket, old, wire.SlotFull
	case old.Exists:
		return changed, entry, wire.Changed
	}
	return changed, entry, wire.Created
}

func applied(v wire.Verdict) bool { return v == wire.Created || v == wire.Changed }

// takeRequest accepts another node's write, or repeats what became of it.
func (o *owner) takeRequest(r wire.Request, from origin) wire.Cause {
	id, now := caller{Node: from.Sender, Boot: from.Boot, Serial: r.Serial}, o.node.devices.stamp()
	known := o.records.receipts[id]
	switch {
	case known == nil && r.Write.Name == "": // it asks after a write that is over
	case known == nil && CheckWrite(r.Write) != nil || r.Attempt < 1:
		return wire.Malformed
	case r.Deadline > now.Add(o.WriteTimeout):
		return wire.FromTheFuture
	case r.Deadline < now:
		return wire.TooOld
	case known == nil && !o.roomForReceipt():
		return wire.Overload
	case known == nil:
		o.accept(waiting{Caller: id, Deadline: r.Deadline, Write: r.Write}, r.Attempt)
	case known.progress == refused:
		o.reply(id, r.Attempt, known.Outcome)
	case known.progress == stored:
		o.reply(id, 0, known.Outcome)
	case o.commitError != nil:
		o.reply(id, 0, wire.Outcome{Verdict: wire.Stuck})
	case len(r.Write.Value) > wire.MaxChunk && o.node.endpoint.knowsControl(from.Sender) && from.KnowsControl():
		o.reply(id, r.Attempt, wire.Outcome{Verdict: wire.Waiting})
	}
	return ""
}

func (o *owner) roomForReceipt() bool {
	if len(o.records.byAge) >= maxReceipts && o.records.byAge[0].Deadline < o.node.devices.stamp() {
		o.persist(o.stamped())
	}
	return len(o.records.byAge) < maxReceipts && o.stopped == nil
}

// accept stores a write and tells the source, or refuses it. One that would fail now is refused
// at once: the writes that wait have not taken effect for anyone.
func (o *owner) accept(w waiting, attempt int) {
	item := wire.ItemOf(o.ID, w.Write.Name)
	s, err := o.records.slot(item)
	if err != nil {
		o.node.fail(err)
		return
	}
	_, entry, verdict := apply(wire.Bucket(s.Bucket), w.Write, o.node.devices.stamp())
	refusal := wire.Outcome{Verdict: wire.DiskFailed}
	w.Order = o.records.meta.Saves + 1
	switch {
	case !applied(verdict):
		refusal = wire.Outcome{Verdict: verdict, Version: entry.Version, Committed: entry.Committed}
	case s.Version >= math.MaxInt32-maxKeyWrites:
		refusal.Verdict = wire.SlotFull
	case len(o.records.waiting[item]) >= maxKeyWrites || o.records.backlog.isFull(maxWaiting):
		refusal.Verdict = wire.Busy
	case o.node.peers.aheadOfAll(): // its stamp would keep the store from starting once the clock is right
		refusal.Verdict = wire.ClockAhead
	case o.commitError != nil:
	case o.persist(o.stamped(), Edit{w.key(), wire.Marshal(w)}):
		o.records.enqueue(w)
		o.update(item)
		return
	}
	if w.Caller.Node != o.ID {
		o.records.track(receipt{w.Caller, w.Deadline, refusal}, refused)
	}
	o.reply(w.Caller, attempt, refusal)
}

// Commit implements consistency.Store. Each write is a version of the item, as the scheme expects,
// even if its condition no longer holds and it changes no key.
func (o *owner) Commit(item sim.Item) {
	writes := o.records.waiting[item]
	if len(writes) == 0 {
		return
	}
	before := o.mustRead(item)
	bucket := wire.Bucket(before.Bucket)
	entries, outcomes := make([]wire.Entry, len(writes)), make([]wire.Outcome, len(writes))
	var edits []Edit
	for i, w := range writes {
		bucket, entries[i], outcomes[i].Verdict = apply(bucket, w.Write, o.node.devices.stamp())
		outcomes[i].Version, outcomes[i].Committed = entries[i].Version, entries[i].Committed
		edits = append(edits, Edit{Key: w.key()})
		if o.records.receipts[w.Caller] != nil {
			edits = append(edits, Edit{w.Caller.key(), wire.Marshal(receipt{w.Caller, w.Deadline, outcomes[i]})})
		}
	}
	after := &slot{Version: before.Version + sim.Version(len(writes)), Bucket: string(bucket)}
	o.mustCommit(writes, append(edits, Edit{slotKey(item), wire.Marshal(*after)}))

	o.records.committed(item, after)
	for i, w := range writes {
		o.acknowledge(w.Caller, entries[i], outcomes[i])
	}
}

func (o *owner) mustCommit(writes []waiting, edits []Edit) {
	o.commitError = o.trySave(o.stamped(), edits...)
	if errors.Is(o.commitError, ErrUnsure) {
		panic(fatal{o.commitError})
	} else if o.commitError != nil {
		for _, w := range writes {
			o.reply(w.Caller, 0, wire.Outcome{Verdict: wire.Stuck})
		}
		panic(failedCommit{o.commitError})
	}
}

func (o *owner) acknowledge(c caller, entry wire.Entry, outcome wire.Outcome) {
	if applied(outcome.Verdict) {
		o.stats.Writes.Commits++
		if o.OnCommit != nil {
			o.OnCommit(entry)
		}
	}
	if r := o.records.receipts[c]; r != nil {
		r.Outcome, r.progress = outcome, stored
	}
	o.reply(c, 0, outcome)
}

func (o *owner) reply(to caller, attempt int, outcome wire.Outcome) {
	result := wire.Result{Boot: to.Boot, Serial: to.Serial, Attempt: attempt, Outcome: outcome}
	switch {
	case to.Node == o.ID:
		o.node.writer.takeResult(result, o.ID)
	case to.Node < len(o.Members):
		o.node.endpoint.send(to.Node, wire.Frame{Result: &result}, "")
	}
}
