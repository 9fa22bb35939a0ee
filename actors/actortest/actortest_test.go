package actortest_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/sim"
)

type faulty struct{ ctx *actors.Context }

func (f faulty) Receive(e actors.Envelope) {
	if e.Message.(none.Request).Item == 0 {
		panic("boom")
	}
	f.ctx.Send(f.ctx.ID(), e.Message)
}

func addFaulty(net *actortest.Network) *actortest.Node {
	return net.Node(actortest.Running(func(ctx *actors.Context) actors.Behavior { return faulty{ctx} }))
}

func TestFailuresSayWhatWasExpectedAndWhatPassed(t *testing.T) {
	const request, reply = "1 > 0   Request item=4", "0 > 1   Reply (item 4 v0, 500B"
	for name, test := range map[string]struct {
		script func(*actortest.Network, *actortest.Node)
		want   []string
	}{
		"wrong receiver": {func(_ *actortest.Network, n *actortest.Node) { n.Query(4); actortest.Expect[none.Request](n) },
			[]string{"expected node 1 to receive a none.Request", request, reply}},
		"one message, two expectations": {func(_ *actortest.Network, n *actortest.Node) {
			n.Query(4)
			actortest.Expect[none.Reply](n)
			actortest.Expect[none.Reply](n)
		}, []string{"did not within 30s"}},
		"message from before the last action": {func(net *actortest.Network, n *actortest.Node) {
			n.Query(4).ExpectAnswer()
			net.Update(0)
			actortest.Expect[none.Reply](n)
		}, []string{"Before the test's last action", reply, "Since then"}},
		"unwanted message": {func(_ *actortest.Network, n *actortest.Node) {
			n.Query(4)
			actortest.ExpectNone[none.Reply](n, time.Second)
		},
			[]string{"to receive no none.Reply", request}},
		"broken silence": {func(_ *actortest.Network, n *actortest.Node) { n.Query(4); n.ExpectSilence(time.Second) },
			[]string{"expected silence from node 1, but it sent Request item=4"}},
		"timeout": {func(net *actortest.Network, n *actortest.Node) { net.Partition(n); n.Query(4).ExpectAnswer() },
			[]string{"at 5s: expected an answer", "[no_route]"}},
		"unwanted answer": {func(_ *actortest.Network, n *actortest.Node) { n.Query(4).ExpectTimeout() },
			[]string{"got version 0 from source"}},
		"panic": {func(net *actortest.Network, n *actortest.Node) {
			n.Send(addFaulty(net), none.Request{})
			net.Advance(time.Second)
		},
			[]string{"node 2 panicked", "boom", "faulty.Receive"}},
		"no such table": {func(_ *actortest.Network, n *actortest.Node) { n.Table("LCT") }, []string{`no table "LCT"`}},
		"no such item":  {func(_ *actortest.Network, n *actortest.Node) { n.Query(20) }, []string{"item 20 does not exist"}},
	} {
		err := actortest.Play(none.New(), func(net *actortest.Network) { test.script(net, net.Node()) })
		for _, want := range test.want {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: no %q in: %v", name, want, err)
			}
		}
	}
}

func TestEndlessLoopAtOneInstantFails(t *testing.T) {
	err := actortest.Play(none.New(), func(net *actortest.Network) {
		addFaulty(net).Deliver(net.Source(), none.Request{Item: 1})
		net.Advance(time.Second)
	})
	if err == nil || !strings.Contains(err.Error(), "time stands still at 0s") {
		t.Errorf("got %v", err)
	}
}

func TestWrongSettingIsNamed(t *testing.T) {
	if err := actortest.Play(none.New(), nil, "radio.los=1"); err == nil || !strings.Contains(err.Error(), `did you mean "radio.loss"`) {
		t.Errorf("got %v", err)
	}
}

func TestHoldKeepsOrderAndDropLoses(t *testing.T) {
	net := actortest.New(t, none.New())
	from, to := net.Node(actortest.Probe()), net.Node(actortest.Probe())
	actortest.Drop[none.Request](net, to).Times(1)
	held := actortest.Hold[none.Request](net, to)
	for item := range sim.Item(3) {
		from.Send(to, none.Request{Item: item})
	}
	actortest.ExpectNone[none.Request](to, time.Minute)

	held.Release()
	got := []sim.Item{actortest.Expect[none.Request](to).Item, actortest.Expect[none.Request](to).Item}
	if !slices.Equal(got, []sim.Item{1, 2}) {
		t.Errorf("released %v, want 1 and 2", got)
	}
}

func TestFaultsFailQueriesUntilTheyAreUndone(t *testing.T) {
	for name, inflict := range map[string]func(*actortest.Network, *actortest.Node) (undo func()){
		"partition":  func(net *actortest.Network, n *actortest.Node) func() { return net.Partition(n) },
		"crash":      func(_ *actortest.Network, n *actortest.Node) func() { n.Crash(); return n.Restart },
		"disconnect": func(_ *actortest.Network, n *actortest.Node) func() { n.Disconnect(); return n.Reconnect },
		"distance": func(_ *actortest.Network, n *actortest.Node) func() {
			n.MoveTo(251, 0)
			return func() { n.Walk(0, 0, 2) }
		},
	} {
		t.Run(name, func(t *testing.T) {
			net := actortest.New(t, none.New())
			node := net.Node()
			undo := inflict(net, node)
			node.Query(0).ExpectTimeout()
			undo()
			node.Query(0).ExpectAnswer()
		})
	}
}

func TestUpdateSurvivesACrashOfItsSource(t *testing.T) {
	net := actortest.New(t, none.New())
	net.Update(2)
	net.Source().Crash()
	net.Update(2)
	net.Update(2)
	before := net.Version(2)
	net.Source().Restart()
	if after := net.Version(2); before != 1 || after != 3 {
		t.Errorf("version %d while down and %d after, want 1 and 3", before, after)
	}
}

func TestTimersAreVisible(t *testing.T) {
	net := actortest.New(t, none.New())
	node := net.Node()
	node.Query(0)
	if timers := node.Timers(); len(timers) != 1 || !strings.Contains(timers[0].Name, "Pending") || timers[0].Due.Seconds() != 0.5 {
		t.Errorf("got %+v, want the retry at 0.5s", timers)
	}
}
