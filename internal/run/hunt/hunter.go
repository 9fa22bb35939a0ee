package hunt

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// DefaultRecovery is the time that a scheme has to work again after the faults, unless the user says otherwise.
const DefaultRecovery = 30 * time.Second

// Hunter draws and judges the cases of one scheme. Several goroutines may use it at once.
type Hunter struct {
	scheme consistency.Scheme
	// recovery is how long the scheme may take to work again once the faults are over.
	recovery time.Duration
	// pinned are the user's keys, which are neither drawn nor shrunk.
	pinned map[string]string
	// defaults is a scenario with only the scheme, which is never changed.
	defaults *scenario.Scenario
	messages []string // the names of those that the scheme was seen to send
	live     bool
}

// New returns a hunter. Each setting is a scenario key as KEY=VALUE, which all cases then have.
func New(ctx context.Context, scheme consistency.Scheme, recovery time.Duration, settings []string) (*Hunter, error) {
	s, err := scenario.New([]consistency.Scheme{scheme})
	if err != nil {
		return nil, err
	}
	h := &Hunter{scheme: scheme, recovery: recovery, pinned: map[string]string{}, defaults: s.Clone()}
	for _, setting := range settings {
		key, value, _ := strings.Cut(setting, "=")
		key = strings.ToLower(strings.TrimSpace(key))
		if key == "scheme" || key == "seed" || key == "faults" {
			return nil, fmt.Errorf("the key %s cannot be set: the check chooses it for each run", key)
		}
		if err := s.Assign(setting); err != nil {
			return nil, err
		}
		h.pinned[key] = strings.TrimSpace(value)
	}
	return h, h.scout(ctx)
}

// scout learns the scheme's messages from a few runs, so that faults can aim at them. A failure in
// those is left for the hunt to find.
func (h *Hunter) scout(ctx context.Context) error {
	const runs = 12
	seen := map[string]bool{}
	for seed := range int64(runs) {
		c, err := h.Draw(seed + 1)
		if err != nil {
			return err
		}
		t, err := h.newTrial(c)
		if err != nil {
			return err
		}
		own := map[string]bool{}
		note := func(e *event.Event) {
			if e.Kind == event.Post {
				own[sim.MessageName(e.Message)] = true
			}
		}
		verdict, err := t.play(ctx, []event.Observer{note}, func() *Breach { return nil })
		if err != nil {
			return err
		}
		if verdict.Stuck {
			break
		}
		maps.Copy(seen, own)
	}
	h.messages = slices.Sorted(maps.Keys(seen))
	return nil
}
