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
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

const (
	// diskPause is how long an owner leaves a store alone that has failed to commit.
	diskPause = 5 * time.Second
	// longestLease is the most that an owner holds writes back after its parameters have changed.
	longestLease = time.Hour
)

// owner runs a node's source on its store.
type owner struct {
	*Node
	*ledger
	// hold is pending while the source is told of no updates.
	hold agenda.Event
	// saveError is the failure of the last save, and stuck that of a commit which has to be tried again.
	saveError, stuck error
	// longestGiven is the part of meta.Lease that is due to this process.
	longestGiven time.Duration
}

func newOwner(n *Node) (*owner, error) {
	o := &owner{Node: n, ledger: newLedger(n.Store)}
	o.hold.Fire = o.resume
	return o, o.load(n.ClusterID, n.ID)
}

// start spawns the source. That knows which of its own leases a restart must wait out, but not those
// that it gave under other parameters.
func (o *owner) start() {
	m := o.meta
	neverRan := m.Parameters == ""
	if m.Parameters != o.keyring.Parameters() {
		m.Parameters, m.Changed = o.keyring.Parameters(), !neverRan
		if !o.persist(m) {
			o.restartUnlessStopped()
			return
		}
	}
	o.spawn(&o.source, neverRan)
	if !neverRan && !o.meta.Changed && o.promise == consistency.PromiseStrong && o.mayLog("restart") {
		o.Log.Warn().Msg("the owner has run before, so writes may wait until its earlier copies have expired")
	}
	switch {
	case o.meta.Changed:
		o.Log.Warn().Stringer("wait", o.meta.Lease).Msg("the parameters have changed, so writes wait until all earlier copies have expired")
		o.after(&o.hold, o.meta.Lease)
	case o.stuck != nil:
		o.after(&o.hold, diskPause)
	default:
		o.resume()
	}
}

// diskError returns why the owner may be unable to take a write, or nil.
func (o *owner) diskError() error { return cmp.Or(o.saveError, o.stuck) }

func (o *owner) restartUnlessStopped() {
	if o.stopped == nil {
		o.restartLater(&o.source, diskPause)
	}
}

// resume tells the source of the items whose writes wait.
func (o *owner) resume() {
	if o.source.device == nil {
		return
	}
	if o.meta.Changed {
		// The copies of all earlier processes have expired. That is stored with the next change.
		o.meta.Changed, o.meta.Lease = false, o.longestGiven
	}
	for _, item := range slices.Sorted(maps.Keys(o.waiting)) {
		o.update(item)
	}
}

func (o *owner) update(item sim.Item) {
	o.stepPast(0)
	if !o.hold.Pending() && len(o.waiting[item]) > 0 {
		o.deliver(&o.source, device.Envelope{Message: consistency.Update{Item: item}, From: o.source.id})
	}
}

// persist reports whether it saved. It stops the node if the store cannot say.
func (o *owner) persist(m meta, edits ...Edit) bool {
	err := o.trySave(m, edits...)
	if errors.Is(err, ErrUnsure) {
		o.fail(err)
	}
	return err == nil
}

func (o *owner) trySave(m meta, edits ...Edit) error {
	o.saveError = nil
	if err := o.save(m, edits...); err != nil {
		o.saveError = fmt.Errorf("%w: %w", ErrDisk, err)
	}
	if o.saveError != nil && o.mayLog("disk") {
		o.Log.Error().Msg(o.saveError.Error())
	}
	return o.saveError
}

// stamped returns the meta record for a save that takes or commits a write.
func (o *owner) stamped() meta {
	m := o.meta
	m.Stamp = max(m.Stamp, o.clock.Now())
	return m
}

// noteLease runs within the source, before it sends a copy. If the disk is full, reads go on, and the
// lease is stored with the next change.
func (o *owner) noteLease(expires sim.Time) {
	lease := min(expires.Sub(o.clock.Now()), longestLease)
	if lease <= o.longestGiven || o.promise == consistency.PromiseNone {
		return
	}
	o.longestGiven = lease.Truncate(time.Second) + time.Second
	if o.longestGiven <= o.meta.Lease {
		return
	}
	o.meta.Lease = o.longestGiven
	if err := o.trySave(o.meta); errors.Is(err, ErrUnsure) {
		panic(fatal{err})
	}
}

// condemn marks the store, if it can, so that it does not start again when no witness is near.
func (o *owner) condemn() {
	m := o.meta
	m.Condemned = true
	_ = o.trySave(m) // the node stops anyway
}

func (o *owner) mustRead(item sim.Item) *slot {
	s, err := o.slot(item)
	if err != nil {
		panic(fatal{err})
	}
	return s
}

// Data implements consistency.DataStore.
func (o *owner) Data(item sim.Item) *string { return &o.mustRead(item).Bucket }

// Current implements consistency.Store.
func (o *owner) Current(item sim.Item) (sim.Version, int) {
	s := o.mustRead(item)
	size, err := wire.Bucket(s.Bucket).Size()
	if err != nil {
		panic(fatal{damaged(err)})
	}
	return s.Version, size
}
