package core_test

import (
	"errors"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/consistency/ttl"
	"github.com/hopcache/hopcache/consistency/uir"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

func TestOnlyAStrongPromiseWaitsOutACommit(t *testing.T) {
	r := newRig(t, fcpp.NewLease())
	put := r.hosts[0].put("one")
	get, own := r.hosts[1].get(), r.hosts[0].get()
	for _, c := range []*call{put, get, own} {
		if c.wantVersion(1); c.took <= epsilon || c.took > epsilon+2*time.Millisecond {
			t.Errorf("a call took %v", c.took)
		}
	}
	if c := newRig(t, ttl.NewTTR()).hosts[0].put("one").wantVersion(1); c.took != 0 {
		t.Errorf("under the promise delta, a put took %v", c.took)
	}
}

// Without rule 1, the grant would be from before the query, and so could not answer it.
func TestAClockThatIsAheadCostsNoRetry(t *testing.T) {
	r := newRig(t, fcpp.NewPoll())
	a := r.hosts[1]
	a.offset = epsilon
	a.restart()
	r.pass(2 * epsilon)
	if c := a.get().wantError(core.ErrNotFound); c.took != 2*time.Millisecond {
		t.Errorf("the get took %v", c.took)
	}
	if p := a.node.State().Peers[0]; !p.Measured || p.Offset != -epsilon || p.RoundTrip != 2*time.Millisecond || p.Problem != nil {
		t.Errorf("the owner is seen as %+v", p)
	}
}

func TestAClockFarOffIsNamedAndHarmsNothing(t *testing.T) {
	for _, offset := range []time.Duration{time.Hour, -time.Hour, 3 * epsilon, -3 * epsilon} {
		r, owner, a, b := leaseRig(t)
		a.get().wantVersion(1)
		a.offset = offset
		r.pass(time.Second)

		if c := a.get().wantError(core.ErrClock); c.took > 2*epsilon {
			t.Errorf("at %v, the refusal took %v", offset, c.took)
		}
		a.put("two").wantError(core.ErrClock)
		if err := owner.node.State().Peers[1].Problem; !errors.Is(err, core.ErrClock) {
			t.Errorf("at %v, the owner sees the problem %v", offset, err)
		}
		b.put("two").wantVersion(2)

		a.offset = 0
		r.pass(2 * time.Second)
		a.get().wantVersion(2)
		if steps := a.node.State().Restarts[core.AfterClockStep]; steps != 2 {
			t.Errorf("at %v, it has noticed %d steps", offset, steps)
		}
	}
}

func TestADatagramFromTheFutureDoesNotMoveTheClock(t *testing.T) {
	r, owner, a, b := leaseRig(t)
	r.lose = func(s sent) bool { return s.Kind == "" } // no ping tells of the offset
	a.offset = time.Hour
	a.restart()
	a.get().wantError(core.ErrTimeout)
	owner.wantDropped(wire.FromTheFuture)
	b.get().wantVersion(1)
}

func TestAnOwnerWhoseClockIsAheadOfAllTakesNoWrite(t *testing.T) {
	r, owner, a, _ := leaseRig(t)
	owner.offset = time.Hour
	owner.restart()
	owner.put("two").wantError(core.ErrClock)

	owner.offset = 0
	owner.restart()
	r.pass(time.Second)
	a.put("two").wantVersion(2)
}

func TestAnOwnerDoesNotRunBelowItsLastWrite(t *testing.T) {
	r, owner, _, _ := leaseRig(t)
	owner.offset = -8 * time.Second
	r.pass(time.Second)
	owner.put("two").wantError(core.ErrClock)
	r.pass(time.Second)
	owner.put("two").wantError(core.ErrClock)
	if err := owner.start(); !errors.Is(err, core.ErrClock) {
		t.Fatalf("it starts with the error %v", err)
	}
	owner.offset = 0
	owner.restart()
	owner.get().wantVersion(1)
}

func TestAStepOfTheClockEmptiesTheCache(t *testing.T) {
	r, _, a, _ := leaseRig(t)
	a.get().wantVersion(1)
	r.lose = func(sent) bool { return true }
	a.offset = -time.Minute // its copy would now last a minute too long
	a.get().wantError(core.ErrTimeout)
}

func TestAfterALongStallTheDevicesStartAnew(t *testing.T) {
	r := newRig(t, fcpp.NewGossip())
	a := r.hosts[1]
	for _, c := range []struct {
		stall    time.Duration
		restarts uint64
	}{{10 * time.Second, 0}, {30 * time.Second, 1}} {
		a.stalled = true
		r.pass(c.stall)
		a.stalled = false
		a.get().wantError(core.ErrNotFound)
		if got := a.node.State().Restarts[core.AfterStall]; got != c.restarts {
			t.Errorf("after %v, there were %d restarts", c.stall, got)
		}
	}
}

func TestWritesWaitOutALeaseAfterARestartButNotInANewStore(t *testing.T) {
	r := newRig(t, fcpp.NewLease())
	owner := r.hosts[0]
	if c := owner.put("one").wantVersion(1); c.took > 2*epsilon {
		t.Errorf("in a new store, a put took %v", c.took)
	}
	var log strings.Builder
	owner.restart(func(c *core.Config) { c.Log = zerolog.New(&log) })
	if c := owner.put("two").wantVersion(2); c.took < lease {
		t.Errorf("after a restart, a put took %v", c.took)
	}
	if !strings.Contains(log.String(), "writes may wait") {
		t.Errorf("the log does not say why: %s", &log)
	}
}

func TestWritesWaitOutTheLeasesOfEarlierParameters(t *testing.T) {
	r, owner, a, _ := leaseRig(t)
	a.get().wantVersion(1)
	poll := func(c *core.Config) { c.Scheme = fcpp.NewPoll() }
	owner.restart(poll)
	r.pass(time.Second)
	owner.restart(poll)

	owner.put("two").wantVersion(2)
	a.get().wantError(core.ErrTimeout, core.ErrMismatch)

	owner.restart(poll)
	if c := owner.put("three").wantVersion(3); c.took > 3*epsilon {
		t.Errorf("the wait is over, but a put took %v", c.took)
	}
}

func TestNoStrongSchemeServesAStaleCopyAfterItsOwnerHasChangedSchemes(t *testing.T) {
	for _, scheme := range schemes.BuiltIn() {
		terms := termsOf(scheme)
		if scheme.Promise(terms.Requirement) != consistency.PromiseStrong {
			continue
		}
		t.Run(scheme.Name(), func(t *testing.T) {
			r := newRig(t, scheme)
			owner, a := r.hosts[0], r.hosts[1]
			owner.put("one").wantVersion(1)
			for range 10 {
				a.get().wantVersion(1)
				r.pass(time.Second)
			}
			r.terms = termsOf(fcpp.NewPoll())
			r.terms.Parameters = "other"
			owner.restart()
			owner.put("two").wantVersion(2)
			a.get().wantError(core.ErrTimeout)
		})
	}
}

func TestALongLeaseIsWaitedOutOnlyOnce(t *testing.T) {
	r, owner, a, _ := leaseRig(t)
	a.get().wantVersion(1)
	change := func(scheme consistency.Scheme) {
		r.terms = termsOf(scheme)
		r.terms.Parameters = strconv.Itoa(int(r.boots))
		owner.restart()
		a.restart()
	}
	change(fcpp.NewPoll())
	if c := owner.put("two").wantVersion(2); c.took < lease {
		t.Errorf("after the first change, a put took %v", c.took)
	}
	change(fcpp.NewPoll())
	if c := owner.put("three").wantVersion(3); c.took > time.Second {
		t.Errorf("after the second, a put took %v", c.took)
	}
}

func TestALeaseThatIsGivenDuringThatWaitCountsForTheNext(t *testing.T) {
	r, owner, a, _ := leaseRig(t)
	a.get().wantVersion(1)
	r.terms.Parameters = "other"
	owner.restart()
	a.restart()
	r.pass(lease - time.Second)
	a.get().wantVersion(1)
	r.pass(3 * time.Second)
	owner.watch(owner.node.Write(owner.instant(), 0, wire.Write{Name: "other"})).wantVersion(1)

	owner.restart(func(c *core.Config) { c.Scheme = fcpp.NewPoll() })
	owner.put("two").wantVersion(2)
	a.get().wantError(core.ErrTimeout)
}

// The copies of uir never expire. They serve only after a report, which a node with other parameters does not hear.
func TestACopyWithoutAnExpiryIsNoLease(t *testing.T) {
	r := newRig(t, uir.New())
	owner := r.hosts[0]
	r.hosts[1].get().await()
	owner.restart(func(c *core.Config) { c.Parameters = "other" })
	owner.put("one").wantVersion(1)
}

// One of the two clocks is ahead, so its datagrams are dropped, and that calls for a ping at once.
func TestADriftIsNoticedAtTheFirstMiss(t *testing.T) {
	for _, step := range []time.Duration{epsilon / 2, -epsilon / 2} {
		r, _, a, _ := leaseRig(t)
		for range 3 {
			a.offset += step
			a.node.Tick(a.instant())
		}
		a.get()
		r.pass(10 * time.Millisecond)
		if state := a.node.State(); !errors.Is(state.Problem, core.ErrClock) || state.Restarts[core.AfterClockStep] != 0 {
			t.Errorf("at %v, the problem is %v, after the restarts %v", a.offset, state.Problem, state.Restarts)
		}
	}
}

// The lifetime of adaptive-ttl is a share of an item's age, which must not count from 1970.
func TestAgesCountFromTheNodesStart(t *testing.T) {
	r := newRig(t, ttl.NewAdaptive())
	r.hosts[1].get().await()
	r.pass(5 * time.Second)
	if c := r.hosts[1].get().await(); c.Origin != consistency.FromSource {
		t.Errorf("the copy of an item that was %v old still serves", epsilon)
	}
}
