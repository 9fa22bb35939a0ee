package conformance_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/conformance"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/sim"
)

var ideal = []string{"radio.model=ideal", "routing=ideal"}

// flawed is a sound cache with lifetime δ, but for its one flaw.
type flawed struct {
	flaw  string
	count *int // shared by all runs
}

func (flawed) Name() string    { return "flawed" }
func (flawed) Summary() string { return "A scheme with a flaw" }

func (f flawed) Promise(consistency.Requirement) consistency.Promise {
	if f.flaw == "promises too much" {
		return consistency.PromiseStrong
	}
	return consistency.PromiseDelta
}

func (f flawed) Source(s *consistency.Source) actors.Behavior { return &source{Source: s, flawed: f} }

func (f flawed) Node(n *consistency.Node) actors.Behavior {
	b := &node{Node: n, flawed: f, stash: consistency.NewCache(1e6, consistency.LRU), asked: map[int]bool{}}
	b.pending = consistency.NewPending(n, func(q consistency.Query, _ int) { n.Send(n.SourceOf(q.Item), none.Request{Item: q.Item}) })
	return b
}

type link struct{ next *link }

type source struct {
	*consistency.Source
	flawed
	log *link
}

func (s *source) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Update:
		if s.flaw == "logs every update" {
			s.log = &link{s.log}
		}
		if s.flaw != "commits nothing after a crash" || s.Booted() == 0 {
			s.Commit(m.Item)
		}
	case none.Request:
		if *s.count++; s.flaw != "shares a counter between runs" || *s.count%97 > 9 {
			s.Send(e.From, none.Reply{Copy: s.Copy(m.Item, s.Delta)})
		}
	}
}

type node struct {
	*consistency.Node
	flawed
	pending *consistency.Pending
	stash   *consistency.Cache
	asked   map[int]bool
	sulking bool
}

func (n *node) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Query:
		n.query(m)
	case none.Reply:
		n.Cache.Put(m.Copy)
		n.stash.Put(m.Copy)
		n.pending.Answer(m.Copy, m.Granted, consistency.FromSource)
	case actors.Reconnected:
		n.sulking = n.flaw == "never returns from a disconnection"
	}
}

func (n *node) query(q consistency.Query) {
	c, held := n.stash.Peek(q.Item)
	switch {
	case n.flaw == "remembers every query", n.flaw == "remembers 400 queries" && len(n.asked) < 400:
		n.asked[q.ID] = true
	case n.flaw == "leaves timers running":
		n.After(24*time.Hour, func() {})
	case n.flaw == "panics after a crash" && n.Booted() > 0:
		n.Send(sim.Nobody, none.Request{})
	case n.flaw == "keeps items outside the cache" && c.ValidAt(n.Now()):
		n.Answer(q, c, consistency.FromLocal)
	case n.flaw == "serves expired copies off the air" && held && !n.Online() && n.Cache.Version(q.Item) >= 0:
		n.Answer(q, c, consistency.FromLocal)
	}
	if !n.sulking && !n.AnswerFromCache(q) {
		n.pending.Add(q)
	}
}

func lacking(err error) (properties []conformance.Property) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, each := range joined.Unwrap() {
			if failure, ok := errors.AsType[*conformance.Failure](each); ok {
				properties = append(properties, failure.Property)
			}
		}
	}
	return properties
}

func TestEachFlawFailsItsOwnPropertyAndNoOther(t *testing.T) {
	for _, c := range []struct {
		flaw  string
		lacks conformance.Property
		says  string
	}{
		{"shares a counter between runs", conformance.Deterministic, "two runs differ"},
		{"promises too much", conformance.KeepsPromise, "break the promise strong"},
		{"serves expired copies off the air", conformance.KeepsPromise, "--set 'churn.up=15s'"},
		{"never returns from a disconnection", conformance.Recovers, "where the scheme none answers"},
		{"commits nothing after a crash", conformance.Recovers, "never committed"},
		{"keeps items outside the cache", conformance.WithinCacheSize, "has room for 2"},
		{"remembers every query", conformance.BoundedState, "node.asked has"},
		{"logs every update", conformance.BoundedState, "link.next has"},
		{"leaves timers running", conformance.BoundedState, "running timers"},
	} {
		t.Run(c.flaw, func(t *testing.T) {
			err := conformance.Check(flawed{c.flaw, new(int)}, ideal...)
			if !slices.Equal(lacking(err), []conformance.Property{c.lacks}) || !strings.Contains(err.Error(), c.says) {
				t.Errorf("got %v\nwant only a failure of %q that says %q", err, c.lacks, c.says)
			}
		})
	}
}

func TestSchemeWithoutItsFlawPasses(t *testing.T) {
	if err := conformance.Check(flawed{"", new(int)}, ideal...); err != nil {
		t.Error(err)
	}
}

func TestTableThatIsSlowToFillIsBounded(t *testing.T) {
	if err := conformance.Check(flawed{"remembers 400 queries", new(int)}, ideal...); err != nil {
		t.Error(err)
	}
}

func TestPanicIsAFailureWithItsCause(t *testing.T) {
	err := conformance.Check(flawed{"panics after a crash", new(int)}, ideal...)
	if _, ok := errors.AsType[*actors.PanicError](err); !ok {
		t.Errorf("got %v, want a panic", err)
	}
}

func TestBadSettingsAreNoFailureOfTheScheme(t *testing.T) {
	for setting, says := range map[string]string{
		"radio.los=0.1": "radio.loss",
		"nodes=3":       "two nodes beside the 2 sources",
		"scheme=none":   "other than flawed",
	} {
		if err := conformance.Check(flawed{}, setting); err == nil || lacking(err) != nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: got %v, want an error that says %q", setting, err, says)
		}
	}
}
