package core

import (
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// A crash makes writes wait until leases have expired. A clean stop need not, if the scheme's behaviours have these methods.
type (
	// leaseKeeper is a source whose grants are all that it has promised. None lasts longer than longest.
	leaseKeeper interface {
		Leases() (grants *consistency.Grants, longest time.Duration)
	}
	// soleHolder is a caching node for whose copies no source waits once the node itself has gone.
	soleHolder interface{ LendsNothing() }
)

// cleanStop begins meta.Parameters while the record of leases is valid. Any release that starts on the
// store must change that before it grants another lease, and one that knows no such record waits.
const cleanStop = "stopped "

// leaseRecord has the leases that were valid when the owner stopped.
type leaseRecord struct {
	Stopped sim.Time
	Leases  []lease
}

type lease struct {
	Item sim.Item
	consistency.Grant
}

func (d *devices) releasesAll() bool {
	_, sole := d.cacher.behavior.(soleHolder)
	return sole
}

// grants returns the source's record, or nil. It is whole unless a crash has wiped out leases that may still be valid.
func (o *owner) grants() (grants *consistency.Grants, whole bool) {
	source := &o.node.devices.source
	keeper, keeps := source.behavior.(leaseKeeper)
	if !keeps || source.device == nil {
		return nil, false
	}
	grants, longest := keeper.Leases()
	booted := source.device.Booted()
	return grants, booted == 0 || booted.Add(longest) <= o.node.devices.stamp()
}

func leasesIn(grants *consistency.Grants) (all []lease) {
	rows := grants.Table("").Rows
	for i, row := range rows {
		if i > 0 && row.Item == rows[i-1].Item {
			continue
		}
		for _, grant := range grants.Of(row.Item) {
			all = append(all, lease{row.Item, grant})
		}
	}
	return all
}

// release ends the leases of a node that has said goodbye. If the source has sent it a copy since,
// that may have been a lease for its next process, so then all stand.
func (o *owner) release(node int, goodbye sim.Time) {
	if o == nil || o.node.messenger.lastGrant(node) > goodbye {
		return
	}
	grants, _ := o.grants()
	if grants == nil {
		return
	}
	o.node.devices.run(&o.node.devices.source, func() {
		for _, l := range leasesIn(grants) {
			if l.Holder == cacherOf(node) {
				grants.Release(l.Item, l.Holder, l.Version)
			}
		}
	})
}

// saveLeases is the owner's last act.
func (o *owner) saveLeases() {
	if o == nil || o.records.meta.Changed || o.promise == consistency.PromiseNone {
		return
	}
	grants, whole := o.grants()
	if !whole {
		return
	}
	record, m := leaseRecord{Stopped: o.node.devices.stamp()}, o.records.meta
	for _, l := range leasesIn(grants) {
		if l.Holder != cacherOf(o.ID) || !o.node.devices.releasesAll() {
			record.Leases = append(record.Leases, l)
		}
	}
	m.Parameters = cleanStop + m.Parameters
	_ = o.trySave(m, Edit{leasesKey, wire.Marshal(record)}) // if it fails, this stop counts as a crash
}

// savedLeases returns nil if the record cannot be trusted, as when the clock has gone back since.
func (o *owner) savedLeases() *leaseRecord {
	encoded, err := o.Store.Get(leasesKey)
	if err != nil {
		return nil
	}
	record, err := wire.UnmarshalAmong[leaseRecord](encoded, o.node.messenger.Nodes())
	if err != nil || record.Stopped > o.floor {
		return nil
	}
	return &record
}

// restoreLeases gives a source that has just started the leases of the last one.
func (o *owner) restoreLeases(record *leaseRecord) {
	grants, _ := o.grants()
	if grants == nil { // it has panicked, or is of a program whose source keeps none
		o.node.devices.restartLater(&o.node.devices.source, panicPause)
		return
	}
	for _, l := range record.Leases {
		grants.Add(l.Item, l.Grant)
	}
}
