package drill

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/run/hunt"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/sim"
)

// callLog is what callers saw, and what owners committed, in true time.
type callLog struct {
	calls []*call
	// commits has each key's, of which number i should be version i + 1.
	commits map[key][]commit
}

type commit struct {
	wire.Entry
	at sim.Time
}

type call struct {
	node  int
	boot  int // counts the node's processes
	key   key
	write *wire.Write // nil for a get
	// to is Never if it did not return.
	from, to sim.Time
	result   core.Result
}

func (c *call) String() string {
	verb, outcome := "get", fmt.Sprintf("gave version %d", c.result.Version)
	if c.write != nil {
		verb = "write"
	}
	switch {
	case c.to == sim.Never:
		outcome = "did not return"
	case c.result.Err != nil && !c.reads():
		outcome = "failed: " + c.result.Err.Error()
	case c.write != nil && c.reads():
		outcome = fmt.Sprintf("was refused at version %d", c.result.Version)
	}
	return fmt.Sprintf("node %d's %s of %v from %s to %s %s", c.node, verb, c.key, narrate.Seconds(c.from), narrate.Seconds(c.to), outcome)
}

// reads reports whether the call told of a version without writing it.
func (c *call) reads() bool {
	err := c.result.Err
	return c.to != sim.Never && (err == nil && c.write == nil || errors.Is(err, core.ErrNotFound) || errors.Is(err, core.ErrCondition))
}

func (l *callLog) commit(owner int, e wire.Entry, at sim.Time) {
	k := key{owner, e.Name}
	l.commits[k] = append(l.commits[k], commit{e, at})
}

// at returns a key's state at a version that has been committed, or at 0.
func (l *callLog) at(k key, version uint64) wire.Entry {
	if version == 0 {
		return wire.Entry{}
	}
	return l.commits[k][version-1].Entry
}

// versionsOf returns the versions that a write became.
func (l *callLog) versionsOf(c *call) (versions []uint64) {
	for i, made := range l.commits[c.key] {
		if made.Value == c.write.Value {
			versions = append(versions, uint64(i)+1)
		}
	}
	return versions
}

// allows reports whether a write can follow a state. It shares no code with the owner.
func allows(before wire.Entry, w *wire.Write) bool {
	for _, c := range w.Conditions {
		if c.Not && before.Exists || !c.Not && (!before.Exists || before.Version != c.Versions[0]) {
			return false
		}
	}
	return before.Exists || !w.Delete
}

func (l *callLog) judge(terms core.Terms) hunt.Verdict {
	v := hunt.Verdict{Promise: terms.Scheme.Promise(terms.Requirement)}
	for _, commits := range l.commits {
		v.Commits += len(commits)
	}
	for _, c := range l.calls {
		v.Breach = cmp.Or(v.Breach, l.judgeRead(c), l.judgeWrite(c), l.judgeLaterReads(c))
	}
	if v.Breach != nil {
		return v
	}
	bound := terms.Requirement.Delta + terms.Epsilon
	var late []*call
	for _, c := range l.calls {
		if c.write != nil || !c.reads() {
			continue
		}
		v.Answers++
		if l.staleness(c) > terms.Epsilon {
			v.Stale++
		}
		if l.staleness(c) > bound {
			late = append(late, c)
		}
	}
	allowed := float64(v.Answers) * (1 - terms.Requirement.Probability)
	switch {
	case v.Promise == consistency.PromiseStrong:
		v.Breach = l.judgeOrder()
	case v.Promise == consistency.PromiseDelta && len(late) > 0, v.Promise == consistency.PromiseProbabilistic && float64(len(late)) > allowed:
		v.Breach = breachf(hunt.KeepsPromise, "%d of %d answers were staler than δ + ε = %v: %v, stale by %s",
			len(late), v.Answers, bound, late[0], narrate.Seconds(sim.Time(l.staleness(late[0]))))
	}
	return v
}

// staleness is how long before a get its version had been replaced.
func (l *callLog) staleness(c *call) time.Duration {
	commits := l.commits[c.key]
	if c.result.Version >= uint64(len(commits)) {
		return 0
	}
	return max(c.from.Sub(commits[c.result.Version].at), 0)
}

func (l *callLog) judgeRead(c *call) *hunt.Breach {
	if !c.reads() {
		return nil
	}
	commits, got := l.commits[c.key], c.result
	if got.Version > uint64(len(commits)) || got.Version > 0 && commits[got.Version-1].at > c.to {
		return breachf(hunt.RealVersions, "%v, which had not been committed", c)
	}
	want := l.at(c.key, got.Version)
	switch {
	case c.write != nil && allows(want, c.write):
		return breachf(WritesOnce, "%v, at which its condition holds", c)
	case c.write == nil && (want.Exists != (got.Err == nil) || want.Exists && want.Value != got.Value):
		return breachf(hunt.RealVersions, "%v, but with other bytes than that has", c)
	}
	return nil
}

func (l *callLog) judgeWrite(c *call) *hunt.Breach {
	if c.write == nil {
		return nil
	}
	versions := l.versionsOf(c)
	unknown := c.to == sim.Never || errors.Is(c.result.Err, core.ErrUnknown)
	var want []uint64
	if c.result.Err == nil {
		want = []uint64{c.result.Version}
	}
	switch {
	case len(versions) > 1 || !unknown && !slices.Equal(versions, want):
		return breachf(WritesOnce, "%v, but it was committed as the versions %v", c, versions)
	case len(versions) == 0:
		return nil
	case l.at(c.key, versions[0]).Version != versions[0]:
		return breachf(WritesOnce, "%v, but commit %d of its key has another version", c, versions[0])
	case !allows(l.at(c.key, versions[0]-1), c.write):
		return breachf(WritesOnce, "%v, though its condition did not hold", c)
	}
	return nil
}

// judgeLaterReads holds the gets that follow a write in the same process to its version.
func (l *callLog) judgeLaterReads(write *call) *hunt.Breach {
	if write.write == nil || write.to == sim.Never || write.result.Err != nil {
		return nil
	}
	for _, c := range l.calls {
		follows := c.node == write.node && c.boot == write.boot && c.key == write.key && c.from > write.to
		if follows && c.write == nil && c.reads() && c.result.Version < write.result.Version {
			return breachf(ReadsOwnWrites, "%v, and then %v", write, c)
		}
	}
	return nil
}

// judgeOrder gives Porcupine the calls as their callers saw them. A write whose outcome they did not learn has no end.
func (l *callLog) judgeOrder() *hunt.Breach {
	byKey := map[key][]hunt.Call{}
	var keys []key
	for _, c := range l.calls {
		seen, counts := l.asSeen(c)
		if counts && byKey[c.key] == nil {
			keys = append(keys, c.key)
		}
		if counts {
			byKey[c.key] = append(byKey[c.key], seen)
		}
	}
	for _, k := range keys {
		if !hunt.IsLinearizable(byKey[k]) {
			return breachf(hunt.Linearizable, "Porcupine finds no order for the calls of %v%s", k, l.inversion(k))
		}
	}
	return nil
}

func (l *callLog) asSeen(c *call) (seen hunt.Call, counts bool) {
	seen = hunt.Call{Version: sim.Version(c.result.Version), From: c.from, To: c.to}
	if c.reads() || c.write == nil {
		return seen, c.reads()
	}
	versions := l.versionsOf(c)
	if len(versions) == 0 {
		return seen, false
	}
	seen.Write, seen.Version = true, sim.Version(versions[0])
	if c.result.Err != nil {
		seen.To = sim.Never
	}
	return seen, true
}

// inversion describes a read of an older version than a call before it had told of, if there is one.
func (l *callLog) inversion(k key) string {
	calls := slices.DeleteFunc(slices.Clone(l.calls), func(c *call) bool { return c.key != k })
	for _, later := range calls {
		for _, earlier := range calls {
			if later.reads() && earlier.to < later.from && earlier.result.Version > later.result.Version {
				return strings.Join([]string{": " + earlier.String(), later.String()}, ", and then ")
			}
		}
	}
	return ""
}
