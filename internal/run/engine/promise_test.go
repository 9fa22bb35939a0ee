package engine_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/audit"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/internal/world/routing"
)

var networks = [][]string{{"radio.model=ideal", "routing=ideal"}, {"radio.model=dcf", "routing=aodv"}}

// outcome tells apart the queries whose source had a path to the asker when they were issued.
type outcome struct {
	audit.Summary
	reachable, reachableAnswered int
}

func (o *outcome) add(t *testing.T, sets []string) {
	t.Helper()
	var paths *routing.Paths
	reachable := map[int]bool{}
	world := launch(t, func(e *event.Event) {
		switch e.Kind {
		case event.Query:
			if _, _, reachable[e.Query] = paths.Find(e.Node, 0); reachable[e.Query] {
				o.reachable++
			}
		case event.Answer:
			if o.Add(e.Staleness); reachable[e.Query] {
				o.reachableAnswered++
			}
		default:
		}
	}, sets...)
	paths = routing.NewPaths(world.Medium)
	runTo(t, world, 105)
	world.Close()
}

// δ is below the shortest TTL here, so that level delta keeps its promise by clamping, not by luck.
func TestAPPCKeepsItsPromisesUnderLossSpeedAndChurn(t *testing.T) {
	for _, network := range networks {
		for _, test := range []struct {
			level consistency.Level
			delta time.Duration
		}{{consistency.Strong, 18 * time.Second}, {consistency.Delta, 18 * time.Second}, {consistency.Delta, 5 * time.Second}, {consistency.Weak, 18 * time.Second}} {
			t.Run(fmt.Sprint(network, test), func(t *testing.T) {
				t.Parallel()
				o := outcome{Summary: audit.Summary{Requirement: consistency.Requirement{Delta: test.delta}}}
				for seed := range testkit.Seeds(2, 200) {
					o.add(t, append([]string{
						fmt.Sprint("seed=", seed+1), "consistency.level=" + string(test.level), "consistency.delta=" + test.delta.String(),
						"radio.loss=0.15", "mobility.speed=15", "churn.up=60s", "churn.down=10s",
					}, network...))
					if o.Violations(test.level.Promise()) > 0 {
						t.Fatalf("seed %d: an answer was %v stale", seed+1, o.Max)
					}
				}
				share := float64(o.reachableAnswered) / float64(o.reachable)
				t.Logf("%d answers, %d stale, the worst by %v; %.1f%% of reachable queries answered", o.Answers, o.Stale, o.Max, 100*share)
				if share < 0.8 || test.level == consistency.Weak && o.Stale == 0 {
					t.Error("too few answers, or the audit caught no stale one at level weak")
				}
			})
		}
	}
}
