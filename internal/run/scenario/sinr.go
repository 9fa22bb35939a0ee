package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/radio"
)

// SINR is the keys of radio.model sinr. The path loss is that of ns-3's default channel.
type SINR struct {
	Standard     string       `key:"standard" default:"auto" oneof:"auto 802.11b 802.11a 802.11g 802.11p" help:"Under sinr: the 802.11 standard; auto is the first that has radio.bitrate"`
	BasicRate    float64      `key:"basic_rate" unit:"bps" max:"1e12" help:"Under sinr: bit rate of broadcasts and of requests to send (RTS); 0 for the standard's lowest"`
	RTSThreshold RTSThreshold `key:"rts_threshold" default:"never" help:"Under sinr: a unicast frame of more bytes than this, with its 48 of headers, begins with an RTS; or never"`
	Power        Power        `key:"power" help:"Under sinr: sending power in dBm, which then sets radio.range; auto is the power that radio.range needs"`

	PathLoss struct {
		Exponent  float64 `key:"exponent" default:"3" min:"1" max:"8" help:"Under sinr: n, where the received power falls with the nth power of the distance"`
		Reference float64 `key:"reference" default:"46.6777" unit:"dB" max:"200" when:"power!=auto" else:"radio.power is auto and follows radio.range" help:"Under sinr: dB lost over the first metre; it counts only if radio.power is a number"`
	} `key:"path_loss"`

	Nakagami          float64 `key:"nakagami" max:"1000" help:"Under sinr: m of the Nakagami fading, from 0.5; 1 is Rayleigh fading, more is milder, and 0 is none"`
	Shadowing         float64 `key:"shadowing" unit:"dB" max:"12" help:"Under sinr: standard deviation of a link's log-normal shadowing, in dB"`
	ShadowingDistance float64 `key:"shadowing_distance" default:"20" unit:"m" min:"1" max:"1e9" when:"shadowing!=0" help:"Under sinr: the metres that a node must move for the shadowing of its links to change"`
}

const (
	sinrModel = "sinr"
	auto      = "auto"
)

// RTSThreshold is a number of bytes, or never.
type RTSThreshold int

const neverRTS RTSThreshold = math.MaxInt

// UnmarshalText reads a size, or never.
func (t *RTSThreshold) UnmarshalText(text []byte) error {
	if strings.EqualFold(string(text), neverRTS.String()) {
		*t = neverRTS
		return nil
	}
	bytes, err := keys.Size(string(text))
	if err != nil {
		return fmt.Errorf("%w; it can also be never", err)
	}
	*t = RTSThreshold(bytes)
	return nil
}

func (t RTSThreshold) String() string {
	if t == neverRTS {
		return "never"
	}
	return strconv.Itoa(int(t))
}

// Power is a sender's power. The zero value is auto.
type Power struct {
	dBm   float64
	fixed bool
}

// UnmarshalText reads dBm, or auto.
func (p *Power) UnmarshalText(text []byte) error {
	const most = 100
	lower := strings.ToLower(string(text))
	if lower == auto {
		*p = Power{}
		return nil
	}
	dBm, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(lower, "dbm")), 64)
	if err != nil || math.IsNaN(dBm) || math.Abs(dBm) > most {
		return fmt.Errorf("expected auto, or a power from -%d to %d dBm such as 20dBm, not %s", most, most, textfile.Quote(string(text)))
	}
	*p = Power{dBm, true}
	return nil
}

func (p Power) String() string {
	if !p.fixed {
		return auto
	}
	return strconv.FormatFloat(p.dBm, 'f', -1, 64)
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
