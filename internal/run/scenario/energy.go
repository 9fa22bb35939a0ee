package scenario

import (
	"github.com/hopcache/hopcache/energy"
	"github.com/hopcache/hopcache/internal/world/radio"
)

// Draw is the keys that choose the energy model, and those of the model states, with the watts of ns-3.
type Draw struct {
	Model   string  `key:"model" default:"radio" oneof:"radio states" help:"radio charges joules for each bit, as the APPC paper does; states charges watts by the radio's state, as ns-2 and ns-3 do"`
	Send    float64 `key:"send" default:"1.14W" unit:"W" max:"1e6" when:"model=states" help:"Under the model states: watts while sending"`
	Receive float64 `key:"receive" default:"0.939W" unit:"W" max:"1e6" when:"model=states" help:"Under the model states: watts while receiving"`
	Idle    float64 `key:"idle" default:"0.819W" unit:"W" max:"1e6" when:"model=states" help:"Under the model states: watts while the radio is on, but neither sends nor receives"`
}

const statesModel = "states"

// Medium returns the description of the radios and of what they draw.
func (p *Plan) Medium() radio.Config {
	config := radio.Config{
		Range: p.Radio.Range, Bitrate: p.Radio.Bitrate, Loss: p.Radio.Loss, Seed: uint64(p.Seed), SINR: p.sinr(),
		Energy: energy.Model{Electronics: p.Energy.Electronics, Amplifier: p.Energy.Amplifier},
	}
	if p.Draw.Model == statesModel {
		config.Watts = &radio.ByState{Send: p.Draw.Send, Receive: p.Draw.Receive, Idle: p.Draw.Idle}
	}
	return config
}
