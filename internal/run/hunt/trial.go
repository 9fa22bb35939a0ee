package hunt

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/audit"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// trial is one run under judgement.
type trial struct {
	plan     *scenario.Plan
	promise  consistency.Promise
	audited  audit.Summary
	stalest  event.Event
	history  history
	recovery *recovery
	commits  int
	steps    uint64
}

func (t *trial) observe(e *event.Event) {
	switch e.Kind {
	case event.Answer:
		if t.audited.Add(e.Staleness); e.Staleness > t.stalest.Staleness {
			t.stalest = *e
		}
	case event.Commit:
		t.commits++
	case event.Post, event.Send, event.Receive, event.Drop:
		return
	default:
	}
	t.recovery.observe(e)
	if t.promise == consistency.PromiseStrong {
		t.history.observe(e)
	}
}

// play calls judge if the run comes to its end.
func (t *trial) play(ctx context.Context, observers []event.Observer, judge func() *Breach) (Verdict, error) {
	world, err := engine.New(t.plan, zerolog.Nop(), append([]event.Observer{t.observe}, observers...)...)
	if err != nil {
		return Verdict{}, err
	}
	defer world.Close()
	t.recovery.world = world
	err = t.drive(ctx, world)
	if hang, stuck := errors.AsType[*engine.HangError](err); stuck { // the trial is still in the behaviour's hands
		return Verdict{Stuck: true, Breach: &Breach{Property: NeverHangs, Detail: hang.Error(), Stack: withinBehavior(hang.Stack)}}, ctx.Err()
	}
	breach := breachOf(err, world.Clock.Now())
	if breach == nil {
		breach = judge()
	}
	return Verdict{
		Breach: breach, Promise: t.promise, Recovered: t.recovery.judgeable,
		Faults: len(t.plan.Faults), Answers: t.audited.Answers, Stale: t.audited.Stale, Commits: t.commits,
	}, ctx.Err()
}

// drive plays the run as hopcache run does, and then on while updates wait and may still commit.
func (t *trial) drive(ctx context.Context, world *engine.World) error {
	// A few nodes with a query a second come nowhere near this, unless their events multiply.
	const eventsPerNodeSecond = 5000
	budget := uint64(eventsPerNodeSecond * float64(t.plan.Nodes) * max(t.plan.Duration, storm).Seconds())
	spent := func() bool {
		t.steps++
		return t.steps > budget
	}
	err := world.Play(ctx, engine.Course{Cut: spent, Overtime: func() (sim.Time, func() bool) {
		deadline := t.recovery.deadline
		return deadline, func() bool { return spent() || deadline == sim.Never || t.recovery.committed() }
	}})
	if err == nil && t.steps > budget {
		return fmt.Errorf("messages or timers multiply: %d events by %s", budget, narrate.Seconds(world.Clock.Now()))
	}
	return err
}

func (t *trial) judge() *Breach { return cmp.Or(t.judgePromise(), t.recovery.judge()) }

func (t *trial) judgePromise() *Breach {
	if violations := t.audited.Violations(t.promise); violations > 0 {
		worst := &t.stalest
		return &Breach{Property: KeepsPromise, Query: &worst.Query, enough: worst.Since, Detail: fmt.Sprintf(
			"the promise %s is broken by %d of %s; the worst, to query %d, is stale by %s",
			t.promise, violations, narrate.Count(t.audited.Answers, "answer"), worst.Query, narrate.Seconds(sim.Time(worst.Staleness)))}
	}
	if item, ok := t.history.linearizable(); !ok {
		return &Breach{Property: Linearizable, Detail: fmt.Sprintf(
			"the audit finds no stale answer, but Porcupine finds no order for the history of item %d; one of them is wrong", item)}
	}
	return nil
}
