package core

import (
	"strings"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// A node remembers at least the last maxLearned keys, and values of up to maxLearnedBytes.
const maxLearned, maxLearnedBytes = 1 << 16, 4 << 20

// learned has the newest version of each key that this node's own writes and fetches have shown.
// No get goes back behind it, whatever the scheme's caches still hold.
//
// Invariants: a key's version only rises. If both generations have a key, the young one counts.
type learned struct {
	young, old map[keyName]*learnedEntry
	bytes      int // of values, at most
}

type keyName struct {
	owner int
	name  string
}

type learnedEntry struct {
	wire.Entry
	whole bool     // unset if its value has been forgotten
	at    sim.Time // when it was known to be current, on the steady clock
	// newer is a later version, of which a failed condition has told.
	newer uint64
}

// find returns nil for a key of which nothing is known.
func (l *learned) find(c *Call) *learnedEntry {
	key := keyName{c.owner, c.name}
	if e := l.young[key]; e != nil {
		return e
	}
	return l.old[key]
}

func (l *learned) note(c *Call, e learnedEntry) {
	if known := l.find(c); known != nil {
		known.newer = max(known.newer, e.newer)
		if known.Version > e.Version {
			return
		}
		e.newer = known.newer
	}
	if l.young == nil || len(l.young) >= maxLearned {
		l.young, l.old = map[keyName]*learnedEntry{}, l.young
	}
	key := keyName{c.owner, c.name}
	if replaced := l.young[key]; replaced != nil {
		l.bytes -= len(replaced.Value)
	}
	if l.bytes+len(e.Value) > maxLearnedBytes {
		l.forgetValues()
	}
	l.young[key], l.bytes = &e, l.bytes+len(e.Value)
}

func (l *learned) forgetValues() {
	for _, generation := range []map[keyName]*learnedEntry{l.young, l.old} {
		for _, e := range generation {
			e.whole, e.Value = e.whole && e.Value == "", ""
		}
	}
	l.bytes = 0
}

// catchUp puts a version that the node has learned in place of an older result, which can only make that less
// stale. It reports false if the node lacks that value, or knows of a newer one that it can fetch.
func (g *getter) catchUp(c *Call) bool {
	known, r := g.learned.find(c), &c.Result
	if known == nil {
		return true
	}
	if known.Version > r.Version && !known.whole {
		return false
	}
	if known.Version > r.Version {
		r.Entry, r.Err, r.Age = known.Entry, errorOfEntry(&known.Entry), min(r.Age, g.now.Steady.Sub(known.at))
	}
	return known.newer <= r.Version || !g.node.endpoint.knowsControl(c.owner) || g.node.peers.isSilent(c.owner) || c.options.OnlyCached
}

// answerFromOwner ends a fetch.
func (g *getter) answerFromOwner(c *Call, bucket string, stamp sim.Time) {
	g.dequeue(c)
	g.read(c, bucket, stamp, consistency.FromSource)
	entry := c.Result.Entry
	entry.Name, entry.Value = c.name, strings.Clone(entry.Value) // or it would keep the whole bucket alive
	g.learned.note(c, learnedEntry{Entry: entry, whole: true, at: g.now.Steady.Add(-c.Result.Age)})
	g.node.calls.conclude(c)
}

// learnFromWrite notes what a write's result shows of its key.
func (g *getter) learnFromWrite(c *Call, verdict wire.Verdict) {
	e := learnedEntry{Entry: c.Result.Entry, whole: true, at: g.now.Steady}
	switch {
	case applied(verdict):
		e.at = e.at.Add(-max(g.node.devices.stamp().Sub(e.Committed), 0))
		if !c.write.Delete {
			e.Exists, e.Value = true, c.write.Value
		}
	case verdict != wire.NotFound:
		e = learnedEntry{newer: e.Version}
	}
	g.learned.note(c, e)
}
