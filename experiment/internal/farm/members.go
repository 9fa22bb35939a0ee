package farm

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/hopcache/hopcache/experiment/internal/wire"
)

// MaxJobs bounds the jobs of one worker.
const MaxJobs = 4096

// none is in place of a run.
const none = -1

// member is a worker as the coordinator knows it.
type member struct {
	pid     *actor.PID
	remote  bool
	ticket  string
	silence int // beats
	jobs    map[int32]*jobState
	health
}

// jobState is one job of a member.
type jobState struct {
	job  int32
	turn int64
	run  int  // that it holds
	busy bool // by its own word, if only with a run that is no longer wanted
}

func nameOf(pid *actor.PID) string { return pid.GetAddress() + "/" + pid.GetId() }

func (c *coordinator) pull(ctx actor.Context, p *wire.Pull) {
	if ctx.Sender() == nil || p.Job < 0 || p.Job >= MaxJobs {
		return
	}
	m := c.admit(ctx, p)
	if m == nil {
		return
	}
	if m.silence = 0; c.closing > 0 {
		ctx.Send(m.pid, &wire.Dismissal{})
		return
	}
	// Without the ticket, a worker that we cannot reach would be given runs, and lose them.
	if p.Ticket != m.ticket || !c.attend(ctx, m, p) {
		ctx.Send(m.pid, &wire.Welcome{Ticket: m.ticket})
	}
}

// admit returns the member that sent a Pull, or nil if it is refused.
func (c *coordinator) admit(ctx actor.Context, p *wire.Pull) *member {
	pid := ctx.Sender()
	if m := c.members[nameOf(pid)]; m != nil {
		return m
	}
	if reason := c.objection(p); reason != "" {
		if ctx.Send(pid, &wire.Refusal{Reason: reason}); p.Job == 0 {
			c.Log.Warn().Msgf("refused the worker at %s: %s", pid.Address, reason)
		}
		return nil
	}
	m := &member{pid: pid, remote: pid.Address != ctx.Self().Address, ticket: rand.Text(), jobs: map[int32]*jobState{}}
	if c.members[nameOf(pid)] = m; m.remote {
		ctx.Watch(pid)
		c.Log.Info().Msgf("the worker at %s has joined", pid.Address)
	}
	return m
}

func (c *coordinator) objection(p *wire.Pull) string {
	switch {
	case !slices.Equal(p.Schemes, c.Build.Schemes):
		return fmt.Sprintf("the worker has the schemes %s, but the sweep has %s",
			strings.Join(p.Schemes, ", "), strings.Join(c.Build.Schemes, ", "))
	case p.Build != c.Build.ID:
		return fmt.Sprintf("the worker is build %s, but the sweep is build %s; build both from the same source, with the same extensions",
			p.Build, c.Build.ID)
	}
	return ""
}

// attend brings a seat up to date with what its job says, and reports whether it sent a Lease.
func (c *coordinator) attend(ctx actor.Context, m *member, p *wire.Pull) bool {
	s := m.jobs[p.Job]
	if s == nil {
		s = &jobState{job: p.Job, turn: -1, run: none}
		m.jobs[p.Job] = s
	}
	if p.Turn < s.turn {
		return false
	} else if p.Turn > s.turn {
		s.turn, s.busy = p.Turn, false
		c.conclude(m, s, p.Outcome)
	}
	if running := c.find(p.Running); p.Running != nil {
		if s.busy = true; running != s.run {
			c.release(s, failedAttempts{}, "")
			if s.run = running; running != none {
				c.Queue.reclaim(running)
			}
		}
	}
	return !s.busy && c.offer(ctx, m, s)
}

func (c *coordinator) find(r *wire.Run) int {
	if run, ok := c.Grid.Find(r.GetPoint(), r.GetSeed()); ok {
		return run
	}
	return none
}

// conclude ends a seat's turn.
func (c *coordinator) conclude(m *member, s *jobState, outcome *wire.Outcome) {
	var blame failedAttempts
	switch run := c.find(outcome.GetRun()); {
	case run != none && len(outcome.Result) > 0:
		c.succeed(run, outcome.Result)
		c.credit(m, run)
	case run == none || run != s.run:
	case outcome.Overdue:
		blame.failures = maxAttempts
	default:
		blame.failures = 1
		c.charge(m, run, outcome.Failure)
	}
	c.release(s, blame, outcome.GetFailure())
}

// offer leases a run to a job that is idle: the one that it was sent before, or else the next.
func (c *coordinator) offer(ctx actor.Context, m *member, s *jobState) bool {
	if s.run == none {
		run, ok := c.choose(m)
		if !ok || c.stopping != nil || len(c.backlog) >= maxBacklog || !c.fits(m, run) {
			return false
		}
		s.run = run
		c.Queue.hold(run)
	}
	ctx.Send(m.pid, &wire.Lease{Job: s.job, Turn: s.turn, Task: c.Grid.Task(s.run)})
	return true
}

// fits keeps a suspect alone on its worker.
func (c *coordinator) fits(m *member, run int) bool {
	for _, s := range m.jobs {
		if s.run != none && (c.Queue.suspect(run) || c.Queue.suspect(s.run)) {
			return false
		}
	}
	return true
}

func (c *coordinator) leave(ctx actor.Context) {
	pid := ctx.Sender()
	if m := c.members[nameOf(pid)]; m != nil {
		ctx.Unwatch(pid)
		c.remove(m, failedAttempts{}, "")
		c.Log.Info().Msgf("the worker at %s has left", pid.Address)
	}
	ctx.Respond(&wire.Dismissal{})
}

// lose takes back the runs of a worker that seems dead. If it is not, its next Pull readmits it.
func (c *coordinator) lose(pid *actor.PID, why string) {
	m := c.members[nameOf(pid)]
	if m == nil {
		return
	}
	if len(m.jobs) == 0 && c.closing == 0 {
		c.Log.Warn().Msgf("cannot reach the worker at %s; it may need --listen or --advertise", pid.Address)
	} else if c.closing == 0 {
		c.Log.Warn().Msgf("lost the worker at %s: %s; its runs go to others", pid.Address, why)
	}
	c.remove(m, failedAttempts{losses: 1}, fmt.Sprintf("its worker was lost %d times, the last time with no other run", maxAttempts))
}

func (c *coordinator) remove(m *member, blame failedAttempts, reason string) {
	delete(c.members, nameOf(m.pid))
	for _, s := range m.jobs {
		c.release(s, blame, reason)
	}
}
