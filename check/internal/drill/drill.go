// Package drill is the hunt for live nodes. From a seed it draws a cluster of their cores, each with a
// clock and a disk of its own, and a schedule of faults. It then judges what their callers saw.
package drill

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/hunt"
	"github.com/hopcache/hopcache/internal/run/scenario"
)

// Options say how to draw.
type Options struct {
	// Settings are keys as KEY=VALUE, which all cases have: epsilon, loadKeys, and those that bear on live nodes.
	Settings []string
	// Recovery is how long after the faults every call must succeed again.
	Recovery time.Duration
	// Offset is the most by which clocks differ; 0 for ε.
	Offset time.Duration
	// SkipCommitWait breaks the nodes, to show that the drill notices.
	SkipCommitWait bool
}

// loadKeys are the keys of the simulated world that a drill heeds.
var loadKeys = []string{"nodes", "workload.items", "workload.sources", "workload.query_interval", "workload.update_interval"}

// maxKeys bounds workload.items, since every node gets every key after the recovery.
const maxKeys = 100

// Drill draws and judges the cases of one scheme. Several goroutines may use it at once.
type Drill struct {
	options Options
	epsilon time.Duration // 0 unless it is set
	// hunter draws the scheme's parameters, the requirement and the load.
	hunter *hunt.Hunter
}

// New returns a drill, or a core.ErrScheme if the scheme cannot run live.
func New(ctx context.Context, scheme consistency.Scheme, options Options) (*Drill, error) {
	d := &Drill{options: options}
	var err error
	epsilons, settings := keys.Take(options.Settings, "epsilon")
	for _, value := range epsilons {
		d.epsilon, err = keys.Duration(value)
		if err != nil || d.epsilon < time.Millisecond || d.epsilon > time.Second {
			return nil, fmt.Errorf("epsilon: expected a time from 1ms to 1s, not %q", value)
		}
	}
	hunter, err := hunt.New(ctx, scheme, options.Recovery, settings)
	if err != nil {
		return nil, err
	}
	d.hunter = hunter.ForLiveNodes()
	c, err := d.Draw(1)
	if err != nil {
		return nil, err
	}
	for _, setting := range settings {
		name, _, _ := strings.Cut(setting, "=")
		name = strings.ToLower(strings.TrimSpace(name))
		bears := slices.ContainsFunc(c.plan.LiveKeys(), func(key *keys.Key) bool { return key.Name == name })
		if !bears && !slices.Contains(loadKeys, name) {
			return nil, fmt.Errorf("%s does not bear on live nodes", name)
		}
	}
	return d, fit(ctx, c)
}

// fit is watched too, since it starts the behaviours.
func fit(ctx context.Context, c Case) error {
	var starting activity
	starting.begin(0, 0, "its start")
	return engine.Watch(ctx, &starting, int64(c.seed), func(context.Context) error { return core.Fit(c.terms) }, func() {})
}

func (d *Drill) plan(seed int64) (*scenario.Plan, error) {
	drawn, err := d.hunter.Draw(seed)
	if err != nil {
		return nil, err
	}
	plan, err := drawn.Plan()
	switch {
	case err != nil:
		return nil, err
	case plan.Nodes > wire.MaxNodes:
		return nil, fmt.Errorf("a live cluster has at most %d nodes, not %d", wire.MaxNodes, plan.Nodes)
	case plan.Workload.Items > maxKeys:
		return nil, fmt.Errorf("workload.items can be at most %d here, not %d", maxKeys, plan.Workload.Items)
	}
	return plan, nil
}

// Shrink takes faults out of a case for as long as it lacks the same property.
func Shrink(ctx context.Context, c Case, breach *hunt.Breach) (Case, *hunt.Breach) {
	for i := len(c.faults) - 1; i >= 0 && ctx.Err() == nil; i-- {
		smaller := c
		smaller.faults = slices.Delete(slices.Clone(c.faults), i, i+1)
		verdict, err := Judge(ctx, smaller)
		if verdict.Stuck { // each such run costs the watchdog's patience, and may keep a core busy for good
			break
		}
		if err == nil && verdict.Breach != nil && verdict.Breach.Property == breach.Property {
			c, breach = smaller, verdict.Breach
		}
	}
	return c, breach
}
