package agenda_test

import (
	"cmp"
	"maps"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/sim"
)

func TestEventsFireByTimeThenOriginThenOrderOfScheduling(t *testing.T) {
	type planned struct {
		event, order int
		at           sim.Time
		origin       sim.NodeID
	}
	const step = sim.Time(8 * time.Millisecond) // so that both parts of the queue are used
	rapid.Check(t, func(t *rapid.T) {
		var clock agenda.Clock
		var fired []int
		var model []planned
		events := make([]agenda.Event, 120)
		for order := range rapid.IntRange(0, 600).Draw(t, "operations") {
			i := rapid.IntRange(0, len(events)-1).Draw(t, "event")
			events[i].Fire = func() { fired = append(fired, i) }
			model = slices.DeleteFunc(model, func(p planned) bool { return p.event == i })
			if rapid.IntRange(0, 3).Draw(t, "cancel") == 0 {
				clock.Cancel(&events[i])
				continue
			}
			p := planned{i, order, step * sim.Time(rapid.IntRange(0, 5).Draw(t, "at")), sim.NodeID(rapid.IntRange(-1, 3).Draw(t, "origin"))}
			clock.Schedule(&events[i], p.at, p.origin)
			model = append(model, p)
		}
		for clock.Step(5 * step) {
		}

		slices.SortFunc(model, func(a, b planned) int {
			return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.origin, b.origin), cmp.Compare(a.order, b.order))
		})
		if !slices.EqualFunc(fired, model, func(i int, p planned) bool { return i == p.event }) {
			t.Fatalf("fired %v, want %v", fired, model)
		}
	})
}

// The waits lie around a list of the wheel, a word of lists, and its whole turn.
func TestEventsFireOnTimeWhileTheClockMovesOn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var clock agenda.Clock
		wait := rapid.Map(rapid.SliceOfN(rapid.SampledFrom([]sim.Time{0, 1, 1 << 11, 1<<17 - 1, 1 << 23, 1<<25 - 1<<11}), 2, 2),
			func(parts []sim.Time) sim.Time { return parts[0] + parts[1] })
		events, due := make([]agenda.Event, 20), map[int]sim.Time{}
		for range 300 {
			i := rapid.IntRange(0, len(events)-1).Draw(t, "event")
			events[i].Fire = func() {
				if first := slices.Min(slices.Collect(maps.Values(due))); clock.Now() != due[i] || first < due[i] {
					t.Fatalf("an event for %d fired at %d, with one for %d pending", due[i], clock.Now(), first)
				}
				if clock.Origin() != sim.NodeID(i-1) {
					t.Fatalf("the event of node %d fired on behalf of %d", i-1, clock.Origin())
				}
				delete(due, i)
			}
			due[i] = clock.Now() + wait.Draw(t, "wait")
			clock.Schedule(&events[i], due[i], sim.NodeID(i-1))
			clock.Step(clock.Now() + wait.Draw(t, "limit"))
		}
		for clock.Step(sim.Never) {
		}
		if len(due) > 0 {
			t.Fatalf("events for %v never fired", due)
		}
	})
}

func TestStepStopsAtItsLimit(t *testing.T) {
	var clock agenda.Clock
	clock.At(10, 0, func() {})
	if clock.Step(9) || clock.Now() != 9 {
		t.Errorf("the clock fired early, or stands at %d and not 9", clock.Now())
	}
	if !clock.Step(10) || clock.Now() != 10 || clock.Fired() != 1 {
		t.Errorf("the clock stands at %d with %d events fired, want 10 and 1", clock.Now(), clock.Fired())
	}
}

func TestSchedulingInThePastPanics(t *testing.T) {
	var clock agenda.Clock
	clock.Step(5)
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	clock.At(4, 0, func() {})
}

func TestTimeSaturatesAtNever(t *testing.T) {
	if got := sim.Time(5).Add(sim.Seconds(1e300)); got != sim.Never {
		t.Errorf("got %v, want never", got)
	}
	if got := sim.Never.Add(-1); got != sim.Never {
		t.Errorf("got %v, want never", got)
	}
}

// An event nearly a whole turn of the wheel away must not pass for one that is due at once.
func TestEventAtTheEndOfTheWheelComesAfterANearerOne(t *testing.T) {
	const turn, word = 1 << 25, 1 << 19 // nanoseconds
	for wait := sim.Time(turn - 2*word); wait <= turn; wait += word / 128 {
		var clock agenda.Clock
		var fired []string
		clock.Step(word - 1)
		clock.At(clock.Now()+wait, 0, func() { fired = append(fired, "far") })
		clock.At(clock.Now()+turn/2, 0, func() { fired = append(fired, "near") })
		clock.Steps(2, sim.Never)
		if !slices.Equal(fired, []string{"near", "far"}) {
			t.Fatalf("with a wait of %v: %v", wait, fired)
		}
	}
}
