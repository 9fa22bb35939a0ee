package actors_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/sim"
)

// adding is a hook that notes a ping, stops it if it is 0, and otherwise appends a digit to it.
func adding(digit int, seen *[]string) actors.Hook {
	return func(e *actors.Envelope, to sim.NodeID) bool {
		n := e.Message.(ping).N
		*seen = append(*seen, fmt.Sprintf("%d to %d", n, to))
		e.Message = ping{10*n + digit}
		return n != 0
	}
}

func expectSeen(t *testing.T, seen []string, want ...string) {
	t.Helper()
	if !slices.Equal(seen, want) {
		t.Errorf("saw %q, want %q", seen, want)
	}
}

func TestHooksNestAndOutlastARole(t *testing.T) {
	var seen []string
	r := newRig(t, nil)
	r.ctx.Intercept(actors.Hooks{Receive: adding(1, &seen), Send: adding(2, &seen)})
	r.ctx.Intercept(actors.Hooks{Receive: adding(3, &seen), Send: adding(4, &seen)})
	r.ctx.Become("head", func(e actors.Envelope) { seen = append(seen, fmt.Sprint("head got ", e.Message)) })
	r.ctx.Send(7, ping{9})
	r.advance(time.Second)
	expectSeen(t, seen, "9 to 7", "94 to 7", "942 to 7", "9421 to 7", "head got {94213}")

	seen = nil
	r.device.Deliver(device.Envelope{Message: ping{0}})
	expectSeen(t, seen, "0 to 7")
}

// The island panics at any message that goes on the air, but for a broadcast.
func TestASendHookSeesAndStopsEveryWayToSend(t *testing.T) {
	var seen []string
	r := newRig(t, nil)
	r.ctx.Intercept(actors.Hooks{Send: adding(1, &seen)})
	r.ctx.Send(1, ping{})
	r.ctx.SendDirect(2, ping{})
	r.ctx.Broadcast(ping{})
	r.ctx.Flood(ping{}, 3)
	expectSeen(t, seen, "0 to 1", "0 to 2", "0 to -1", "0 to -1")
}

func TestASendHookDoesNotSeeItsOwnMessages(t *testing.T) {
	var seen []string
	r := newRig(t, func(e actors.Envelope) { seen = append(seen, fmt.Sprint(e.Message)) })
	r.ctx.Intercept(actors.Hooks{Send: func(_ *actors.Envelope, to sim.NodeID) bool {
		r.ctx.Send(to, ping{0})
		return true
	}})
	r.ctx.Send(7, ping{1})
	r.ctx.Send(7, ping{2})
	r.advance(time.Second)
	expectSeen(t, seen, "{0}", "{1}", "{0}", "{2}")
}

func TestAHookThatLeavesNoMessagePanics(t *testing.T) {
	r := newRig(t, nil)
	r.ctx.Intercept(actors.Hooks{Receive: func(e *actors.Envelope, _ sim.NodeID) bool {
		e.Message = nil
		return true
	}})
	defer func() {
		if reason := fmt.Sprint(recover()); !strings.Contains(reason, "to stop a message, return false") {
			t.Errorf("got the panic %s", reason)
		}
	}()
	r.device.Deliver(device.Envelope{Message: ping{}})
}

func TestHooksAllocateNothing(t *testing.T) {
	calls, e := 0, device.Envelope{Message: ping{1}}
	hook := func(*actors.Envelope, sim.NodeID) bool {
		calls++
		return true
	}
	r := newRig(t, func(actors.Envelope) {})
	r.ctx.Intercept(actors.Hooks{Receive: hook, Relay: hook, Overhear: hook, Send: hook})
	allocations := testing.AllocsPerRun(9, func() {
		r.device.Deliver(e)
		r.device.Relay(e, 1)
		r.device.Overhear(e, 1)
		r.ctx.Broadcast(e.Message)
	})
	if allocations != 0 || calls != 40 {
		t.Errorf("%v allocations a round, and %d calls in ten", allocations, calls)
	}
}
