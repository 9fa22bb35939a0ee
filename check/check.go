// Package check hunts for broken promises. From each seed it draws a small scenario and a schedule
// of faults, and holds a scheme to its promise, to committed versions, and to working again once
// the faults are over. A failure is shrunk to a scenario that hopcache run replays.
//
// In a test:
//
//	func TestMySchemeSurvivesFaults(t *testing.T) { check.Test(t, myScheme, 300) }
//
// docs/checking.md says what is drawn and what is judged.
package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/hunt"
)

// Options say how much to check. Only Seeds is required.
type Options struct {
	// Seeds is the number of runs. They count up from FirstSeed, or from 1 if that is 0.
	Seeds     int
	FirstSeed int64
	// Settings are scenario keys as KEY=VALUE, which every run has in place of what it would draw.
	Settings []string
	// Recovery is how long after the faults updates must have committed, clusters settled and
	// queries succeed again; 0 is 30 s.
	Recovery time.Duration
	// Live checks the scheme as live nodes run it, with real bytes and with clocks that differ and drift.
	// Settings can then also have epsilon. A scheme that cannot run live is a live.ErrScheme.
	Live bool
	// ClockOffset is the most by which those clocks differ; 0 is ε, the most for which promises hold.
	ClockOffset time.Duration
	// Jobs limits how many runs go on at once; 0 is one for each core. It changes no report.
	Jobs int
	// Progress is called now and then with the number of seeds that have passed.
	Progress func(seeds int)
}

func (o *Options) validate() error {
	switch {
	case o.Seeds < 1:
		return fmt.Errorf("seeds must be at least 1, not %d", o.Seeds)
	case o.FirstSeed < 0 || o.FirstSeed > math.MaxInt64-int64(o.Seeds):
		return fmt.Errorf("the first seed cannot be %d", o.FirstSeed)
	case o.Recovery < 0 || o.Recovery > time.Hour:
		return fmt.Errorf("the recovery must be from 0 to 1h, not %v", o.Recovery)
	case o.ClockOffset < 0 || o.ClockOffset > time.Minute:
		return fmt.Errorf("the clock offset must be from 0 to 1m, not %v", o.ClockOffset)
	case o.ClockOffset > 0 && !o.Live:
		return errors.New("only live nodes have a clock offset")
	case o.Jobs < 0:
		return fmt.Errorf("jobs must be at least 0, not %d", o.Jobs)
	}
	return nil
}

// Scheme checks a scheme, and stops at the lowest seed that fails. A failure is part of the report.
// The error is the context's, or is about the options or the scheme's keys.
func Scheme(ctx context.Context, scheme consistency.Scheme, o Options) (*Report, error) {
	if scheme == nil {
		return nil, errors.New("the scheme is nil")
	}
	if err := o.validate(); err != nil {
		return nil, err
	}
	hunter, err := o.hunter(ctx, scheme)
	if err != nil {
		return nil, err
	}
	const batch = 256
	report := &Report{Scheme: scheme.Name(), Promises: map[consistency.Promise]int{}}
	for report.Seeds < o.Seeds {
		first := cmp.Or(o.FirstSeed, 1) + int64(report.Seeds)
		verdicts, err := judgeAll(ctx, hunter, first, min(batch, o.Seeds-report.Seeds), cmp.Or(o.Jobs, runtime.GOMAXPROCS(0)))
		if err != nil {
			return nil, err
		}
		for i, verdict := range verdicts {
			if verdict.Breach != nil {
				report.Failure, err = hunter.investigate(ctx, first+int64(i), verdict)
				return report, err
			}
			report.add(verdict)
		}
		if o.Progress != nil {
			o.Progress(report.Seeds)
		}
	}
	return report, nil
}

// judgeAll hands out seeds in order until one fails, so every seed before that one is judged.
func judgeAll(ctx context.Context, hunter hunter, first int64, count, jobs int) ([]hunt.Verdict, error) {
	verdicts := make([]hunt.Verdict, count)
	var next atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for range min(jobs, count) {
		group.Go(func() error {
			for i := next.Add(1) - 1; i < int64(count); i = next.Add(1) - 1 {
				var err error
				if verdicts[i], err = hunter.judge(ctx, first+i); err != nil {
					return err
				}
				if verdicts[i].Breach != nil {
					next.Store(int64(count))
				}
			}
			return nil
		})
	}
	return verdicts, group.Wait()
}

// T is the part of *testing.T that Test needs.
type T interface {
	Helper()
	Context() context.Context
	Fatalf(format string, args ...any)
}

// Test checks a scheme on the first seeds, and fails the test with the shrunk scenario and its story.
// Each setting is a scenario key as KEY=VALUE.
func Test(t T, scheme consistency.Scheme, seeds int, settings ...string) {
	t.Helper()
	report, err := Scheme(t.Context(), scheme, Options{Seeds: seeds, Settings: settings})
	if err != nil {
		t.Fatalf("check: %v", err)
	} else if report.Failure != nil {
		t.Fatalf("%s %s", report.Scheme, report.Failure)
	}
}
