package coacs_test

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/coacs"
)

const noPrefetch = "dcim.prefetch=false"

// expectExpiryAt checks that item 0 serves until just before a time, and is validated just after.
func (s street) expectExpiryAt(node *actortest.Node, at time.Duration) {
	s.t.Helper()
	s.Advance(at - 50*time.Millisecond - time.Duration(s.Now()))
	ask(s.t, node, s.Version(0), consistency.FromLocal)
	s.Advance(100 * time.Millisecond)
	ask(s.t, node, s.Version(0), consistency.FromSource)
}

func TestACopyExpiresWhenTheNextUpdateIsDue(t *testing.T) {
	s := newStreet(t, coacs.NewDCIM(), noPrefetch)
	s.Advance(18 * time.Second)
	s.cache(s.a, 0) // at 20s, which is the first estimate
	for _, wait := range []time.Duration{5950 * time.Millisecond, 6 * time.Second} {
		s.Advance(wait)
		s.Update(0)
	}
	s.Advance(time.Second)
	ask(t, s.a, 2, consistency.FromSource)
	s.expectExpiryAt(s.a, 51*time.Second)                      // two updates by 32s: 32 + 0.75·20 + 0.25·16
	s.expectExpiryAt(s.a, 55*time.Second+820*time.Millisecond) // overdue: 51.05 + 0.25·19.05
}

func TestALifetimeStaysWithinItsBounds(t *testing.T) {
	for setting, end := range map[string]time.Duration{"dcim.ttl_min=40s": 140 * time.Second, "dcim.ttl_max=5s": 105 * time.Second} {
		s := newStreet(t, coacs.NewDCIM(), noPrefetch, setting)
		s.Advance(98 * time.Second)
		s.cache(s.a, 0)
		s.expectExpiryAt(s.a, end)
	}
}

func TestRequestsForAnExpiredCopyWaitForOneValidation(t *testing.T) {
	s := newStreet(t, coacs.NewDCIM(), noPrefetch)
	s.cache(s.b, 0)
	s.Update(0)
	s.Advance(5 * time.Second)
	late := actortest.Hold[coacs.Validate](s.Network)
	first, second := s.a.Query(0), s.c.Query(0)
	if s.Advance(200 * time.Millisecond); !first.Open() || !second.Open() || late.Caught() != 1 {
		t.Fatalf("open: %v and %v, with %d validations; want both open, and one", first.Open(), second.Open(), late.Caught())
	}
	late.Release()
	for _, q := range []*actortest.Query{first, second} {
		if got := q.ExpectAnswer(); got.Version != 1 || got.Latency > 300*time.Millisecond {
			t.Errorf("got %+v, want version 1 without a retry", got)
		}
	}
}

func TestUnexpiredCopiesRideAlong(t *testing.T) {
	for setting, wantVersion := range map[string]int{"dcim.piggyback=true": 1, "dcim.piggyback=false": 0} {
		s := newStreet(t, coacs.NewDCIM(), noPrefetch, setting)
		s.cache(s.a, 0)
		s.Advance(time.Minute)
		s.cache(s.a, 1)
		s.Update(1)
		s.Advance(time.Second)
		ask(t, s.a, 0, consistency.FromSource)
		if got := actortest.Expect[coacs.Validated](s.a); len(got.Valid) != 1 || len(got.Invalid) != wantVersion {
			t.Errorf("%s: got %+v", setting, got)
		}
		if got := s.a.Query(1).ExpectAnswer(); int(got.Version) != wantVersion {
			t.Errorf("%s: the other item is at version %d, want %d", setting, got.Version, wantVersion)
		}
	}
}

func TestOnlyAnItemThatIsReadMoreThanItChangesIsPrefetched(t *testing.T) {
	s := newStreet(t, coacs.NewDCIM())
	s.cache(s.a, 0, 1)
	s.read(s.a, 20, 500*time.Millisecond)
	s.Update(0)
	s.Update(1)
	if got := actortest.Expect[coacs.Refresh](s.a); len(got.Fresh) != 1 || got.Fresh[0].Item != 0 {
		t.Errorf("got %+v, want item 0 alone", got)
	}
	ask(t, s.a, 1, consistency.FromLocal)
	s.Advance(time.Minute)
	s.Update(2)
	actortest.ExpectNone[coacs.Validate](s.Source(), time.Minute)
}

func TestTheSourceOfDCIMNeedsNoMemory(t *testing.T) {
	s := newStreet(t, coacs.NewDCIM(), noPrefetch)
	s.cache(s.a, 0)
	s.Update(0)
	s.Source().ExpectSilence(5 * time.Second)
	s.Source().Crash()
	s.Source().Restart()
	ask(t, s.a, 1, consistency.FromSource)
	actortest.Expect[coacs.Refresh](s.a)
}
