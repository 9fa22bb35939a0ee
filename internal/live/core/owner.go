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

const (
	// diskPause is how long an owner leaves a store alone that has failed to commit.
	diskPause = 5 * time.Second
	// longestLease is the most that an owner holds writes back after its parameters have changed.
	longestLease = time.Hour
)

// owner runs a node's source on its store. The methods that only look for a fault may be called on nil.
//
// Invariants: a write is in the store before the source hears of it, and so is its outcome before anyone
// hears of that. A refusal is not stored. While hold is pending, the source is told of no updates.
type owner struct {
	*env
	records *records
	hold    agenda.Event
	watch   agenda.Event // pending while writes wait
	// saveError is the failure of the last save, and commitError that of a commit which has to be tried again.
	saveError, commitError error
	// longestGiven is the part of meta.Lease that is due to this process.
	longestGiven time.Duration
}

func newOwner(e *env, store Store) *owner {
	o := &owner{env: e, records: newRecords(store)}
	o.hold.Fire, o.watch.Fire = o.resume, o.checkOnHolders
	return o
}

// start spawns the source. That knows which of its own leases a crash must wait out, but not those
// that it gave under other parameters.
func (o *owner) start() {
	m, parameters := o.records.meta, o.node.endpoint.keyring.Parameters()
	neverRan, stoppedCleanly := m.Parameters == "", m.Parameters == cleanStop+parameters
	var saved *leaseRecord
	if stoppedCleanly {
		saved = o.savedLeases()
	}
	if m.Parameters != parameters {
		m.Parameters, m.Changed = parameters, !neverRan && !stoppedCleanly
		if !o.persist(m, Edit{Key: leasesKey}) {
			o.node.devices.restartLater(&o.node.devices.source, diskPause)
			return
		}
	}
	o.node.devices.spawn(&o.node.devices.source, neverRan || saved != nil)
	if saved != nil {
		o.restoreLeases(saved)
	} else if !neverRan && !m.Changed && o.promise == consistency.PromiseStrong && o.mayLog("restart") {
		o.Log.Warn().Msg("the owner has no record of its earlier copies, so writes may wait until those have expired")
	}
	switch {
	case o.records.meta.Changed:
		o.Log.Warn().Stringer("wait", o.records.meta.Lease).Msg("the parameters have changed, so writes wait until all earlier copies have expired")
		o.after(&o.hold, o.records.meta.Lease)
	case o.commitError != nil:
		o.after(&o.hold, diskPause)
	default:
		o.resume()
	}
}

// diskError returns why the owner may be unable to take a write, or nil.
func (o *owner) diskError() error {
	if o == nil {
		return nil
	}
	return cmp.Or(o.saveError, o.commitError)
}

// clockError returns an error while the store has a stamp that is still well in the future.
func (o *owner) clockError() error {
	if o == nil || o.records.meta.Stamp <= o.now.Wall.Add(o.Epsilon) {
		return nil
	}
	last := o.records.meta.Stamp
	return fmt.Errorf("%w: the store was last written at %s, which by this node's clock is in %v; set the clock, or wait until then",
		ErrClock, time.Unix(0, int64(last)).UTC().Format(time.RFC3339), last.Sub(o.now.Wall).Round(time.Millisecond))
}

// resume tells the source of the items whose writes wait.
func (o *owner) resume() {
	if o.node.devices.source.device == nil {
		return
	}
	if o.records.meta.Changed {
		// The copies of all earlier processes have expired. That is stored with the next change.
		o.records.meta.Changed, o.records.meta.Lease = false, o.longestGiven
	}
	for _, item := range slices.Sorted(maps.Keys(o.records.waiting)) {
		o.update(item)
	}
}

func (o *owner) update(item sim.Item) {
	o.node.devices.stepPast(0)
	if !o.watch.Pending() {
		o.after(&o.watch, patience)
	}
	if !o.hold.Pending() && len(o.records.waiting[item]) > 0 {
		o.node.devices.tell(&o.node.devices.source, consistency.Update{Item: item})
	}
}

// awaited returns whether each node has a lease for which a write waits, as far as the source tells.
func (o *owner) awaited() []bool {
	nodes := make([]bool, len(o.Members))
	if grants, _ := o.grants(); grants != nil {
		for item := range o.records.waiting {
			for _, grant := range grants.Of(item) {
				if o.node.messenger.exists(grant.Holder) {
					nodes[nodeOf(grant.Holder)] = true
				}
			}
		}
	}
	return nodes
}

// checkOnHolders finds out soon whether writes wait for a node that has fallen silent.
func (o *owner) checkOnHolders() {
	for id, awaited := range o.awaited() {
		if awaited {
			o.node.peers.checkOn(id)
		}
	}
	if len(o.records.waiting) > 0 {
		o.after(&o.watch, patience)
	}
}

// persist reports whether it saved. It stops the node if the store cannot say.
func (o *owner) persist(m meta, edits ...Edit) bool {
	err := o.trySave(m, edits...)
	if errors.Is(err, ErrUnsure) {
		o.node.fail(err)
	}
	return err == nil
}

func (o *owner) trySave(m meta, edits ...Edit) error {
	o.saveError = nil
	if err := o.records.save(m, edits...); err != nil {
		o.saveError = fmt.Errorf("%w: %w", ErrDisk, err)
	}
	if o.saveError != nil && o.mayLog("disk") {
		o.Log.Error().Msg(o.saveError.Error())
	}
	return o.saveError
}

// stamped returns the meta record for a save that takes or commits a write.
func (o *owner) stamped() meta {
	m := o.records.meta
	m.Stamp = max(m.Stamp, o.node.devices.stamp())
	return m
}

// noteLease runs within the source, before it sends a copy. If the disk is full, reads go on, and the
// lease is stored with the next change.
func (o *owner) noteLease(expires sim.Time) {
	lease := min(expires.Sub(o.node.devices.stamp()), longestLease)
	if lease <= o.longestGiven || o.promise == consistency.PromiseNone {
		return
	}
	o.longestGiven = lease.Truncate(time.Second) + time.Second
	if o.longestGiven <= o.records.meta.Lease {
		return
	}
	o.records.meta.Lease = o.longestGiven
	if err := o.trySave(o.records.meta); errors.Is(err, ErrUnsure) {
		panic(fatal{err})
	}
}

// hearWitness stops an owner whose earlier boot had saved more than this one found. It marks the
// store, if it can, so that it does not start again when no witness is near.
func (o *owner) hearWitness(w wire.Witness, from int) {
	if o == nil || w.Boot == o.Boot || w.Saves <= o.records.opened {
		return
	}
	m := o.records.meta
	m.Condemned = true
	_ = o.trySave(m) // the node stops anyway
	o.node.fail(fmt.Errorf("%w: it had %d changes, but node %d has heard of %d; %s", ErrStoreRestored, o.records.opened, from, w.Saves, StartOver))
}

func (o *owner) mustRead(item sim.Item) *slot {
	s, err := o.records.slot(item)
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
