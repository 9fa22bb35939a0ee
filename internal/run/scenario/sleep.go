package scenario

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/internal/world/radio"
)

// powerSave returns nil if radios never sleep.
func (p *Plan) powerSave() *radio.PowerSave {
	r := &p.Radio
	if r.PowerSave == "off" {
		return nil
	}
	return &radio.PowerSave{Interval: r.BeaconInterval, Window: r.Window, Early: r.PowerSave == "early"}
}

func (p *Plan) checkPowerSave() error {
	save := p.powerSave()
	switch {
	case save == nil:
	case p.Radio.Model == "ideal":
		return errors.New("radio.power_save needs radio.model dcf or sinr; the ideal radio has no power save")
	case save.Window >= save.Interval:
		return fmt.Errorf("radio.window (%v) must be shorter than radio.beacon_interval (%v)", save.Window, save.Interval)
	case p.Energy.Model != "states":
		p.warn("under energy.model=%s an idle radio uses no energy, so radio.power_save saves little; set energy.model=states", p.Energy.Model)
	case p.Energy.Sleep > p.Energy.Idle:
		p.warn("energy.sleep (%v W) is above energy.idle (%v W), so sleep costs energy", p.Energy.Sleep, p.Energy.Idle)
	}
	return nil
}

// HasBackbone reports whether the scheme's clusters have a backbone.
func (p *Plan) HasBackbone() bool {
	return slices.ContainsFunc(clustersOf(p.Protocol), func(params *cluster.Params) bool { return params.Backbone })
}
