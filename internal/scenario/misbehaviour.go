package scenario

import "fmt"

// Misbehaviour is the keys for nodes that do not play fair. They take the last ids.
type Misbehaviour struct {
	Selfish int `key:"selfish" help:"Nodes that ask like any other, but forward nothing"`
}

func defaultMisbehaviour() Misbehaviour { return Misbehaviour{} }

func (p *Plan) checkMisbehaviour() error {
	if askers := p.Nodes - p.Workload.Sources; p.Misbehaviour.Selfish > askers {
		return fmt.Errorf("misbehaviour.selfish (%d) is above the %d nodes that are not sources", p.Misbehaviour.Selfish, askers)
	}
	return nil
}
