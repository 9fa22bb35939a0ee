package core

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// The keys of a store's records begin with these.
const (
	metaKey       = "m"
	leasesKey     = "l"
	slotPrefix    = "s"
	waitingPrefix = "w"
	receiptPrefix = "r"
)

// maxRecent bounds the bytes of the slots that are kept in memory.
const maxRecent = 4 << 20

// meta is the record about the store as a whole.
type meta struct {
	ClusterID string
	Node      int
	// Saves counts the changes of the store.
	Saves uint64
	// Stamp is the devices' time at the last write.
	Stamp sim.Time
	// Parameters is the digest of the terms under which the source last ran, or "" if it never has. See cleanStop.
	Parameters string
	// Lease is no shorter than the life of any copy that has an expiry and may still be valid.
	Lease time.Duration
	// Changed is set while copies that were handed out on other terms may be valid.
	Changed bool
	// Condemned is set once the store is known to be an older copy.
	Condemned bool
}

// slot is the record of one item.
type slot struct {
	Version sim.Version
	Bucket  string
}

// caller names one write, whatever the attempt.
type caller struct {
	Node   int
	Boot   wire.Boot
	Serial uint64
}

// waiting is the record of a write that has been accepted, but not committed.
type waiting struct {
	// Order is the count of saves with which it was accepted.
	Order    uint64
	Caller   caller
	Deadline sim.Time
	Write    wire.Write
}

// receipt is what an owner remembers of another node's write until its deadline, so that it is applied at most once.
type receipt struct {
	Caller   caller
	Deadline sim.Time
	Outcome  wire.Outcome
}

// progress is how far the write of a receipt has come.
type progress uint8

const (
	accepted progress = iota
	refused           // which is not stored
	stored
)

type trackedReceipt struct {
	receipt
	progress progress
}

func slotKey(item sim.Item) string {
	return string(binary.BigEndian.AppendUint32([]byte(slotPrefix), uint32(item/wire.MaxNodes)))
}

func slotNumber(key string) int { return int(binary.BigEndian.Uint32([]byte(key[len(slotPrefix):]))) }

func (w *waiting) key() string {
	return string(binary.BigEndian.AppendUint64([]byte(waitingPrefix), w.Order))
}
func (c caller) key() string { return receiptPrefix + wire.Marshal(c) }

// records is an owner's store, with the records that it keeps in memory.
//
// Invariants: waiting and the cached slots are as in the store. receipts and byAge have the same
// receipts, and one leaves only when its deadline is before the stored stamp.
type records struct {
	store Store
	meta  meta
	// opened is meta.Saves as this boot found it.
	opened uint64

	waiting  map[sim.Item][]waiting
	backlog  backlog // of waiting
	receipts map[caller]*trackedReceipt
	byAge    []*trackedReceipt // by arrival, or after a restart by deadline

	recent      map[sim.Item]*slot
	recentBytes int
}

func newRecords(store Store) *records {
	return &records{store: store, waiting: map[sim.Item][]waiting{}, receipts: map[caller]*trackedReceipt{}, recent: map[sim.Item]*slot{}}
}

// NewStore returns the records of a node that has never run, in which these keys are at version 1.
func NewStore(clusterID string, node int, values map[string]string) ([]Edit, error) {
	buckets := map[sim.Item]wire.Bucket{}
	for name, value := range values {
		if err := CheckWrite(wire.Write{Name: name, Value: value}); err != nil {
			return nil, err
		}
		item := wire.ItemOf(node, name)
		buckets[item] = cmp.Or(buckets[item], wire.EmptyBucket).With(wire.Entry{Name: name, Version: 1, Exists: true, Value: value})
		if len(buckets[item]) > wire.MaxBucket {
			return nil, errorOfVerdict(wire.SlotFull)
		}
	}
	edits := []Edit{{metaKey, wire.Marshal(meta{ClusterID: clusterID, Node: node})}}
	for _, item := range slices.Sorted(maps.Keys(buckets)) {
		edits = append(edits, Edit{slotKey(item), wire.Marshal(slot{Bucket: string(buckets[item])})})
	}
	return edits, nil
}

func damaged(err error) error {
	return fmt.Errorf("%w: it cannot be read (%w); %s", ErrStoreLost, err, StartOver)
}

// load reads all but the slots.
func (rs *records) load(clusterID string, node int) error {
	encoded, err := rs.store.Get(metaKey)
	if err == nil {
		rs.meta, err = wire.Unmarshal[meta](encoded)
	}
	switch {
	case err != nil:
		return damaged(err)
	case rs.meta.ClusterID != clusterID || rs.meta.Node != node:
		return Misplaced("it is the store of node %d in the cluster %s; put this node's own store there", rs.meta.Node, rs.meta.ClusterID)
	case rs.meta.Condemned:
		return fmt.Errorf("%w: another node has heard of later changes; %s", ErrStoreRestored, StartOver)
	}
	rs.opened = rs.meta.Saves
	err = cmp.Or(scan(rs.store, receiptPrefix, func(r receipt) { rs.track(r, stored) }), scan(rs.store, waitingPrefix, rs.enqueue))
	if err != nil {
		return damaged(err)
	}
	slices.SortStableFunc(rs.byAge, func(a, b *trackedReceipt) int { return cmp.Compare(a.Deadline, b.Deadline) })
	return nil
}

func scan[T any](store Store, prefix string, visit func(T)) error {
	return store.Scan(prefix, prefix, func(_, value string) error {
		record, err := wire.Unmarshal[T](value)
		if err == nil {
			visit(record)
		}
		return err
	})
}

func (rs *records) track(r receipt, p progress) {
	tracked := &trackedReceipt{r, p}
	rs.receipts[r.Caller] = tracked
	rs.byAge = append(rs.byAge, tracked)
}

func (rs *records) enqueue(w waiting) {
	item := wire.ItemOf(rs.meta.Node, w.Write.Name)
	rs.waiting[item] = append(rs.waiting[item], w)
	rs.backlog.add(&w.Write, 1)
	if w.Caller.Node != rs.meta.Node {
		rs.track(receipt{Caller: w.Caller, Deadline: w.Deadline}, accepted)
	}
}

// committed follows the save that has applied an item's waiting writes.
func (rs *records) committed(item sim.Item, after *slot) {
	rs.cacheSlot(item, after)
	for _, w := range rs.waiting[item] {
		rs.backlog.add(&w.Write, -1)
	}
	delete(rs.waiting, item)
}

// slot returns an item's record, which must not be changed.
func (rs *records) slot(item sim.Item) (*slot, error) {
	if s := rs.recent[item]; s != nil {
		return s, nil
	}
	s := slot{Bucket: string(wire.EmptyBucket)}
	encoded, err := rs.store.Get(slotKey(item))
	if err == nil && encoded != "" {
		s, err = wire.Unmarshal[slot](encoded)
	}
	if err != nil {
		return nil, damaged(err)
	}
	rs.cacheSlot(item, &s)
	return &s, nil
}

func (rs *records) cacheSlot(item sim.Item, s *slot) {
	const overhead = 64
	rs.recentBytes += overhead + len(s.Bucket)
	if rs.recentBytes > maxRecent {
		clear(rs.recent)
		rs.recentBytes = overhead + len(s.Bucket)
	}
	rs.recent[item] = s
}

// save stores edits with a new meta record. The receipts whose deadline is before its stamp go: no
// run of this node starts below that stamp, so none can take their writes again.
func (rs *records) save(m meta, edits ...Edit) error {
	m.Saves++
	lapsed := 0
	for ; lapsed < len(rs.byAge) && rs.byAge[lapsed].Deadline < m.Stamp; lapsed++ {
		edits = append(edits, Edit{Key: rs.byAge[lapsed].Caller.key()})
	}
	if err := rs.store.Apply(append(edits, Edit{metaKey, wire.Marshal(m)})); err != nil {
		return err
	}
	for _, r := range rs.byAge[:lapsed] {
		delete(rs.receipts, r.Caller)
	}
	rs.meta, rs.byAge = m, rs.byAge[lapsed:]
	return nil
}
