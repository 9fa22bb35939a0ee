package lab

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

// The tests that start processes are those of package cli.

func planOf(t *testing.T, sets ...string) *scenario.Plan {
	t.Helper()
	s, err := schemes.Defaults(nil)
	if err != nil {
		t.Fatal(err)
	}
	if err := s.AssignAll(sets); err != nil {
		t.Fatal(err)
	}
	plan, err := s.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestWhatALabDoesOtherwiseIsSaid(t *testing.T) {
	for set, want := range map[string]string{
		"faults=[{kind: reboot, at: 1s, nodes: [1]}]":            "a reboot is a crash",
		"faults=[{kind: duplicate, at: 1s, by: 1s, nodes: [1]}]": "drops a duplicate",
		"workload.item_size=[10, 70]":                            "items below 64 B",
		"measure.every=1s":                                       "measure",
	} {
		if notes := differences(planOf(t, set)); len(notes) != 1 || !strings.Contains(notes[0], want) {
			t.Errorf("%s has the notes %q", set, notes)
		}
	}
	if plan := planOf(t); !slices.ContainsFunc(differences(plan, plan.Protocol), func(note string) bool { return strings.Contains(note, "by number") }) {
		t.Error("the user of a scheme of their own is not told that the numbers differ")
	}
	if notes := differences(planOf(t)); notes != nil {
		t.Errorf("the default scenario has the notes %q", notes)
	}
}

func TestEachItemHasASlotOfItsOwn(t *testing.T) {
	const items = 30_000 // their numbers alone would share some hundred slots
	slots := map[sim.Item]bool{}
	for _, key := range newCalls(planOf(t, "workload.items=30000")).keys {
		slots[wire.ItemOf(0, strings.TrimPrefix(key, "0/"))] = true
	}
	if len(slots) != items {
		t.Errorf("%d items have %d slots", items, len(slots))
	}
}

func TestAnAnswerIsJudgedByLaterNewsAndFailsAfterTheTimeout(t *testing.T) {
	const second = sim.Time(time.Second)
	c := newCalls(planOf(t, "workload.timeout=5s"))
	old := c.firstValues()[c.keys[0]]
	put := c.update(0, second)
	for id, answered := range []sim.Time{8 * second, 8*second + 1} {
		c.issue(&event.Event{Query: id, At: 3 * second})
		get := c.query(1, consistency.Query{ID: id, Issued: 3 * second})
		c.reply(&reply{ID: get.ID, Version: 1, Data: old}, answered, 0)
	}
	c.reply(&reply{ID: put.ID, Version: 2}, 9*second, 2*second)
	var ends []event.Event
	c.judge(func(e *event.Event) { ends = append(ends, *e) })
	if ends[0].Kind != event.Answer || ends[0].Staleness != time.Second || ends[1].Kind != event.Fail {
		t.Errorf("the queries ended as %+v", ends)
	}
	c.reply(&reply{ID: c.check(0, 10*second).ID, Version: 1, Data: old}, 11*second, 0)
	if faults := c.verdict(consistency.PromiseNone).Faults; len(faults) != 1 || !strings.Contains(faults[0], "is lost") {
		t.Errorf("the faults are %q", faults)
	}
}

func TestTheLiveFiguresLeaveOutTheWarmUpAndTheEnd(t *testing.T) {
	s, err := experiment.Load("")
	if err != nil {
		t.Fatal(err)
	}
	sets := []string{"warmup=2s", "duration=4s"}
	if err := s.Set(sets...); err != nil {
		t.Fatal(err)
	}
	description, err := s.Describe()
	if err != nil {
		t.Fatal(err)
	}
	m := newLiveMeter(planOf(t, sets...), description.Meter())
	const second = sim.Time(time.Second)
	for _, at := range []sim.Time{0, 2*second - 1, 2 * second, 4*second - 1, 4 * second} {
		m.ping(at)
		m.observe(&event.Event{Kind: event.Send, At: at, Message: datagram{&live.Packet{Kind: "Grant", Part: 1}}})
	}
	if grants := m.figures().Network.ByMessage["Grant"]; grants != 2 || m.pings != 2 || m.furtherParts != 2 {
		t.Errorf("it counts %d grants, %d pings and %d further parts, want 2 of each", grants, m.pings, m.furtherParts)
	}
}

func TestOverloadIsManyLateOrOneVeryLate(t *testing.T) {
	for _, c := range []struct {
		late int
		by   time.Duration
		want bool
	}{{500, tolerance, false}, {10, 2 * tolerance, false}, {11, 2 * tolerance, true}, {1, 2 * stall, true}} {
		l := load{handovers: 1000 - c.late}
		for range c.late {
			l.note(c.by)
		}
		if got := l.timing(); got.Overloaded != c.want {
			t.Errorf("with %d of 1000 late by %v: %v", c.late, c.by, got)
		}
	}
}
