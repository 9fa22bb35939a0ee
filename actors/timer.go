package actors

import (
	"cmp"
	"path"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/sim"
)

// Timer calls a function of a behaviour at a virtual time. The call goes through the actor's
// mailbox like any message. A device's timers stop when it crashes.
type Timer struct {
	device     *Device
	event      sim.Event
	call       func()
	due        sim.Time
	prev, next *Timer // in the device's list of pending timers
}

// NewTimer returns a timer that is not running yet.
func (c *Context) NewTimer(call func()) *Timer {
	t := &Timer{device: c.device, call: call}
	t.event.Fire = t.fire
	return t
}

// After calls a function once, after d.
func (c *Context) After(d time.Duration, call func()) *Timer {
	t := c.NewTimer(call)
	t.Reset(d)
	return t
}

// Every calls a function once in each period, until the timer is stopped. The first call comes at
// a random point of the first period and each later one up to a tenth of a period early or late,
// so that devices don't fall into step.
func (c *Context) Every(period time.Duration, call func()) *Timer {
	t := c.NewTimer(call)
	t.event.Fire = func() {
		t.Reset(period - period/10 + c.rand.Duration(period/5))
		t.ring()
	}
	t.Reset(c.rand.Duration(period))
	return t
}

// Reset makes the timer fire after d, in place of any earlier setting.
func (t *Timer) Reset(d time.Duration) {
	owner := t.device
	if !t.Pending() {
		t.unlink()
		if t.next = owner.timers; t.next != nil {
			t.next.prev = t
		}
		owner.timers = t
	}
	clock := owner.system.clock
	t.due = clock.Now().Add(max(d, 0))
	clock.Schedule(&t.event, t.due, owner.id)
}

// Stop cancels the timer, if it is running.
func (t *Timer) Stop() {
	t.device.system.clock.Cancel(&t.event)
	t.unlink()
}

// Pending reports whether the timer is running.
func (t *Timer) Pending() bool { return t.event.Pending() }

// Due returns when the timer was last set to fire.
func (t *Timer) Due() sim.Time { return t.due }

// String names the function that the timer calls, such as "cluster.(*Node).tick".
func (t *Timer) String() string {
	if t.call == nil {
		return "a message to itself"
	}
	name := runtime.FuncForPC(reflect.ValueOf(t.call).Pointer()).Name()
	return strings.TrimSuffix(path.Base(name), "-fm")
}

func (t *Timer) fire() {
	t.unlink()
	t.ring()
}

func (t *Timer) ring() {
	d := t.device
	d.letter.kind, d.letter.timer = timerLetter, t
	d.post()
}

func (t *Timer) unlink() {
	if t.prev != nil {
		t.prev.next = t.next
	} else if t.device.timers == t {
		t.device.timers = t.next
	}
	if t.next != nil {
		t.next.prev = t.prev
	}
	t.prev, t.next = nil, nil
}

// Timers returns the device's running timers, the next one first.
func (d *Device) Timers() []*Timer {
	var timers []*Timer
	for t := d.timers; t != nil; t = t.next {
		timers = append(timers, t)
	}
	slices.SortStableFunc(timers, func(a, b *Timer) int { return cmp.Compare(a.due, b.due) })
	return timers
}
