package core_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/enroute"
	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// spied is the scheme lease, with a function that sees each message of a caching node first.
type spied struct {
	consistency.Scheme
	spy func(*consistency.Node, actors.Envelope)
}

type (
	note     struct{ Text string }
	unlisted struct{}
	receiver func(actors.Envelope)
)

func (note) Size() int                       { return 1 }
func (unlisted) Size() int                   { return 1 }
func (r receiver) Receive(e actors.Envelope) { r(e) }

func (s spied) Messages() []sim.Message {
	return append(s.Scheme.(consistency.MessageLister).Messages(), note{})
}

func (s spied) Node(n *consistency.Node) actors.Behavior {
	behavior := s.Scheme.Node(n)
	return receiver(func(e actors.Envelope) {
		s.spy(n, e)
		behavior.Receive(e)
	})
}

func onQuery(act func(*consistency.Node, consistency.Query)) spied {
	return spied{fcpp.NewLease(), func(n *consistency.Node, e actors.Envelope) {
		if q, ok := e.Message.(consistency.Query); ok {
			act(n, q)
		}
	}}
}

func TestASchemeThatCannotRunLiveIsRefusedWithTheReason(t *testing.T) {
	type silent struct{ consistency.Scheme }
	for want, scheme := range map[string]consistency.Scheme{
		"cachepath: it looks at the messages that its nodes forward": enroute.NewCachePath(),
		"lease: it does not list its messages":                       silent{fcpp.NewLease()},
	} {
		if err := core.Fit(termsOf(scheme)); !errors.Is(err, core.ErrScheme) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestASchemeThatSendsWhatItCannotStopsItsNode(t *testing.T) {
	for want, act := range map[string]func(*consistency.Node, consistency.Query){
		"does not list core_test.unlisted": func(n *consistency.Node, _ consistency.Query) { n.Broadcast(unlisted{}) },
		"has lost its Data": func(n *consistency.Node, q consistency.Query) {
			n.Answer(q, consistency.Copy{Item: q.Item, Bytes: 1}, consistency.FromLocal)
		},
	} {
		a := newRig(t, onQuery(act)).hosts[1]
		if c := a.get().wantError(core.ErrScheme, core.ErrClosed); !strings.Contains(c.Err.Error(), want) || a.node.Stopped() == nil {
			t.Errorf("got %v, want %q", c.Err, want)
		}
	}
}

func TestADeviceThatPanicsStartsAnewAndItsGetsAreAskedAgain(t *testing.T) {
	panics := 2
	a := newRig(t, spied{fcpp.NewLease(), func(_ *consistency.Node, e actors.Envelope) {
		if _, ok := e.Message.(fcpp.Grant); ok && panics > 0 {
			panics--
			panic("on purpose")
		}
	}}).hosts[1]
	a.get().wantError(core.ErrNotFound)
	if restarts := a.node.State().Restarts; restarts[core.AfterPanic] != 2 {
		t.Errorf("the restarts are %v", restarts)
	}
}

func TestAGetThatIsAnsweredForAnotherItemStillEndsWithItsNode(t *testing.T) {
	var query consistency.Query
	r := newRig(t, spied{fcpp.NewLease(), func(n *consistency.Node, e actors.Envelope) {
		switch m := e.Message.(type) {
		case consistency.Query:
			query = m
		case fcpp.Grant:
			query.Item++
			m.Item++
			n.Answer(query, m.Copy, consistency.FromSource)
		}
	}})
	a := r.hosts[1]
	get := a.get()
	r.pass(10 * time.Millisecond)
	if restarts := a.node.State().Restarts; restarts[core.AfterPanic] != 1 {
		t.Errorf("the restarts are %v", restarts)
	}
	a.stop()
	get.wantError(core.ErrClosed)
}

func TestMissesAreAdmittedByDegreesAndHitsPassThem(t *testing.T) {
	r, _, a, _ := leaseRig(t)
	a.get().wantVersion(1)
	var misses []*call
	for i := range 32 + 1024 {
		misses = append(misses, a.getKey(fmt.Sprint("cold", i)))
	}
	if len(r.air) != 32 {
		t.Errorf("%d requests are on the air", len(r.air))
	}
	if c := a.getKey("one too many"); !errors.Is(c.Err, core.ErrBusy) {
		t.Errorf("a get beyond the limit has the error %v", c.Err)
	}
	if c := a.get(); !c.ended || c.Value != "one" {
		t.Error("a hit waits behind the misses")
	}
	for _, c := range misses {
		c.wantError(core.ErrNotFound)
	}
	if gets := a.node.State().Gets; gets != (core.Gets{Local: 1, Source: 1 + 32 + 1024, Busy: 1}) {
		t.Errorf("the counts are %+v", gets)
	}
}

func TestMissesThatTimeOutFreeTheirPlaces(t *testing.T) {
	r, _, a, _ := leaseRig(t)
	r.lose = toNode(0)
	for i := range 100 {
		a.getKey(fmt.Sprint("cold", i))
	}
	r.pass(11 * time.Second)
	r.lose = nil
	if c := a.get().wantVersion(1); c.took > epsilon {
		t.Errorf("a get took %v", c.took)
	}
}

func TestAFloodReachesEachDeviceOnceWithinItsHops(t *testing.T) {
	for hops, want := range map[int][]string{1: {"257 after 1"}, 2: {"257 after 1", "256 after 2"}, 99: {"257 after 1", "256 after 2"}} {
		var heard []string
		r := newRig(t, spied{fcpp.NewLease(), func(n *consistency.Node, e actors.Envelope) {
			switch e.Message.(type) {
			case consistency.Query:
				n.Flood(note{strings.Repeat("x", 3000)}, hops)
			case note:
				heard = append(heard, fmt.Sprint(int(n.ID()), " after ", e.Hops))
			}
		}})
		r.lose = func(s sent) bool { return s.from+s.To == 2 } // the ends do not hear each other
		r.hosts[2].get()
		r.pass(epsilon)
		if !slices.Equal(heard, want) {
			t.Errorf("within %d hops it was heard by %q", hops, heard)
		}
	}
}

func TestTheSenderOfADirectMessageHearsOnceOfItsFailure(t *testing.T) {
	var notices []actors.Unreachable
	r := newRig(t, spied{fcpp.NewLease(), func(n *consistency.Node, e actors.Envelope) {
		switch m := e.Message.(type) {
		case consistency.Query:
			n.SendDirect(258, note{"direct"})
			n.Broadcast(note{strings.Repeat("x", wire.MaxFrame)})
		case actors.Unreachable:
			notices = append(notices, m)
		}
	}})
	a := r.hosts[1]
	a.get()
	for _, s := range slices.Concat(r.air, r.air) {
		a.node.Receive(a.instant(), core.Arrival{Failed: s.ID})
	}
	if !slices.Equal(notices, []actors.Unreachable{{To: 258, Message: note{"direct"}}}) {
		t.Errorf("the notices are %+v", notices)
	}
	a.wantDropped(wire.TooLarge)
}
