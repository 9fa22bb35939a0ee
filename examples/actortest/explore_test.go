package actortest_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/sim"
)

// mine is the scheme lease with a node of our own. It has a bug, unless fixed is set.
type mine struct {
	consistency.Scheme
	fixed bool
}

func (mine) Name() string { return "mine" }

func (m mine) Node(base *consistency.Node) actors.Behavior {
	renew := func(q consistency.Query, _ int) {
		base.Send(base.SourceOf(q.Item), fcpp.Renew{Item: q.Item, Has: sim.NoVersion})
	}
	return &node{base, consistency.NewPending(base, renew), m.fixed}
}

type node struct {
	*consistency.Node
	pending *consistency.Pending
	fixed   bool
}

func (n *node) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Query:
		if !n.AnswerFromCache(m) {
			n.pending.Add(m)
		}
	case fcpp.Grant:
		if m.Granted >= n.Booted() { // a crash may have wiped out an older copy's invalidation
			n.Cache.Put(m.Copy)
		}
		n.pending.Offer(m.Copy, consistency.FromSource)
	case fcpp.Invalidate:
		if n.fixed {
			n.Cache.Invalidate(m.Item, m.Version, n.Now(), n.Now().Add(time.Minute))
		} else {
			n.Cache.Remove(m.Item) // the bug: a copy that is still on its way will be stored
		}
		n.Send(e.From, fcpp.Ack{Item: m.Item, Version: m.Version})
	}
}

// script knows nothing of the bug.
func script(net *actortest.Network) {
	a := net.Node(actortest.At(100, 0))
	net.Deviate()
	a.Query(0)
	net.Advance(time.Second)
	net.Update(0)
	net.Advance(time.Second)
}

// Step 1: find. actortest.Explore(t, buggy, script) would fail this test, and print these lines.
func TestExploreFindsTheBug(t *testing.T) {
	_, err := actortest.Search(mine{Scheme: fcpp.NewLease()}, script, 0)
	want := []string{
		"actortest.Hold[fcpp.Grant](net, net.ByID(1)).From(net.ByID(0)).Nth(1).UntilCommit(0)",
		"defer net.Judge()",
	}
	if failure, ok := errors.AsType[*actortest.Failure](err); !ok || !slices.Equal(failure.Lines, want) {
		t.Fatalf("got %v", err)
	}
	t.Log(err)
}

// pasted is the script with those lines.
func pasted(net *actortest.Network) {
	a := net.Node(actortest.At(100, 0))
	actortest.Hold[fcpp.Grant](net, net.ByID(1)).From(net.ByID(0)).Nth(1).UntilCommit(0)
	defer net.Judge()
	a.Query(0)
	net.Advance(time.Second)
	net.Update(0)
	net.Advance(time.Second)
}

// Step 2: paste. Play returns the failure that would end a plain test.
func TestPastedLinesRepeatTheBug(t *testing.T) {
	if err := actortest.Play(mine{Scheme: fcpp.NewLease()}, pasted); err == nil {
		t.Error("the bug did not show")
	}
}

// Step 3: fix. The pasted test now passes, and stays as a guard. Explore finds nothing more.
func TestFixHolds(t *testing.T) {
	fixed := mine{Scheme: fcpp.NewLease(), fixed: true}
	pasted(actortest.New(t, fixed))
	actortest.Explore(t, fixed, script)
}
