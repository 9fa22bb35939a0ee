package scenario

import (
	"fmt"
	"time"
)

// Misbehaviour is the keys for nodes that do not play fair. The selfish ones take the last ids, and
// the flooding ones those before.
type Misbehaviour struct {
	Selfish       int           `key:"selfish" help:"Number of nodes that drop every message routed through them; their queries are not counted"`
	Flooding      int           `key:"flooding" help:"Number of nodes that flood the network with queries, and never use their own cache; their queries are not counted"`
	FloodInterval time.Duration `key:"flood_interval" default:"50ms" min:"1ms" when:"flooding!=0" help:"Mean time between a flooding node's queries"`
	FloodMissing  float64       `key:"flood_missing" default:"0.5" max:"1" when:"flooding!=0" help:"Share of those queries that are for items that don't exist"`
}

func (p *Plan) checkMisbehaviour() error {
	if m, askers := &p.Misbehaviour, p.Nodes-p.Workload.Sources; m.Selfish > askers || m.Flooding > askers-m.Selfish {
		return fmt.Errorf("misbehaviour.selfish (%d) and misbehaviour.flooding (%d) add up to more than the %d nodes that are not sources",
			m.Selfish, m.Flooding, askers)
	}
	return nil
}
