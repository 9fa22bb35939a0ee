package scenario

import (
	"github.com/hopcache/hopcache/energy"
	"github.com/hopcache/hopcache/internal/world/radio"
)

// Draw is the keys that choose the energy model, and those of the model states.
type Draw struct {
	Model   string  `key:"model" oneof:"radio states" help:"radio charges joules for each bit, as the APPC paper does; states charges watts by the radio's state, as ns-2 and ns-3 do"`
	Send    float64 `key:"send" unit:"W" max:"1e6" help:"Under the model states: watts while sending"`
	Receive float64 `key:"receive" unit:"W" max:"1e6" help:"Under the model states: watts while receiving"`
	Idle    float64 `key:"idle" unit:"W" max:"1e6" help:"Under the model states: watts while the radio is on, but neither sends nor receives"`
}

const statesModel = "states"

// defaultDraw has the watts of ns-3.
func defaultDraw() Draw { return Draw{Model: "radio", Send: 1.14, Receive: 0.939, Idle: 0.819} }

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
