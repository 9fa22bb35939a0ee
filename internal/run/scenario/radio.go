package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/energy"
	"github.com/hopcache/hopcache/internal/world/radio"
)

const (
	sinrModel = "sinr"
	auto      = "auto"
)

// Medium returns the description of the radios and of what they draw.
func (p *Plan) Medium() radio.Config {
	config := radio.Config{
		Range: p.Radio.Range, Bitrate: p.Radio.Bitrate, Loss: p.Radio.Loss, Seed: uint64(p.Seed), SINR: p.sinr(),
		Energy: energy.Model{Electronics: p.Energy.Electronics, Amplifier: p.Energy.Amplifier}, PowerSave: p.powerSave(),
	}
	if p.Energy.Model == "states" {
		config.Watts = &radio.ByState{Send: p.Energy.Send, Receive: p.Energy.Receive, Idle: p.Energy.Idle, Sleep: p.Energy.Sleep}
	}
	return config
}

// checkSINR settles the standard, its rates and the range.
func (p *Plan) checkSINR() error {
	if p.Radio.Model != sinrModel {
		return nil
	}
	if m := p.SINR.Nakagami; m > 0 && m < 0.5 {
		return fmt.Errorf("radio.nakagami (%v) must be at least 0.5, or 0 for no fading", m)
	}
	return cmp.Or(p.chooseStandard(), p.chooseRange())
}

func (p *Plan) chooseStandard() error {
	s := &p.SINR
	if s.Standard == auto {
		s.Standard = radio.Standards[0].Name
		if fitting := standardsWith(p.Radio.Bitrate); fitting != nil {
			s.Standard = fitting[0]
		}
	}
	standard := radio.StandardNamed(s.Standard)
	if !p.scenario.given["radio.bitrate"] {
		p.Radio.Bitrate = standard.Usual
	}
	return cmp.Or(
		checkRateOf(standard, "radio.bitrate", p.Radio.Bitrate),
		checkRateOf(standard, "radio.basic_rate", p.basicRate()),
	)
}

func (p *Plan) basicRate() float64 {
	return cmp.Or(p.SINR.BasicRate, radio.StandardNamed(p.SINR.Standard).Rates()[0])
}

func standardsWith(rate float64) (names []string) {
	for _, standard := range radio.Standards {
		if slices.Contains(standard.Rates(), rate) {
			names = append(names, standard.Name)
		}
	}
	return names
}

func checkRateOf(standard *radio.Standard, key string, rate float64) error {
	if slices.Contains(standard.Rates(), rate) {
		return nil
	}
	var own []string
	for _, r := range standard.Rates() {
		own = append(own, fmt.Sprint(r/1e6))
	}
	elsewhere := "no radio.standard has it"
	if others := standardsWith(rate); others != nil {
		elsewhere = "it is a rate of " + strings.Join(others, ", ")
	}
	return fmt.Errorf("%s (%vMbps) is no rate of %s, which has %s Mbps; %s", key, rate/1e6, standard.Name, strings.Join(own, ", "), elsewhere)
}

// chooseRange lets a power decide the range, since whatever reads radio.range needs the true one.
func (p *Plan) chooseRange() error {
	s := &p.SINR
	if !s.Power.fixed {
		return nil
	}
	metres := radio.MeanRange(s.Power.dBm, s.PathLoss.Reference, s.PathLoss.Exponent)
	if metres < 1 || metres > 1e9 {
		return fmt.Errorf("radio.power (%v dBm) and radio.path_loss give a range of %.3g m; it must be from 1 to 1e9", s.Power, metres)
	}
	if p.scenario.given["radio.range"] && math.Abs(p.Radio.Range/metres-1) > 0.01 {
		p.warn("radio.range (%v m) has no effect, as radio.power gives a range of %.1f m; set radio.power to auto to keep it", p.Radio.Range, metres)
	}
	p.Radio.Range = metres
	return nil
}

// sinr returns the description of the radio, or nil for another model.
func (p *Plan) sinr() *radio.SINR {
	if p.Radio.Model != sinrModel {
		return nil
	}
	s := &p.SINR
	return &radio.SINR{
		Standard: radio.StandardNamed(s.Standard), BasicRate: p.basicRate(), RTSAbove: int(s.RTSThreshold),
		Exponent: s.PathLoss.Exponent, Nakagami: s.Nakagami, Shadowing: s.Shadowing, ShadowingDistance: s.ShadowingDistance,
	}
}

// LargestFrame is the most bytes that an 802.11 frame carries.
const LargestFrame = 2304

// FramesTooLarge begins a warning, which goes on to say what the frames hold.
const FramesTooLarge = "frames exceed 802.11's limit of 2304 B: a real network would split them, and have other losses and delays; "

// HasIdealRadio reports whether the radio is the ideal one, and not 802.11.
func (s *Settings) HasIdealRadio() bool { return s.Radio.Model == "ideal" }
