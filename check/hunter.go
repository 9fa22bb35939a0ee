package check

import (
	"cmp"
	"context"

	"github.com/hopcache/hopcache/check/internal/drill"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/hunt"
)

// hunter runs the seeds of one scheme.
type hunter interface {
	judge(ctx context.Context, seed int64) (hunt.Verdict, error)
	// investigate shrinks a seed that has failed.
	investigate(ctx context.Context, seed int64, verdict hunt.Verdict) (*Failure, error)
}

func (o *Options) hunter(ctx context.Context, scheme consistency.Scheme) (hunter, error) {
	recovery := cmp.Or(o.Recovery, hunt.DefaultRecovery)
	if o.Live {
		d, err := drill.New(ctx, scheme, drill.Options{Settings: o.Settings, Recovery: recovery, Offset: o.ClockOffset})
		return liveNodes{d}, err
	}
	h, err := hunt.New(ctx, scheme, recovery, o.Settings)
	return simulated{h}, err
}

type simulated struct{ *hunt.Hunter }

func (hunter simulated) judge(ctx context.Context, seed int64) (hunt.Verdict, error) {
	c, err := hunter.Draw(seed)
	if err != nil {
		return hunt.Verdict{}, err
	}
	return hunter.Judge(ctx, c)
}

type liveNodes struct{ *drill.Drill }

func (hunter liveNodes) judge(ctx context.Context, seed int64) (hunt.Verdict, error) {
	c, err := hunter.Draw(seed)
	if err != nil {
		return hunt.Verdict{}, err
	}
	return drill.Judge(ctx, c)
}

func (hunter liveNodes) investigate(ctx context.Context, seed int64, verdict hunt.Verdict) (*Failure, error) {
	c, err := hunter.Draw(seed)
	if err != nil {
		return nil, err
	}
	breach := verdict.Breach
	if !verdict.Stuck {
		c, breach = drill.Shrink(ctx, c, breach)
	}
	return &Failure{
		Seed: seed, Property: string(breach.Property), Detail: breach.Detail, Story: breach.Stack,
		Scenario: c.String(), Nodes: c.Nodes(), Faults: c.Faults(),
	}, ctx.Err()
}
