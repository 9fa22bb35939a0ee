package experiment

import (
	"context"
	"fmt"

	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/view/replay"
	"github.com/hopcache/hopcache/internal/view/trace"
	"github.com/hopcache/hopcache/sim"
)

// Run simulates a scenario. A broken promise is part of the result, not an error. The error is an
// *InputError, an *actors.PanicError, the context's, or one in writing the trace or the report.
func Run(ctx context.Context, s *Scenario, given ...Option) (*Result, error) {
	plan, err := s.keys.Resolve()
	if err != nil {
		return nil, badInput(err)
	}
	return runAlone(ctx, plan, warningsOf(plan), gather(given))
}

// runAlone is run for one that is not among others, and so logs its own warnings.
func runAlone(ctx context.Context, plan *scenario.Plan, warnings []string, o options) (*Result, error) {
	o.warn(warnings)
	result, err := run(ctx, plan, o)
	if err == nil {
		o.warn(lateWarnings(warnings, result))
	}
	return result, err
}

func run(ctx context.Context, plan *scenario.Plan, o options) (result *Result, err error) {
	m := newCollectorSet(plan)
	observers := []event.Observer{m.observe}
	if o.trace != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithCancel(ctx)
		defer cancel()
		tracer := trace.NewWriter(o.trace, plan.Population.Names())
		observers = append(observers, func(e *event.Event) {
			if tracer.Observe(e); tracer.Err() != nil {
				cancel()
			}
		})
		defer func() {
			if failure := tracer.Flush(); failure != nil {
				result, err = nil, fmt.Errorf("writing the trace: %w", failure)
			}
		}()
	}
	var recorder *replay.Recorder
	if o.report != nil {
		recorder = replay.NewRecorder(plan, replay.PageLimits())
		observers = append(observers, recorder.Observe)
	}
	world, err := engine.New(plan, o.log, observers...)
	if err != nil {
		return nil, badInput(err)
	}
	defer world.Close()
	for _, observer := range o.observers {
		world.Watch(observer)
	}
	if err := world.Play(ctx, course(world, m, recorder, o.progress)); err != nil {
		return nil, err
	}
	result = m.result(world)
	if recorder != nil {
		summary := result.forReplay()
		summary.LateWarnings = lateWarnings(plan.Warnings, result)
		if err := recorder.Write(o.report, summary); err != nil {
			return nil, fmt.Errorf("writing the report: %w", err)
		}
	}
	return result, nil
}

// course has the pauses for the collectors, the progress and the recorder, which may be nil.
func course(world *engine.World, m *collectorSet, recorder *replay.Recorder, progress func(float64)) engine.Course {
	const steps = 1000
	end := sim.Time(m.plan.Duration)
	step := max(end/steps, 1)
	report := func() { progress(float64(world.Clock.Now()+1) / float64(end)) }
	looks := append(m.inspect(world), engine.Every((end-1)%step, step, report))
	if recorder != nil {
		looks = append(looks, engine.Look{Next: recorder.NextFrame, Take: func() { recorder.Capture(world) }})
	}
	return engine.Course{Looks: looks}
}
