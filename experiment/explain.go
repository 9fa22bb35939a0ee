package experiment

import (
	"context"
	"errors"
	"fmt"

	"github.com/hopcache/hopcache/experiment/story"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/view/explain"
	"github.com/hopcache/hopcache/sim"
)

// Explain runs a scenario as far as it must to tell the story of one query: the commit that it
// missed, the path of the copy that served it, and the invalidation that was lost or late.
func Explain(ctx context.Context, s *Scenario, query int, given ...Option) (*story.Story, error) {
	o := gather(given)
	plan, err := s.keys.Resolve()
	switch {
	case err != nil:
		return nil, badInput(err)
	case query < 0:
		return nil, badInput(fmt.Errorf("there is no query %d: ids count from 0", query))
	case o.trace != nil || o.report != nil:
		return nil, badInput(errors.New("a trace or a report is of a whole run, not of an explanation"))
	}
	o.warn(warningsOf(plan))
	recorder, issued, until := explain.NewRecorder(), 0, sim.Never
	recorder.Names = plan.Population.Names()
	world, err := engine.New(plan, o.log, recorder.Observe, func(e *event.Event) {
		if e.Kind == event.Query {
			issued++
			o.progress(float64(min(e.Query, query)+1) / (float64(query) + 1))
		} else if (e.Kind == event.Answer || e.Kind == event.Fail) && e.Query == query {
			until = e.At.Add(plan.Workload.Timeout) // to see an invalidation that is late
		}
	})
	if err != nil {
		return nil, badInput(err)
	}
	defer world.Close()
	ended := func() bool { return until != sim.Never }
	err = world.Play(ctx, engine.Course{Cut: ended, Overtime: func() (sim.Time, func() bool) {
		return until, func() bool { return !ended() }
	}})
	if err != nil {
		return nil, err
	}
	if query >= issued {
		return nil, badInput(fmt.Errorf("there is no query %d: the run has %d, and ids count from 0", query, issued))
	}
	told, ok := recorder.Explain(query)
	if !ok {
		return nil, fmt.Errorf("too much happened while query %d waited to keep it all on record", query)
	}
	return told, nil
}
