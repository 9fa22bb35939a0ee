package core_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/consistency/ttl"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

func everything(sent) bool { return true }

var staleIfError = core.GetOptions{StaleIfError: time.Hour}

func (c *call) wantExpired(expired bool) *call {
	c.rig.t.Helper()
	if c.await(); c.Expired != expired {
		c.rig.t.Errorf("the answer has Expired %v, and the error %v", c.Expired, c.Err)
	}
	return c
}

func wantText(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want %q", err, text)
	}
}

func TestAnOldCopyComesAtOnceWhileTheOwnerIsSilent(t *testing.T) {
	r := newRig(t, fcpp.NewPoll())
	owner, a := r.hosts[0], r.hosts[1]
	owner.put("one").wantVersion(1)
	a.get().wantVersion(1)
	a.getWith(staleIfError).wantVersion(1).wantExpired(false)
	r.lose = everything
	a.getWith(staleIfError).wantVersion(1).wantExpired(true).within(4100 * time.Millisecond)
	for range 100 {
		a.getWith(staleIfError).wantVersion(1).wantExpired(true).within(0)
	}
	a.getWith(core.GetOptions{StaleIfError: time.Second}).wantError(core.ErrTimeout)
	a.get().wantError(core.ErrTimeout)

	r.pass(time.Minute)
	r.lose = nil
	owner.put("two").wantVersion(2)
	a.getWith(staleIfError)
	r.pass(10 * time.Millisecond)
	a.getWith(staleIfError).wantVersion(2).wantExpired(false)
}

func TestAnOldCopyComesThoughAClockIsOff(t *testing.T) {
	for setOne := range 2 {
		r, _, a, _ := leaseRig(t)
		a.get().wantVersion(1)
		granted := r.now
		r.hosts[setOne].offset = 4 * epsilon
		r.pass(2 * time.Second)
		a.get().wantError(core.ErrClock)
		c := a.getWith(staleIfError).wantVersion(1).wantExpired(true).within(0)
		if c.Age.Round(epsilon) != a.rig.now.Sub(granted).Round(epsilon) {
			t.Errorf("its age is %v", c.Age)
		}
	}
}

func TestMaxStaleAndOnlyIfCached(t *testing.T) {
	r, owner, a, _ := leaseRig(t)
	onlyCached := core.GetOptions{OnlyCached: true}
	r.tape = nil
	a.getWith(onlyCached).wantError(core.ErrNotCached).within(0)
	if len(r.tape) > 0 {
		t.Errorf("it has sent %d datagrams", len(r.tape))
	}
	a.get().wantVersion(1)
	a.getWith(onlyCached).wantVersion(1).wantExpired(false).within(0)
	r.pass(lease + 5*time.Second)
	owner.put("two").wantVersion(2)
	a.getWith(onlyCached).wantError(core.ErrNotCached).within(0)
	a.getWith(core.GetOptions{OnlyCached: true, MaxStale: 4 * time.Second}).wantError(core.ErrNotCached)
	a.getWith(core.GetOptions{MaxStale: 6 * time.Second}).wantVersion(1).wantExpired(true).within(0)
	r.pass(epsilon)
	a.getWith(onlyCached).wantVersion(2).wantExpired(false)
}

func TestANodeReadsItsOwnWritesAndHeedsNoCacheUnderEveryScheme(t *testing.T) {
	for _, scheme := range schemes.BuiltIn() {
		if core.Fit(termsOf(scheme)) != nil {
			continue
		}
		t.Run(scheme.Name(), func(t *testing.T) {
			r := newRig(t, scheme)
			r.terms.Requirement.Level = consistency.Weak
			for _, m := range r.hosts {
				m.Memory = core.Memory{}
				records, _ := core.NewStore("cluster", m.id, map[string]string{"key": "one"})
				_ = m.Apply(records)
				m.stop()
			}
			for _, m := range r.hosts {
				m.restart()
			}
			owner, a, b := r.hosts[0], r.hosts[1], r.hosts[2]
			r.pass(5 * time.Second)
			b.get().wantVersion(1)
			a.get().wantVersion(1)
			a.put("two").wantVersion(2)
			if c := a.get().wantVersion(2); c.Value != "two" {
				t.Errorf("the value is %q", c.Value)
			}
			owner.put("three").wantVersion(3)
			b.getWith(core.GetOptions{NoCache: true}).wantVersion(3)
			b.get().wantVersion(3)
			a.put("late", wire.Condition{Versions: []uint64{2}}).wantError(core.ErrCondition)
			a.get().wantVersion(3)
			a.watch(a.node.Write(a.instant(), 0, wire.Write{Name: "key", Delete: true})).wantVersion(4)
			a.get().wantError(core.ErrNotFound)
			a.put("five").wantVersion(5)
			r.lose = everything
			a.getWith(staleIfError).wantVersion(5)
		})
	}
}

func TestNoCacheAndMaxAgeAtAnOwnerOfEitherRevision(t *testing.T) {
	for _, old := range []bool{false, true} {
		r := newRig(t, ttl.New())
		owner, a := r.hosts[0], r.hosts[1]
		owner.restart(func(c *core.Config) { c.Revision1 = old })
		owner.put("one").wantVersion(1)
		a.get().wantVersion(1)
		owner.put("two").wantVersion(2)
		a.get().wantVersion(1)
		a.getWith(core.GetOptions{NoCache: true}).wantVersion(2).within(epsilon)
		owner.put("three").wantVersion(3)
		r.pass(2 * time.Second)
		a.getWith(core.GetOptions{MaxAge: 3 * time.Second}).wantVersion(2)
		a.getWith(core.GetOptions{MaxAge: time.Second}).wantVersion(3)
		r.lose = everything
		a.getWith(core.GetOptions{NoCache: true}).wantError(core.ErrTimeout)
	}
}

func TestOwnWritesBeyondTheMemoryForValuesAreReadAtTheOwner(t *testing.T) {
	r := newRig(t, ttl.New())
	a := r.hosts[1]
	a.get().wantError(core.ErrNotFound)
	a.put("one").wantVersion(1)
	for i := range 65 {
		a.putKey(fmt.Sprint(i), valueOf(0, wire.MaxValue)).wantVersion(1)
	}
	if c := a.get().wantVersion(1); c.Value != "one" || c.Origin != consistency.FromSource {
		t.Errorf("got %+v", c.Result)
	}
}

func TestSilenceIsNamedOnBothSidesUntilItEnds(t *testing.T) {
	r, owner, a, _ := leaseRig(t)
	var log strings.Builder
	a.restart(func(c *core.Config) { c.Log = zerolog.New(&log) })
	a.get().wantVersion(1)
	r.lose = func(s sent) bool { return s.from == 1 || s.To == 1 }
	put := owner.put("two")
	r.pass(6 * time.Second)
	wantText(t, owner.node.State().Problem, "writes wait for a lease to expire: nothing has been heard from node 1 for 6s")
	put.wantVersion(2)
	r.pass(45 * time.Second)
	if state := owner.node.State(); state.Problem != nil || state.Peers[1].Heard || state.Peers[1].Problem == nil {
		t.Errorf("the owner, which hears another reader, has the problem %v, and sees %+v", state.Problem, state.Peers[1])
	}
	state := a.node.State()
	wantText(t, state.Problem, "nothing has been heard from node 0 for 1m")
	r.lose = everything
	r.pass(50 * time.Second)
	wantText(t, owner.node.State().Problem, "nothing has been heard")

	r.lose = nil
	r.pass(15 * time.Second)
	if a.node.State().Problem != nil || owner.node.State().Problem != nil || state.Peers[0].Heard {
		t.Errorf("the problems are %v and %v", a.node.State().Problem, owner.node.State().Problem)
	}
	if text := log.String(); strings.Count(text, "nothing has been heard") != 1 || !strings.Contains(text, "node 0 answers again") {
		t.Errorf("the log is:\n%s", text)
	}
}

func TestAFarPeerIsNotTakenForASilentOne(t *testing.T) {
	r, _, a, _ := leaseRig(t)
	r.delay = 700 * time.Millisecond
	a.restart()
	r.pass(5 * time.Second)
	if p := a.node.State().Peers[0]; !p.Heard || !p.Measured || p.Problem != nil {
		t.Errorf("the owner is seen as %+v", p)
	}
}

func TestACleanStopGivesLeasesBack(t *testing.T) {
	r, owner, a, _ := leaseRig(t)
	a.get().wantVersion(1)
	a.leave()
	owner.put("two").wantVersion(2).within(2 * epsilon)
	r.pass(time.Minute)
	if state := owner.node.State(); state.Problem != nil {
		t.Errorf("the problem is %v", state.Problem)
	}
}

func TestALateGoodbyeEndsNoLeaseOfTheNextProcess(t *testing.T) {
	r, owner, a, _ := leaseRig(t)
	a.get().wantVersion(1)
	a.leave()
	goodbye := r.air
	r.air = nil
	a.restart()
	a.get().wantVersion(1)
	r.replay(goodbye)
	owner.put("two").wantVersion(2)
	a.get().wantVersion(2)
}

func TestAnOwnerKeepsItsLeasesOverACleanRestart(t *testing.T) {
	for _, scheme := range []consistency.Scheme{fcpp.NewLease(), appc.New()} {
		r := newRig(t, scheme)
		owner, a := r.hosts[0], r.hosts[1]
		r.pass(5 * time.Second)
		owner.put("one").wantVersion(1)
		a.get().wantVersion(1)
		owner.leave()
		r.pass(time.Millisecond)
		wantText(t, a.node.State().Problem, "since it was stopped")
		owner.restart()
		owner.putKey("new", "one").wantVersion(1).within(3 * epsilon)
		owner.leave()
		owner.restart()
		put := owner.put("two").wantVersion(2)
		a.get().wantVersion(2)
		if scheme.Name() == "lease" { // under appc, the owner's own head has forgotten to whom it passed the copy
			put.within(3 * epsilon)
		}
	}
}

func TestLeasesThatAreNotOnRecordAreWaitedOut(t *testing.T) {
	for name, meanwhile := range map[string]func(owner, a *machine){
		"a crash follows the clean stop": func(owner, a *machine) {
			owner.leave()
			owner.restart()
			a.get().wantVersion(1)
		},
		"a clean stop follows a crash": func(owner, a *machine) {
			a.get().wantVersion(1)
			owner.restart()
			owner.rig.pass(time.Second)
			owner.leave()
		},
		"the disk is full at the stop": func(owner, a *machine) {
			a.get().wantVersion(1)
			owner.failure = func([]core.Edit) error { return errFull }
			owner.leave()
			owner.failure = nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, owner, a, _ := leaseRig(t)
			meanwhile(owner, a)
			owner.restart()
			owner.put("two").wantVersion(2)
			a.get().wantVersion(2)
		})
	}
}

func TestWritesThatWaitForAnAbsentReaderRefuseNoOthers(t *testing.T) {
	r, owner, a, b := leaseRig(t)
	const count = 300
	for i := range count {
		a.getKey(fmt.Sprint(i))
	}
	a.get().await()
	r.pass(epsilon)
	a.stop()
	for i := range count {
		b.putKey(fmt.Sprint(i), "waits")
		b.put("waits, or is one too many")
	}
	r.pass(epsilon)
	if waiting := b.node.State().Writes.Waiting; waiting != count+256 {
		t.Errorf("%d writes wait", waiting)
	}
	b.putKey("free", "one").wantVersion(1).within(2 * epsilon)
	owner.putKey("free", "two").wantVersion(2).within(2 * epsilon)
}

func TestAMessageForNoDeviceIsNamed(t *testing.T) {
	a := newRig(t, onQuery(func(n *consistency.Node, _ consistency.Query) { n.Send(n.SourceOf(1), note{}) })).hosts[1]
	a.get().await()
	a.wantDropped(wire.NoDevice)
}
