package core_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/consistency/ripple"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/sim"
)

// valueOf returns a value that shares no payload with that of another number.
func valueOf(number, size int) string { return fmt.Sprintf("%0*d", size, number) }

func (r *rig) loseShare(share float64, seed int) {
	rand := sim.NewRand(uint64(seed), "loss", 0)
	r.lose = func(sent) bool { return rand.Chance(share) }
}

// bytesSent returns those of all nodes since it was last called.
func (r *rig) bytesSent() (bytes int) {
	for _, s := range r.tape {
		bytes += onTheLink(s.Packet)
	}
	r.tape = nil
	return bytes
}

func revision1(c *core.Config) { c.Revision1 = true }

func TestTheLargestValuesGetThroughAFifthOfLoss(t *testing.T) {
	for name, link := range map[string]rig{"quick": {}, "far": {delay: 50 * time.Millisecond}, "slow": {rate: 1e6}} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, fcpp.NewLease())
			r.delay, r.rate = link.delay, link.rate
			r.loseShare(0.2, 1)
			count, failed := testkit.Seeds(20, 1000), 0
			for i := range count {
				r.hosts[1].putKey(fmt.Sprint(i), valueOf(i, wire.MaxValue)).wantVersion(1)
			}
			written := float64(r.bytesSent()) / float64(count*wire.MaxValue)
			for i := range count {
				if c := r.hosts[2].getKey(fmt.Sprint(i)).await(); c.Value != valueOf(i, wire.MaxValue) {
					failed++
				}
			}
			read := float64(r.bytesSent()) / float64(count*wire.MaxValue)
			t.Logf("%d of %d reads failed; writes sent %.2f times their payload, and reads %.2f, in %v", failed, count, written, read, r.now)
			if failed*100 > count || written > 2 || read > 2 {
				t.Fail()
			}
		})
	}
}

func TestLargeValuesGetThroughLossUnderSchemesThatPassThemOnOrBroadcastThem(t *testing.T) {
	for _, scheme := range []consistency.Scheme{appc.New(), ripple.New()} {
		r := newRig(t, scheme)
		count, failed := testkit.Seeds(10, 200), 0
		for i := range count {
			r.hosts[0].putKey(fmt.Sprint(i), valueOf(i, wire.MaxValue)).wantVersion(1)
		}
		r.loseShare(0.2, 1)
		r.bytesSent()
		for i := range count {
			if c := r.hosts[1+i%2].getKey(fmt.Sprint(i)).await(); c.Value != valueOf(i, wire.MaxValue) {
				failed++
			}
		}
		t.Logf("%s: %d of %d reads failed, for %.2f times their payload", scheme.Name(), failed, count, float64(r.bytesSent())/float64(count*wire.MaxValue))
		if failed*20 > count {
			t.Fail()
		}
	}
}

func TestASlowLinkIsFilledButNotFlooded(t *testing.T) {
	const count, size, atOnce = 24, 30_000, 6
	r := newRig(t, fcpp.NewLease())
	owner, a := r.hosts[0], r.hosts[1]
	for i := range count {
		owner.putKey(fmt.Sprint(i), valueOf(i, size)).wantVersion(1)
	}
	a.getKey("small").await()
	r.rate = 1e6
	began, gets := r.now, []*call{}
	for i := range count + atOnce {
		if i >= atOnce {
			gets[i-atOnce].wantVersion(1)
		}
		if i < count {
			gets = append(gets, a.getKey(fmt.Sprint(i)))
		}
		if i == count/2 { // a small message finds a short queue
			a.getKey("another small").wantError(core.ErrNotFound).within(100 * time.Millisecond)
		}
	}
	bare := count * size * 8 * time.Second / 1e6
	if took := r.now.Sub(began); took > bare*13/10 {
		t.Errorf("they took %v, and their bare bytes would take %v", took, bare)
	}
}

func TestAValueThatTakesLongerThanTheTimeoutArrivesForALaterGet(t *testing.T) {
	r := newRig(t, fcpp.NewPoll())
	owner, a := r.hosts[0], r.hosts[1]
	owner.put(valueOf(1, wire.MaxValue)).wantVersion(1)
	r.rate = 80_000
	r.bytesSent()
	if c := a.get().wantError(core.ErrTimeout); !strings.Contains(c.Err.Error(), "arrive only in part") {
		t.Errorf("the error is: %v", c.Err)
	}
	a.get().wantVersion(1)
	if bytes := r.bytesSent(); bytes > 2*wire.MaxValue {
		t.Errorf("it took %d bytes", bytes)
	}
}

func TestOnlyTheLostPartsAreSentAgain(t *testing.T) {
	for name, size := range map[string]int{"in a flow": 20_000, "of two datagrams": 1500} {
		r := newRig(t, fcpp.NewPoll())
		r.hosts[0].put(valueOf(1, size)).wantVersion(1)
		r.hosts[1].getKey("first lease").await()
		r.tape = nil
		lost := false
		r.lose = func(s sent) bool {
			loses := s.Data && s.Part == 1 && !lost
			lost = lost || loses
			return loses
		}
		r.hosts[1].get().wantVersion(1).within(100 * time.Millisecond)
		times, parts := map[int]int{}, 0
		for _, s := range r.tape {
			if s.Data {
				times[s.Part], parts = times[s.Part]+1, parts+1
			}
		}
		if times[1] != 2 || parts != len(times)+1 {
			t.Errorf("%s: the parts were sent so often: %v", name, times)
		}
	}
}

func TestAPayloadThatThePeerHasForgottenIsSentAgain(t *testing.T) {
	r := newRig(t, fcpp.NewPoll())
	r.hosts[0].put(valueOf(1, 20_000)).wantVersion(1)
	r.hosts[1].get().wantVersion(1)
	r.hosts[1].restart()
	r.hosts[1].get().wantVersion(1).within(2 * epsilon)
}

func TestALargeMessageIsTakenOnceThoughItsAcksAreLost(t *testing.T) {
	r := newRig(t, fcpp.NewPoll())
	owner := r.hosts[0]
	r.lose = func(s sent) bool { return s.Kind == "PartsAck" }
	r.tape = nil
	r.hosts[1].put(valueOf(1, 3000)).wantVersion(1)
	r.pass(time.Second)
	results := 0
	for _, s := range r.tape {
		if s.from == 0 && s.Kind == "" {
			results++
		}
	}
	if results != 1 {
		t.Errorf("the owner has answered %d times", results)
	}

	// The head is still being repeated, in new datagrams, when the owner has forgotten it.
	owner.restart()
	r.pass(2 * time.Second)
	r.lose = nil
	r.pass(time.Second)
	owner.wantDropped(wire.BeforeStart)
}

func TestALargeWriteThatWaitsIsSentOnce(t *testing.T) {
	r, _, a, b := leaseRig(t)
	const count = 40 // more than the owner keeps of a flow
	for i := range count {
		a.getKey(fmt.Sprint(i)).await()
	}
	a.stop()
	r.bytesSent()
	var puts []*call
	for i := range count {
		puts = append(puts, b.putKey(fmt.Sprint(i), valueOf(i, wire.MaxValue)))
		r.pass(600 * time.Millisecond / 4)
	}
	for _, put := range puts {
		put.wantVersion(1)
	}
	if share := float64(r.bytesSent()) / (count * wire.MaxValue); share > 1.5 {
		t.Errorf("they took %.1f times their payload", share)
	}
}

func TestWhatWaitsForAnAbsentPeerIsBounded(t *testing.T) {
	r, _, a, _ := leaseRig(t)
	r.lose = toNode(0)
	r.bytesSent()
	for i := range 100 {
		a.putKey(fmt.Sprint(i), valueOf(i, wire.MaxValue))
	}
	if dropped := a.node.State().Dropped[wire.Overload]; dropped != 100-64 {
		t.Errorf("%d frames were dropped, though 64 fill 4 MiB", dropped)
	}
	r.pass(time.Second)
	if bytes := r.bytesSent(); bytes > 20_000 {
		t.Errorf("it has sent %d bytes into the void", bytes)
	}
}

func TestNodesOfBothRevisionsServeEachOther(t *testing.T) {
	for old := range 2 {
		r := newRig(t, fcpp.NewPoll())
		r.hosts[old].restart(revision1)
		r.pass(2 * epsilon)
		a := r.hosts[1]
		a.put(valueOf(1, wire.MaxValue)).wantVersion(1)
		a.get().wantVersion(1)
		if malformed := r.hosts[old].node.State().Dropped[wire.Malformed]; malformed > 0 {
			t.Errorf("node %d was sent %d datagrams that it cannot read", old, malformed)
		}
		r.hosts[0].put(valueOf(2, wire.MaxValue)).wantVersion(2)
		r.lose = func(s sent) bool { return s.Part == 7 }
		if c := a.get().wantError(core.ErrTimeout); !strings.Contains(c.Err.Error(), "release cannot") {
			t.Errorf("the error is: %v", c.Err)
		}
		r.pass(2 * time.Second)
		a.getKey("small").await()
		if problem := a.node.State().Problem; problem == nil || errors.Is(problem, core.ErrClock) {
			t.Errorf("the problem is %v", problem)
		}
	}
}

func TestAReaderThatVanishesDuringATransferIsCalledSilent(t *testing.T) {
	r, owner, a, _ := leaseRig(t)
	owner.put(valueOf(1, wire.MaxValue)).wantVersion(2)
	a.get()
	r.pass(3 * time.Millisecond)
	a.stop()
	r.pass(10 * time.Second)
	state := owner.node.State()
	wantText(t, state.Peers[1].Problem, "nothing has been heard")
	if state.Problem != nil {
		t.Errorf("the owner's problem is %v", state.Problem)
	}
}

// The link has room for 17 of them within the timeout.
func TestMoreThanASlowLinkCanBringInTimeArrivesForTheNextGets(t *testing.T) {
	const count = 24
	r := newRig(t, fcpp.NewLease())
	for i := range count {
		r.hosts[0].putKey(fmt.Sprint(i), valueOf(i, 30_000)).wantVersion(1)
	}
	r.rate = 1e6
	var gets []*call
	for i := range count {
		gets = append(gets, r.hosts[1].getKey(fmt.Sprint(i)))
	}
	began, late := r.now, 0
	for i, get := range gets {
		if get.await().Err != nil {
			late++
			gets[i] = r.hosts[1].getKey(fmt.Sprint(i))
		}
	}
	for _, get := range gets {
		get.wantVersion(1)
	}
	if took := r.now.Sub(began); late > 8 || took > 8*time.Second {
		t.Errorf("%d gets timed out, and all had their values after %v", late, took)
	}
}

func TestAnOverdueGetGoesToTheOwnerOnlyWhileMessagesAreLarge(t *testing.T) {
	r, owner, a, _ := leaseRig(t)
	owner.putKey("large", valueOf(1, 20_000)).wantVersion(1)
	requests := func(s sent) bool { return s.Kind == "Renew" }
	r.lose = requests
	a.get().wantError(core.ErrTimeout) // as in a simulated run
	r.lose = nil
	a.getKey("large").wantVersion(1)
	r.lose = requests
	a.get().wantVersion(1).within(1100 * time.Millisecond)
}
