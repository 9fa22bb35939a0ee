//nolint:forbidigo // the clock decides when results are handed over, and reaches none
package slurm

import (
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment/internal/job"
)

// marker is the environment variable that makes a process a task. It holds the path of the order.
const marker = "HOPCACHE_TASK"

// attempts is how often a run may fail, as in any sweep.
const attempts = 3

// ServeIfTask does the runs of an order and exits, if this process is a task.
func ServeIfTask(sourceDigest func() string, extra []consistency.Scheme) {
	order := os.Getenv(marker)
	if order == "" {
		return
	}
	// Slurm sends SIGTERM to a task that is cancelled, preempted or out of time, and kills it a little later.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	t := &task{order: order, sourceDigest: sourceDigest(), extra: extra, nearlyUp: make(chan os.Signal, 1)}
	signal.Notify(t.nearlyUp, syscall.SIGHUP)
	err := t.serve(ctx)
	if ctx.Err() != nil {
		fmt.Fprintln(os.Stderr, "the task was told to stop")
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

type task struct {
	order        string
	sourceDigest string
	extra        []consistency.Scheme
	nearlyUp     chan os.Signal
}

func (t *task) serve(ctx context.Context) error {
	runs, err := ReadRuns(t.order)
	if err != nil || len(runs) == 0 {
		return err
	}
	build, err := job.Identify(ctx, t.sourceDigest, t.extra)
	if err != nil {
		return err
	}
	if build.ID != runs[0].Build {
		return fmt.Errorf("%s is now build %s, but the runs were submitted by build %s", os.Args[0], build.ID, runs[0].Build)
	}
	cores, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_ON_NODE")) // without it there is one job
	done := make(chan Run, len(runs))
	var next atomic.Int64
	group, working := errgroup.WithContext(ctx)
	for range min(max(cores, 1), len(runs)) {
		group.Go(func() error { return t.work(working, runs, &next, done) })
	}
	go func() {
		_ = group.Wait() // it is asked again below
		close(done)
	}()
	if err := t.handOver(done); err != nil {
		return err
	}
	return group.Wait()
}

// work is one job, which takes the next run until there is none.
func (t *task) work(ctx context.Context, runs []Run, next *atomic.Int64, done chan<- Run) error {
	runner, err := job.New(t.sourceDigest, t.extra)
	if err != nil {
		return err
	}
	defer runner.Close()
	for i := next.Add(1) - 1; i < int64(len(runs)); i = next.Add(1) - 1 {
		run := runs[i]
		for range attempts {
			outcome, err := runner.Run(ctx, run.Task)
			if err != nil {
				return err
			}
			run.Result, run.Error = outcome.Result, outcome.Failure
			if run.Result != nil || outcome.Overdue {
				break
			}
		}
		if run.Result == nil {
			run.Replay = job.Replay(run.Task)
		}
		done <- run
	}
	return nil
}

// handOver writes results until the channel closes. It waits a tenth of the task's age between files, so
// that a long task makes few, and a node that fails loses little. Once the time is nearly up it hardly waits.
func (t *task) handOver(done <-chan Run) error {
	const shortest = time.Second
	began, longest := time.Now(), 5*time.Minute
	due := time.NewTimer(shortest)
	defer due.Stop()
	var held []Run
	for open := true; open; {
		var run Run
		select {
		case run, open = <-done:
			if open {
				held = append(held, run)
				continue
			}
		case <-t.nearlyUp:
			longest = shortest
		case <-due.C:
		}
		if held != nil {
			if err := writeRuns(strings.TrimSuffix(t.order, "order")+rand.Text()+resultsSuffix, held); err != nil {
				return err
			}
		}
		held = nil
		due.Reset(min(max(time.Since(began)/10, shortest), longest))
	}
	return nil
}
