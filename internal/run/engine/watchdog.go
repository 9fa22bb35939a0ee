package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/host/device"
)

// Patience is how long one call of a behaviour may take: in processor time while it computes, and else
// on the wall clock. A sound one takes microseconds, however long its run is. Only tests change it.
var Patience = 20 * time.Second

// lookEvery is the watchdog's pace. It counts looks and does not measure time, so that a process
// that was suspended raises no alarm.
const lookEvery = 100 * time.Millisecond

// HangError is a behaviour that did not return. Nothing can stop its goroutine, which may go on calling the observers.
type HangError struct {
	device.Glimpse
	Seed int64
	// Stack shows where the behaviour was.
	Stack string

	waited    time.Duration
	cancelled error // the context's, if that ended the wait
}

func (e *HangError) Error() string {
	what := fmt.Sprintf("node %d hangs at %v with seed %d, handling %s", e.Node, e.At, e.Seed, e.Handling)
	if e.cancelled != nil {
		return what
	}
	return fmt.Sprintf("%s: its behaviour did not return within %v", what, e.waited)
}

func (e *HangError) Unwrap() error { return e.cancelled }

// Watched is what runs behaviours, as a watchdog sees it from another goroutine. A device.System is one.
type Watched interface {
	Call() uint64
	Glimpse(call uint64) (device.Glimpse, bool)
}

func (w *World) watch(ctx context.Context, play func(context.Context) error) error {
	err := Watch(ctx, w.system, w.plan.Seed, play, w.stopDevices)
	if _, hangs := errors.AsType[*HangError](err); hangs {
		w.abandoned = true
	}
	return err
}

// Watch calls play on a goroutine of its own, and gives it up with a HangError if a behaviour does not
// return: after Patience, or at once if the context is done. If play then ends after all, tidy follows it.
func Watch(ctx context.Context, watched Watched, seed int64, play func(context.Context) error, tidy func()) error {
	playing, cancel := context.WithCancel(ctx)
	defer cancel() // ends a run whose behaviour returns after all
	named, ended, abandoned := make(chan string, 1), make(chan error), make(chan struct{})
	go func() {
		named <- goroutineName()
		err := play(playing)
		select {
		case ended <- err:
		case <-abandoned:
			tidy()
		}
	}()
	looks := time.NewTicker(lookEvery) //nolint:forbidigo // a loop within one event stops the virtual clock
	defer looks.Stop()
	goroutine := <-named
	var call watchedCall
	for {
		select {
		case err := <-ended:
			return err
		case <-looks.C:
		}
		cancelled := ctx.Err()
		if !call.look(watched.Call(), cancelled != nil) {
			continue
		}
		stack := stackOf(goroutine)
		glimpse, stuck := watched.Glimpse(call.number)
		if stuck && !call.excuse(stack, cancelled != nil) {
			close(abandoned)
			return &HangError{Glimpse: glimpse, Seed: seed, Stack: stack, waited: Patience, cancelled: cancelled}
		}
	}
}

// watchedCall follows one call of a behaviour.
type watchedCall struct {
	number uint64
	waited time.Duration
	// usedBefore is the process's processor time when the wait began.
	usedBefore time.Duration
}

func watchCall(number uint64) watchedCall {
	used, _ := ProcessorTime()
	return watchedCall{number: number, usedBefore: used}
}

// look takes the call that is going on, and reports whether it is overdue.
func (c *watchedCall) look(number uint64, cancelled bool) bool {
	if number == 0 || number != c.number {
		*c = watchCall(number)
		return false
	}
	c.waited += lookEvery
	return c.waited >= Patience || cancelled && c.waited >= 2*lookEvery
}

// excuse gives an overdue call more time if the delay is not its own doing: its trace or log may go to
// a pager that nobody turns, an observer may wait, or a loaded machine may keep it from the processor.
func (c *watchedCall) excuse(stack string, cancelled bool) bool {
	header, frames, _ := strings.Cut(stack, "\n")
	computing := strings.Contains(header, "[running") || strings.Contains(header, "[runnable")
	inOutput := strings.Contains(frames, ").Write(") || strings.Contains(frames, "engine.(*World).emit(")
	used, known := ProcessorTime()
	used -= c.usedBefore
	switch {
	case !computing && inOutput:
		*c = watchCall(c.number)
		return true
	case computing && known && used < Patience && !cancelled:
		c.waited -= 5 * lookEvery // a stack is too dear to take at every look
		return true
	}
	return false
}

// goroutineName returns how the caller's stack begins, such as "goroutine 7 [".
func goroutineName() string {
	var header [40]byte
	name, _, _ := strings.Cut(string(header[:runtime.Stack(header[:], false)]), "[")
	return name + "["
}

func stackOf(goroutine string) string {
	dump := make([]byte, 4<<20)
	for stack := range strings.SplitSeq(string(dump[:runtime.Stack(dump, true)]), "\n\n") {
		if strings.HasPrefix(stack, goroutine) {
			return stack + "\n"
		}
	}
	return ""
}
