package hunt

import (
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// The source, a head, a member and a head stand in a line. The recovery ends at 60 s.
func TestBackboneMustConnectWhatTheNetworkDoes(t *testing.T) {
	for withdrawal, connects := range map[time.Duration]bool{50 * time.Second: false, 65 * time.Second: true} {
		plan := must(Case{scheme: appc.New(), settings: map[string]string{
			"nodes": "4", "mobility.speed": "0", "duration": "68s", "radio.model": "ideal", "cluster.backbone": "true",
		}}.Plan())
		r := newRecovery(plan, DefaultRecovery)
		r.world = must(engine.New(plan, zerolog.Nop()))
		t.Cleanup(r.world.Close)
		for id, role := range []string{"source", cluster.Head, cluster.Gateway, cluster.Head} {
			r.world.Medium.Field.Replace(sim.NodeID(id), mobility.Fixed{X: 200 * float64(id)})
			r.observe(&event.Event{Kind: event.Role, Node: sim.NodeID(id), Text: role})
		}
		r.observe(&event.Event{At: sim.Time(withdrawal), Kind: event.Role, Node: 2, Text: cluster.Member})

		if breach := r.judgeBackbone(); (breach == nil) != connects {
			t.Errorf("the gateway withdraws at %v: got the breach %v", withdrawal, breach)
		}
	}
}

func TestCasesHaveBothKindsOfPowerSaveAndTheBackbone(t *testing.T) {
	h := must(New(t.Context(), appc.New(), DefaultRecovery, nil))
	drawn := map[string]int{}
	for seed := range int64(200) {
		c := must(h.Draw(seed))
		for _, key := range []string{"radio.power_save", "cluster.backbone", "appc.heads_keep"} {
			drawn[key+"="+c.settings[key]]++
		}
	}
	for _, setting := range []string{"radio.power_save=standard", "radio.power_save=early", "cluster.backbone=true", "appc.heads_keep=true"} {
		if drawn[setting] == 0 {
			t.Errorf("no case has %s", setting)
		}
	}
}
