//nolint:forbidigo // these clocks decide whether a run is given up, and never reach a result
package job

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment/internal/wire"
	"github.com/hopcache/hopcache/internal/run/engine"
)

// clock tells how much of some kind of time has passed.
type clock struct {
	kind string
	read func() time.Duration
}

var began = time.Now()

var wallClock = clock{"elapsed time", func() time.Duration { return time.Since(began) }}

// processorClock is the whole process's, so it suits one that does a single run. Some systems have only the wall clock.
var processorClock = func() clock {
	if _, known := engine.ProcessorTime(); !known {
		return wallClock
	}
	return clock{"processor time", func() time.Duration {
		used, _ := engine.ProcessorTime()
		return used
	}}
}()

var errOverdue = errors.New("the run was stopped")

// within does a run, and stops it when the context is done, or after limit unless that is 0. It
// leaves behind a run that does not stop, as one whose scheme loops in Validate.
func within(ctx context.Context, limit time.Duration, c clock, run func(context.Context) ([]byte, error)) ([]byte, error) {
	const (
		lookEvery = 50 * time.Millisecond
		// grace lets the engine's watchdog name a behaviour that hangs.
		grace = 14 // looks
	)
	type ending struct {
		result []byte
		err    error
	}
	running, stop := context.WithCancel(ctx)
	defer stop()
	ended, start := make(chan ending, 1), c.read()
	go func() {
		result, err := run(running)
		ended <- ending{result, err}
	}()
	looks := time.NewTicker(lookEvery)
	defer looks.Stop()
	for waited := 0; waited < grace; {
		select {
		case e := <-ended:
			if e.err != nil && running.Err() != nil {
				return nil, overdue(limit, c, e.err)
			}
			return e.result, e.err
		case <-looks.C:
		}
		if running.Err() != nil {
			waited++
		} else if limit > 0 && c.read()-start > limit {
			stop()
		}
	}
	return nil, overdue(limit, c, nil)
}

// overdue keeps of what a stopped run returned only a hang, which names the culprit.
func overdue(limit time.Duration, c clock, returned error) error {
	err := fmt.Errorf("%w at its timeout, after %v of %s", errOverdue, limit, c.kind)
	if hang, ok := errors.AsType[*engine.HangError](returned); ok {
		return fmt.Errorf("%w: %w", err, hang)
	}
	return err
}

// Measure does a run in this process, which must be doing nothing else, and returns its processor time.
func Measure(ctx context.Context, task *wire.Task, extra []consistency.Scheme) (*wire.Outcome, time.Duration, error) {
	start := processorClock.read()
	outcome, err := (&inProcess{extra: extra, clock: processorClock}).Run(ctx, task)
	return outcome, processorClock.read() - start, err
}
