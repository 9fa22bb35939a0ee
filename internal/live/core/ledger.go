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
	slotPrefix    = "s"
	waitingPrefix = "w"
	receiptPrefix = "r"
)

// maxRecent bounds the bytes of the slots that a ledger keeps at hand.
const maxRecent = 4 << 20

// meta is the record about the store as a whole.
type meta struct {
	ClusterID string
	Node      int
	// Saves counts the changes of the store.
	Saves uint64
	// Stamp is the devices' time at the last write.
	Stamp sim.Time
	// Parameters is the digest of the terms under which the source last ran, or "" if it never has.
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

func (w *waiting) key() string {
	return string(binary.BigEndian.AppendUint64([]byte(waitingPrefix), w.Order))
}

func (c caller) key() string { return receiptPrefix + wire.Marshal(c) }

// ledger is an owner's records.
type ledger struct {
	store Store
	meta  meta
	// opened is meta.Saves as this boot found it.
	opened uint64

	waiting      map[sim.Item][]waiting
	waitingCount int
	receipts     map[caller]*trackedReceipt
	byAge        []*trackedReceipt

	recent      map[sim.Item]*slot
	recentBytes int
}

func newLedger(store Store) *ledger {
	return &ledger{store: store, waiting: map[sim.Item][]waiting{}, receipts: map[caller]*trackedReceipt{}, recent: map[sim.Item]*slot{}}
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
func (l *ledger) load(clusterID string, node int) error {
	encoded, err := l.store.Get(metaKey)
	if err == nil {
		l.meta, err = wire.Unmarshal[meta](encoded)
	}
	switch {
	case err != nil:
		return damaged(err)
	case l.meta.ClusterID != clusterID || l.meta.Node != node:
		return fmt.Errorf("%w: this one is of node %d in the cluster %s", ErrStoreLost, l.meta.Node, l.meta.ClusterID)
	case l.meta.Condemned:
		return fmt.Errorf("%w: another node has heard of later changes; %s", ErrStoreRestored, StartOver)
	}
	l.opened = l.meta.Saves
	err = cmp.Or(
		scan(l.store, receiptPrefix, func(r receipt) { l.track(r, stored) }),
		scan(l.store, waitingPrefix, l.enqueue),
	)
	if err != nil {
		return damaged(err)
	}
	slices.SortStableFunc(l.byAge, func(a, b *trackedReceipt) int { return cmp.Compare(a.Deadline, b.Deadline) })
	return nil
}

func scan[T any](store Store, prefix string, visit func(T)) error {
	return store.Scan(prefix, func(_, value string) error {
		record, err := wire.Unmarshal[T](value)
		if err == nil {
			visit(record)
		}
		return err
	})
}

func (l *ledger) track(r receipt, p progress) {
	tracked := &trackedReceipt{r, p}
	l.receipts[r.Caller] = tracked
	l.byAge = append(l.byAge, tracked)
}

func (l *ledger) enqueue(w waiting) {
	item := wire.ItemOf(l.meta.Node, w.Write.Name)
	l.waiting[item] = append(l.waiting[item], w)
	l.waitingCount++
	if w.Caller.Node != l.meta.Node {
		l.track(receipt{Caller: w.Caller, Deadline: w.Deadline}, accepted)
	}
}

// slot returns an item's record, which must not be changed.
func (l *ledger) slot(item sim.Item) (*slot, error) {
	if s := l.recent[item]; s != nil {
		return s, nil
	}
	s := slot{Bucket: string(wire.EmptyBucket)}
	encoded, err := l.store.Get(slotKey(item))
	if err == nil && encoded != "" {
		s, err = wire.Unmarshal[slot](encoded)
	}
	if err != nil {
		return nil, damaged(err)
	}
	l.keepAtHand(item, &s)
	return &s, nil
}

func (l *ledger) keepAtHand(item sim.Item, s *slot) {
	const overhead = 64
	l.recentBytes += overhead + len(s.Bucket)
	if l.recentBytes > maxRecent {
		clear(l.recent)
		l.recentBytes = overhead + len(s.Bucket)
	}
	l.recent[item] = s
}

// save stores edits with a new meta record. The receipts whose deadline is before its stamp go: no
// run of this node starts below that stamp, so none can take their writes again.
func (l *ledger) save(m meta, edits ...Edit) error {
	m.Saves++
	lapsed := 0
	for ; lapsed < len(l.byAge) && l.byAge[lapsed].Deadline < m.Stamp; lapsed++ {
		edits = append(edits, Edit{Key: l.byAge[lapsed].Caller.key()})
	}
	if err := l.store.Apply(append(edits, Edit{metaKey, wire.Marshal(m)})); err != nil {
		return err
	}
	for _, r := range l.byAge[:lapsed] {
		delete(l.receipts, r.Caller)
	}
	l.meta, l.byAge = m, l.byAge[lapsed:]
	return nil
}
