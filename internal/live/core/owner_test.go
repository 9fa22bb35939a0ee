package core_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/testkit"
)

func toNode(id int) func(sent) bool { return func(s sent) bool { return s.To == id } }

func TestAWriteIsAppliedOnceThoughItsAnswersAreLostAndTheOwnerRestarts(t *testing.T) {
	r := newRig(t, fcpp.NewPoll())
	owner, a := r.hosts[0], r.hosts[1]
	r.lose = toNode(1)
	put := a.put("one")
	r.pass(2 * time.Second)
	owner.restart()
	owner.put("two").wantVersion(2)
	r.pass(2 * time.Second)
	r.lose = nil
	put.wantVersion(1)
	owner.get().wantVersion(2)
}

func TestAWriteThatWaitsSurvivesARestart(t *testing.T) {
	r, owner, a, b := leaseRig(t)
	a.get().wantVersion(1)
	a.stop()
	put := b.put("two")
	r.pass(time.Second)
	owner.restart()
	put.wantVersion(2)
	r.pass(time.Second)
	owner.get().wantVersion(2)
}

func TestALateRefusalDoesNotHideALaterAttempt(t *testing.T) {
	r := newRig(t, fcpp.NewPoll())
	owner, a := r.hosts[0], r.hosts[1]
	r.lose, r.tape = toNode(1), nil
	put := a.put("two", wire.Condition{Versions: []uint64{1}})
	r.pass(5 * time.Millisecond)
	refusal := slices.Clone(r.tape)
	owner.restart()
	owner.put("one").wantVersion(1)
	r.pass(time.Second)
	r.lose = nil
	r.replay(refusal)
	put.wantVersion(2)
}

func TestAnAttemptThatComesAfterARefusalIsRefusedToo(t *testing.T) {
	r := newRig(t, fcpp.NewPoll())
	owner, a := r.hosts[0], r.hosts[1]
	put := a.put("two", wire.Condition{Versions: []uint64{1}})
	overtaken := r.air
	r.air = nil
	put.wantError(core.ErrCondition)
	owner.put("one").wantVersion(1)
	r.replay(overtaken)
	owner.get().wantVersion(1)
}

func TestAnAttemptThatComesAfterItsReceiptHasGoneIsNotTaken(t *testing.T) {
	r := newRig(t, fcpp.NewPoll())
	owner, a := r.hosts[0], r.hosts[1]
	r.lose = toNode(1)
	put := a.put("one")
	r.pass(epsilon)
	r.lose, r.tape = toNode(0), nil
	put.wantError(core.ErrUnknown)
	r.pass(time.Millisecond)
	owner.put("two").wantVersion(2)
	r.lose = nil
	r.replay(r.tape)
	owner.get().wantVersion(2)
}

func TestTheResultOfAnEarlierBootsWriteEndsNoOther(t *testing.T) {
	r, _, a, b := leaseRig(t)
	b.get().wantVersion(1)
	b.stop()
	a.put("two")
	r.pass(time.Millisecond)
	r.lose = toNode(0)
	a.restart()
	a.put("three").wantError(core.ErrUnknown, core.ErrTimeout)
}

func TestOfTwoWritesOnOneVersionOneFailsAsItCommits(t *testing.T) {
	_, owner, a, b := leaseRig(t)
	a.get().wantVersion(1)
	first, second := a.put("a", wire.Condition{Versions: []uint64{1}}), b.put("b", wire.Condition{Versions: []uint64{1}})
	first.wantVersion(2)
	second.wantError(core.ErrCondition)
	if got := owner.get().wantVersion(2).Value; got != "a" {
		t.Errorf("the value is %q", got)
	}
}

func TestReceiptsLeaveTheStoreAfterTheirDeadline(t *testing.T) {
	r := newRig(t, fcpp.NewPoll())
	r.hosts[1].put("one").wantVersion(1)
	r.pass(31 * time.Second)
	r.hosts[0].put("two").wantVersion(2)
	if records := r.hosts[0].Memory; len(records) != 2 {
		t.Errorf("the store has %q", slices.Collect(maps.Keys(records)))
	}
}

// The store has them in order of node, which here is not that of their deadlines.
func TestAfterARestartReceiptsStillLeaveInOrderOfDeadline(t *testing.T) {
	r := newRig(t, fcpp.NewPoll())
	owner := r.hosts[0]
	r.hosts[2].put("one").wantVersion(1)
	r.pass(20 * time.Second)
	r.hosts[1].put("two").wantVersion(2)
	owner.restart()
	r.pass(11 * time.Second)
	owner.put("three").wantVersion(3)
	receipts := slices.DeleteFunc(slices.Collect(maps.Keys(owner.Memory)), func(key string) bool { return key[0] != 'r' })
	if len(receipts) != 1 || receipts[0][1] != 2 { // node 1, as an int
		t.Errorf("the store has the receipts %q, want only node 1's", receipts)
	}
}

var errFull = errors.New("no space left on device")

func TestAFullDiskRefusesWritesAndServesReads(t *testing.T) {
	_, owner, a, _ := leaseRig(t)
	owner.failure = func([]core.Edit) error { return errFull }
	owner.put("two").wantError(core.ErrDisk, errFull)
	a.put("two").wantError(core.ErrDisk)
	a.get().wantVersion(1)
	if problem := owner.node.State().Problem; !errors.Is(problem, errFull) {
		t.Errorf("the owner's problem is %v", problem)
	}
	owner.failure = nil
	a.put("two").wantVersion(2)
}

// noRoomForSlots fails commits, and lets smaller saves through.
func noRoomForSlots(edits []core.Edit) error {
	if slices.ContainsFunc(edits, func(e core.Edit) bool { return e.Key[0] == 's' }) {
		return errFull
	}
	return nil
}

func TestASmallSaveDoesNotHideAFailedCommit(t *testing.T) {
	r, owner, a, _ := leaseRig(t)
	owner.failure = noRoomForSlots
	owner.put("two").wantError(core.ErrUnknown, core.ErrDisk)
	r.pass(time.Millisecond)
	a.getKey("other").wantError(core.ErrNotFound) // the owner saves the length of its first lease

	owner.put("three").wantError(core.ErrDisk, errFull)
	if problem := owner.node.State().Problem; !errors.Is(problem, errFull) {
		t.Errorf("the owner's problem is %v", problem)
	}
}

func TestAnOwnerThatGivesUpItsKeysIsNotTakenForARestoredOne(t *testing.T) {
	r, owner, a, b := leaseRig(t)
	handOver := func(c *core.Config) {
		c.Members = []core.Member{{Caches: true}, {Owner: true, Caches: true}, {Caches: true}}
		c.Store = nil
		if c.ID == 1 {
			c.Store = a
		}
	}
	for _, m := range []*machine{a, b, owner} {
		m.restart(handOver)
		r.pass(time.Second)
	}
	owner.watch(owner.node.Get(owner.instant(), 1, "key", nil)).wantError(core.ErrNotFound)
}

func TestAWriteThatTimesOutAtALiveOwnerSaysWhatItWaitsFor(t *testing.T) {
	r, owner, a, b := leaseRig(t)
	r.terms.WriteTimeout = lease / 2
	for _, m := range r.hosts {
		m.restart()
	}
	for _, put := range []*call{owner.put("two"), a.put("three")} {
		if put.wantError(core.ErrUnknown, core.ErrTimeout); !strings.Contains(put.Err.Error(), "copies") {
			t.Errorf("the error is: %v", put.Err)
		}
	}
	owner.stop()
	b.restart()
	if put := b.put("four").wantError(core.ErrUnknown, core.ErrTimeout); strings.Contains(put.Err.Error(), "copies") {
		t.Errorf("without an owner, the error is: %v", put.Err)
	}
}

func TestACommitThatFindsTheDiskFullIsTriedAgain(t *testing.T) {
	r := newRig(t, fcpp.NewPoll())
	owner, a := r.hosts[0], r.hosts[1]
	owner.put("one").wantVersion(1)
	owner.failure = noRoomForSlots
	if c := a.put("two").wantError(core.ErrUnknown, core.ErrDisk); c.took > epsilon {
		t.Errorf("the error took %v", c.took)
	}
	a.put("three").wantError(core.ErrDisk)
	r.pass(12 * time.Second)
	a.get().wantVersion(1)

	owner.failure = nil
	r.pass(6 * time.Second)
	a.get().wantVersion(2)
	a.put("three").wantVersion(3)
}

func TestAStoreThatCannotTellWhetherItSavedStopsTheNode(t *testing.T) {
	_, owner, _, _ := leaseRig(t)
	owner.failure = func([]core.Edit) error { return core.ErrUnsure }
	owner.put("two").wantError(core.ErrUnknown, core.ErrDisk)
	owner.get().wantError(core.ErrClosed, core.ErrDisk)
}

func TestARestoredStoreIsFoundOutByAnotherNode(t *testing.T) {
	r, owner, a, _ := leaseRig(t)
	backup := owner.backup()
	a.put("two").wantVersion(2)
	owner.Memory = backup
	owner.restart()

	owner.put("another two").wantError(core.ErrStoreRestored)
	a.wantDropped(wire.RestoredStore)
	a.get().wantError(core.ErrTimeout, core.ErrStoreRestored)
	r.lose = toNode(0)
	if err := owner.start(); !errors.Is(err, core.ErrStoreRestored) {
		t.Errorf("alone, it starts with the error %v", err)
	}
}

func TestARestoredOwnerThatHearsNoWitnessIsNotBelieved(t *testing.T) {
	r := newRig(t, fcpp.NewPoll())
	owner, a := r.hosts[0], r.hosts[1]
	backup := owner.backup()
	a.put("one").wantVersion(1)
	r.lose = func(s sent) bool { return s.Kind == "" }
	owner.Memory = backup
	owner.restart()
	owner.put("another one").wantVersion(1)
	owner.put("two").wantVersion(2)
	a.get().wantError(core.ErrTimeout, core.ErrStoreRestored)
}

func TestAStoreThatIsNotTheNodesOwnDoesNotOpen(t *testing.T) {
	r, owner, _, _ := leaseRig(t)
	for _, records := range []core.Memory{{}, {"m": "\xff"}, r.hosts[1].Memory} {
		owner.Memory = records
		if err := owner.start(); !errors.Is(err, core.ErrStoreLost) {
			t.Errorf("on %q it starts with the error %v", records, err)
		}
	}
}

func TestWritesBeyondTheLimitsAreRefusedAtOnce(t *testing.T) {
	r, owner, a, b := leaseRig(t)
	a.get().wantVersion(1)
	a.stop()
	var last *call
	for range 256 {
		last = b.put("more")
	}
	b.put("one too many for the caller").wantError(core.ErrBusy)
	r.pass(time.Millisecond)
	owner.put("one too many for the owner").wantError(core.ErrBusy)
	last.wantVersion(257)
}

// If this fails, stores that users have would not open: raise store.Format, read the old one too, and
// rewrite docs/live-formats.md.
func TestTheRecordsOfFormat1(t *testing.T) {
	r, owner, a, b := leaseRig(t)
	b.put("two").wantVersion(2)
	a.get().wantVersion(2)
	a.stop()
	b.put("three", wire.Condition{Versions: []uint64{2}})
	r.pass(5 * time.Millisecond)

	var text strings.Builder
	text.WriteString("The key \"key\" is \"two\" at version 2, by node 2, whose put of \"three\" on that version waits.\n")
	for _, key := range slices.Sorted(maps.Keys(owner.Memory)) {
		fmt.Fprintf(&text, "%s %x\n  %x\n", key[:1], key[1:], owner.Memory[key])
	}
	testkit.Golden(t, "format-1.txt", text.String())
}
