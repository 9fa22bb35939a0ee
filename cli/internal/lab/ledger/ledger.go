// Package ledger audits live nodes from outside. It makes up the value of each write, is told what
// every call returned, and finds what no correct cluster could have done.
package ledger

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

// Ledger is the record of all calls, timed on one clock. The zero value is empty.
type Ledger struct {
	keys   map[string]*history
	writes int
	faults []string
}

// history is what is known of one key.
type history struct {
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
	// Of its reads, the one that returned first and the one that was called last. Any order that has
	// room for these two has room for the others between them.
	firstRead, lastRead *Call
}

// Call is when a call began and when it returned.
type Call struct{ Began, Ended sim.Time }

// Write is a put. It may take effect at any time after it began, until its outcome is known.
type Write struct {
	history *history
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
func (l *Ledger) Begin(key string, size int, at sim.Time) (*Write, []byte) {
	l.writes++
	data := make([]byte, max(size, LeastSize))
	seed := sha256.Sum256(fmt.Append(nil, l.writes))
	_, _ = rand.NewChaCha8(seed).Read(data) // it never fails
	h := l.historyOf(key)
	write := &Write{history: h, call: Call{at, sim.Never}}
	h.writes[sha256.Sum256(data)] = write
	return write, data
}

// Acknowledge records that a write succeeded.
func (l *Ledger) Acknowledge(w *Write, seen Seen, at sim.Time) {
	w.call.Ended = at
	l.bind(w, seen, at)
}

// Refuse records that a write failed, and by the node's word has no effect.
func (l *Ledger) Refuse(w *Write) { w.refused = true }

// Read records an answer.
func (l *Ledger) Read(key string, call Call, seen Seen, data []byte) {
	write := l.historyOf(key).writes[sha256.Sum256(data)]
	if write == nil {
		l.fault("version %d of %s was read with %d bytes that nobody wrote to it", seen.Version, key, len(data))
		return
	}
	v := l.bind(write, seen, call.Ended)
	if v.firstRead == nil || call.Ended < v.firstRead.Ended {
		v.firstRead = &call
	}
	if v.lastRead == nil || call.Began > v.lastRead.Began {
		v.lastRead = &call
	}
}

// ReadAtOwner is Read for an answer that must be current under every promise.
func (l *Ledger) ReadAtOwner(key string, call Call, seen Seen, data []byte) {
	h := l.historyOf(key)
	for number := h.newest; number > seen.Version; number-- {
		v := h.versions[number]
		if v != nil && v.known < call.Began {
			l.fault("version %d of %s is lost: its owner later had version %d", number, key, seen.Version)
			break
		}
	}
	l.Read(key, call, seen, data)
}

// bind records that a write has made a version.
func (l *Ledger) bind(w *Write, seen Seen, at sim.Time) *version {
	h := w.history
	v := h.versions[seen.Version]
	if v == nil {
		v = &version{write: w, committed: seen.Committed, known: at}
		h.versions[seen.Version] = v
		h.newest = max(h.newest, seen.Version)
	}
	v.known = min(v.known, at)
	if v.write != w {
		l.fault("version %d of %s has two values", seen.Version, h.key)
	}
	if w.version != 0 && w.version != seen.Version {
		l.fault("a write to %s was applied twice, as versions %d and %d", h.key, w.version, seen.Version)
	}
	w.version = seen.Version
	return v
}

// Staleness returns how long before a read began the next version was committed, or 0. If no call
// has returned that version, it goes by the first later one that some call has.
func (l *Ledger) Staleness(key string, read live.Version, began sim.Time) time.Duration {
	h := l.historyOf(key)
	for number := read + 1; number <= h.newest; number++ {
		next := h.versions[number]
		if next != nil {
			return max(0, began.Sub(next.committed))
		}
	}
	return 0
}

func (l *Ledger) historyOf(key string) *history {
	if l.keys == nil {
		l.keys = map[string]*history{}
	}
	if l.keys[key] == nil {
		l.keys[key] = &history{key: key, writes: map[[sha256.Size]byte]*Write{}, versions: map[live.Version]*version{}}
	}
	return l.keys[key]
}

func (l *Ledger) fault(format string, args ...any) {
	l.faults = append(l.faults, fmt.Sprintf(format, args...))
}
