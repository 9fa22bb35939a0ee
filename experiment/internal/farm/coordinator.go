package farm

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/experiment/internal/grid"
	"github.com/hopcache/hopcache/experiment/internal/job"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/experiment/internal/wire"
)

// Sweep is what a coordinator needs.
type Sweep struct {
	Grid  *grid.Grid
	Queue *Queue
	Build job.Build
	// Store makes runs durable. One call is made at a time, beside the coordinator's other work.
	Store func(context.Context, []store.Run) error
	// More, unless it is nil, is asked for further runs whenever all are stored. The sweep ends when it has none.
	More func(context.Context) ([]int, error)
	// Timeout is how long a worker may be silent.
	Timeout time.Duration
	// Watch is called on every beat, and whenever runs have been stored.
	Watch func(Status)
	Log   zerolog.Logger
}

// Status counts what a coordinator has stored, and who works for it.
type Status struct {
	Done, Failed int
	// Workers is those in other processes, and Jobs includes the sweep's own.
	Workers, Jobs int
}

// Coordinate returns once every run is stored as done or failed. After an error, or once ctx is
// done, it leaves the workers waiting for the sweep to be started again. The local worker, if it
// has any jobs, runs in this process.
func Coordinate(ctx context.Context, system *actor.ActorSystem, sweep Sweep, local Worker) error {
	c := &coordinator{Sweep: sweep, ending: newEnding(), ctx: ctx, members: map[string]*member{}}
	if _, err := system.Root.SpawnNamed(actor.PropsFromFunc(fileServer(sweep.Grid.Files).receive), filesName); err != nil {
		return err
	}
	pid, err := system.Root.SpawnNamed(actor.PropsFromFunc(c.receive), coordinatorName)
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { system.Root.Send(pid, interrupt{}) })()
	if local.Jobs == 0 {
		return c.wait()
	}
	localCtx, stop := context.WithCancel(ctx)
	go func() { <-c.done; stop() }()
	if err := Work(localCtx, system, pid.Address, local); err != nil && localCtx.Err() == nil {
		system.Root.Send(pid, abort{err})
	}
	return c.wait()
}

type (
	abort  struct{ err error }
	stored struct{ err error }
	staged struct {
		runs []int
		err  error
	}
)

// maxBacklog is the results that may wait for the disk before no more runs are handed out.
const maxBacklog = 512

// lingering is the beats for which workers get to hear that the sweep has ended.
const lingering = 6

type coordinator struct {
	Sweep
	ending
	ctx     context.Context
	members map[string]*member // by the worker's PID

	backlog  []store.Run
	storing  bool   // a call of Store or More is under way
	accepted Status // with the backlog, and what is being stored
	flushing Status // what will be stored when the present call returns
	status   Status

	stopping error // why no more runs are handed out
	closing  int   // beats since the workers were dismissed, counted from 1
}

func (c *coordinator) receive(ctx actor.Context) {
	defer c.recover()
	if c.over {
		return
	}
	switch m := ctx.Message().(type) {
	case *actor.Started:
		scheduleTick(ctx)
	case tick:
		c.tick(ctx)
	case *wire.Pull:
		c.pull(ctx, m)
	case *wire.Leave:
		c.leave(ctx)
	case *actor.Terminated:
		c.lose(m.Who, "its connection broke")
	case stored:
		c.stored(ctx, m.err)
	case staged:
		c.staged(ctx, m)
	case interrupt:
		c.stopping = cmp.Or(c.stopping, c.ctx.Err())
	case abort:
		c.stopping = cmp.Or(c.stopping, m.err)
	}
	c.advance(ctx)
}

func (c *coordinator) tick(ctx actor.Context) {
	for _, m := range c.members {
		m.rest = max(m.rest-1, 0)
		if m.silence++; m.remote && m.silence > beats(c.Timeout) {
			ctx.Unwatch(m.pid)
			c.lose(m.pid, "it was silent for "+c.Timeout.String())
		}
	}
	if c.closing > 0 {
		c.closing++
	}
	c.report()
	scheduleTick(ctx)
}

func (c *coordinator) report() {
	status := c.status
	for _, m := range c.members {
		if status.Jobs += len(m.jobs); m.remote && len(m.jobs) > 0 {
			status.Workers++
		}
	}
	c.Watch(status)
}

// advance stores the backlog, and ends the sweep when there is nothing left to store or to do.
func (c *coordinator) advance(ctx actor.Context) {
	switch {
	case c.storing || c.over:
	case len(c.backlog) > 0:
		runs, root, self := c.backlog, ctx.ActorSystem().Root, ctx.Self()
		c.backlog, c.storing, c.flushing = nil, true, c.accepted
		go func() { root.Send(self, stored{c.Store(c.ctx, runs)}) }()
	case c.Queue.Remaining() == 0 && c.More != nil:
		root, self := ctx.ActorSystem().Root, ctx.Self()
		c.storing = true
		go func() {
			runs, err := c.More(c.ctx)
			root.Send(self, staged{runs, err})
		}()
	case c.Queue.Remaining() == 0:
		c.close(ctx)
	case c.stopping != nil:
		c.end(c.stopping)
	}
}

func (c *coordinator) stored(ctx actor.Context, err error) {
	if c.storing = false; err != nil {
		c.end(errors.Join(c.stopping, err))
		return
	}
	c.status = c.flushing
	c.report()
	if len(c.backlog) < maxBacklog {
		return
	}
	c.advance(ctx)
	c.offerToIdle(ctx) // they were turned away while the backlog was full
}

func (c *coordinator) staged(ctx actor.Context, stage staged) {
	c.storing = false
	switch {
	case stage.err != nil:
		c.end(errors.Join(c.stopping, stage.err))
	case len(stage.runs) > 0:
		c.Queue.Add(stage.runs)
		c.offerToIdle(ctx)
	case len(c.backlog) == 0: // or else a late result may change the answer
		c.More = nil
	}
}

func (c *coordinator) offerToIdle(ctx actor.Context) {
	for _, m := range c.members {
		for _, s := range m.jobs {
			if s.run == none && !s.busy {
				c.offer(ctx, m, s)
			}
		}
	}
}

func (c *coordinator) close(ctx actor.Context) {
	waiting := false
	for _, m := range c.members {
		if waiting = waiting || m.remote; c.closing == 0 {
			ctx.Send(m.pid, &wire.Dismissal{})
		}
	}
	if c.closing = max(c.closing, 1); !waiting || c.closing > lingering {
		c.end(nil)
	}
}

// succeed takes a result, whoever has the run by now.
func (c *coordinator) succeed(run int, result []byte) {
	late := c.Queue.failed.has(run)
	if !c.Queue.Succeed(run) {
		return
	}
	if c.accepted.Done++; late {
		c.accepted.Failed--
	}
	row := c.Grid.Row(run)
	row.Build, row.Result = c.Build.ID, result
	c.backlog = append(c.backlog, row)
}

// release takes a job's run back, and records it as failed if that was its last attempt.
func (c *coordinator) release(s *jobState, blame failedAttempts, reason string) {
	run := s.run
	if s.run = none; run == none || !c.Queue.release(run, blame) {
		return
	}
	c.acquit(run)
	row := c.Grid.Row(run)
	row.Build, row.Error, row.Replay = c.Build.ID, reason, job.Replay(c.Grid.Task(run))
	c.backlog = append(c.backlog, row)
	c.accepted.Failed++
}
