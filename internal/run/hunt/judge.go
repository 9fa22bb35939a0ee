package hunt

import (
	"context"

	"github.com/hopcache/hopcache/internal/run/audit"
	"github.com/hopcache/hopcache/internal/run/event"
)

// Judge runs a case. The error is the context's, or says that the case is no valid scenario.
func (h *Hunter) Judge(ctx context.Context, c Case, observers ...event.Observer) (Verdict, error) {
	t, err := h.newTrial(c)
	if err != nil {
		return Verdict{}, err
	}
	return t.play(ctx, observers, t.judge)
}

func (h *Hunter) newTrial(c Case) (*trial, error) {
	plan, err := c.Plan()
	if err != nil {
		return nil, err
	}
	t := &trial{plan: plan, audited: audit.Summary{Requirement: plan.Requirement()}, recovery: newRecovery(plan, h.recovery)}
	t.promise = plan.Protocol.Promise(t.audited.Requirement)
	return t, nil
}
