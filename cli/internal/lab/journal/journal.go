// Package journal audits live nodes from outside. It makes up the value of each write, is told what
// every call returned, and finds what no correct cluster could have done.
package journal

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2" //nolint:depguard // the bytes of a value reach no result
	"time"

	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

// LeastSize is the size of the smallest value. It is enough to tell all values apart.
const LeastSize = 64

// Journal is the record of all calls, timed on one clock. The zero value is empty.
type Journal struct {
	keys   map[string]*keyRecord
	writes int
	faults []string
}

// keyRecord is what is known of one key.
type keyRecord struct {
	key      string
	writes   map[[sha256.Size]byte]*Write
	versions map[live.Version]*version
	newest   live.Version
}

// version is one that a call has returned.
type version struct {
	write     *Write
	committed sim.Time
	// known is when the first call returned it.
	known sim.Time
	reads []Call
}

// Call is when a call began and when it returned.
type Call struct{ Began, Ended sim.Time }

// Write is a put. It may take effect at any time after it began, until its outcome is known.
type Write struct {
	record  *keyRecord
	call    Call
	refused bool
	version live.Version // 0 until a call has returned it
}

// Seen is a version as a node gave it.
type Seen struct {
	Version live.Version
	// Committed is the owner's stamp. Only Staleness reads it.
	Committed sim.Time
}

// Begin returns a write, with bytes that no other has.
func (j *Journal) Begin(key string, size int, at sim.Time) (*Write, []byte) {
	j.writes++
	data := make([]byte, max(size, LeastSize))
	seed := sha256.Sum256(fmt.Append(nil, j.writes))
	_, _ = rand.NewChaCha8(seed).Read(data) // it never fails
	k := j.recordOf(key)
	write := &Write{record: k, call: Call{at, sim.Never}}
	k.writes[sha256.Sum256(data)] = write
	return write, data
}

// Acknowledge records that a write succeeded.
func (j *Journal) Acknowledge(w *Write, seen Seen, at sim.Time) {
	w.call.Ended = at
	j.bind(w, seen, at)
}

// Refuse records that a write failed, and by the node's word has no effect.
func (j *Journal) Refuse(w *Write) { w.refused = true }

// Read records an answer.
func (j *Journal) Read(key string, call Call, seen Seen, data []byte) {
	write := j.recordOf(key).writes[sha256.Sum256(data)]
	if write == nil {
		j.fault("version %d of %s was read with %d bytes that nobody wrote to it", seen.Version, key, len(data))
		return
	}
	v := j.bind(write, seen, call.Ended)
	v.reads = append(v.reads, call)
}

// ReadAtOwner is Read for an answer that must be current under every promise.
func (j *Journal) ReadAtOwner(key string, call Call, seen Seen, data []byte) {
	k := j.recordOf(key)
	for number := k.newest; number > seen.Version; number-- {
		v := k.versions[number]
		if v != nil && v.known < call.Began {
			j.fault("version %d of %s is lost: its owner later had version %d", number, key, seen.Version)
			break
		}
	}
	j.Read(key, call, seen, data)
}

// bind records that a write has made a version.
func (j *Journal) bind(w *Write, seen Seen, at sim.Time) *version {
	k := w.record
	v := k.versions[seen.Version]
	if v == nil {
		v = &version{write: w, committed: seen.Committed, known: at}
		k.versions[seen.Version] = v
		k.newest = max(k.newest, seen.Version)
	}
	v.known = min(v.known, at)
	if v.write != w {
		j.fault("version %d of %s has two values", seen.Version, k.key)
	}
	if w.version != 0 && w.version != seen.Version {
		j.fault("a write to %s was applied twice, as versions %d and %d", k.key, w.version, seen.Version)
	}
	w.version = seen.Version
	return v
}

// Staleness returns how long before a read began the next version was committed, or 0. If no call
// has returned that version, it goes by the first later one that some call has.
func (j *Journal) Staleness(key string, read live.Version, began sim.Time) time.Duration {
	k := j.recordOf(key)
	for number := read + 1; number <= k.newest; number++ {
		next := k.versions[number]
		if next != nil {
			return max(0, began.Sub(next.committed))
		}
	}
	return 0
}

func (j *Journal) recordOf(key string) *keyRecord {
	if j.keys == nil {
		j.keys = map[string]*keyRecord{}
	}
	if j.keys[key] == nil {
		j.keys[key] = &keyRecord{key: key, writes: map[[sha256.Size]byte]*Write{}, versions: map[live.Version]*version{}}
	}
	return j.keys[key]
}

func (j *Journal) fault(format string, args ...any) {
	j.faults = append(j.faults, fmt.Sprintf(format, args...))
}
