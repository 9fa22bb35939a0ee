package scenario_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/world/radio"
)

const sinrScenario = "{radio: {model: sinr}, area: {width: 100, height: 100}}"

func TestSINRSettlesItsStandardRatesAndRange(t *testing.T) {
	for _, c := range []struct {
		sets, standard         string
		bitrate, basic, metres float64
	}{
		{"", "802.11b", 2e6, 1e6, 250},
		{"radio.range=80 radio.bitrate=54Mbps", "802.11a", 54e6, 6e6, 80},
		{"radio.bitrate=4.5Mbps", "802.11p", 4.5e6, 3e6, 250},
		{"radio.standard=802.11g", "802.11g", 6e6, 6e6, 250},
		{"radio.standard=802.11p radio.basic_rate=6Mbps", "802.11p", 6e6, 6e6, 250},
		{"radio.power=18dBm radio.path_loss.reference=40dB", "802.11b", 2e6, 1e6, 100},
		{"radio.power=-2 radio.path_loss.reference=40 radio.path_loss.exponent=2 radio.range=100", "802.11b", 2e6, 1e6, 100},
	} {
		plan := mustResolve(t, sinrScenario, strings.Fields(c.sets)...)
		m := plan.Medium()
		if m.SINR.Standard.Name != c.standard || m.Bitrate != c.bitrate || m.SINR.BasicRate != c.basic || math.Abs(m.Range-c.metres) > 1e-9 {
			t.Errorf("%s: %s at %v and %v b/s over %v m, want %v", c.sets, m.SINR.Standard.Name, m.Bitrate, m.SINR.BasicRate, m.Range, c)
		}
		for _, printed := range []string{plan.YAML(), string(plan.JSON())} {
			again := mustResolve(t, printed)
			if again.ID() != plan.ID() || again.Warnings != nil || scenario.UnusedBy(again) != nil {
				t.Errorf("%s: printed, it is another run, or has the warnings %v and %v", c.sets, again.Warnings, scenario.UnusedBy(again))
			}
		}
	}
}

func TestKeysOfTheRadioAndItsDrawReachTheMedium(t *testing.T) {
	m := mustResolve(t, sinrScenario, "radio.rts_threshold=1KB", "radio.nakagami=1.5", "radio.shadowing=4dB", "radio.shadowing_distance=7",
		"radio.path_loss.exponent=2.5", "energy.model=states", "energy.idle=20mW").Medium()
	want := radio.SINR{
		Standard: radio.StandardNamed("802.11b"), BasicRate: 1e6, RTSAbove: 1000, Exponent: 2.5, Nakagami: 1.5, Shadowing: 4, ShadowingDistance: 7,
	}
	if !reflect.DeepEqual(*m.SINR, want) || *m.Watts != (radio.ByState{Send: 1.14, Receive: 0.939, Idle: 0.02, Sleep: 0.099}) {
		t.Errorf("the radio is %+v, and draws %+v", m.SINR, m.Watts)
	}
}

func TestImpossibleRadiosAreRefused(t *testing.T) {
	for sets, want := range map[string]string{
		"radio.standard=802.11b radio.bitrate=54Mbps": "radio.bitrate (54Mbps) is no rate of 802.11b, which has 1, 2, 5.5, 11 Mbps; it is a rate of 802.11a, 802.11g",
		"radio.bitrate=7Mbps":                         "no radio.standard has it",
		"radio.basic_rate=3Mbps":                      "radio.basic_rate (3Mbps) is no rate of 802.11b",
		"radio.standard=802.11n":                      "radio.standard: unknown value",
		"radio.nakagami=0.4":                          "must be at least 0.5",
		"radio.power=-40":                             "give a range of 0.698 m",
		"radio.power=100 radio.path_loss.exponent=1":  "it must be from 1 to 1e9",
		"radio.power=NaN":                             "expected auto, or a power",
		"radio.power=100mW":                           "such as 20dBm",
		"radio.rts_threshold=always":                  "it can also be never",
	} {
		if _, err := resolve(t, sinrScenario, strings.Fields(sets)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", sets, err, want)
		}
	}
}

func TestKeysOfAnotherRadioOrEnergyModelAreWarnedOf(t *testing.T) {
	for sets, want := range map[string]string{
		"radio.model=dcf radio.nakagami=1":         "radio.nakagami has no effect, as radio.model is dcf",
		"radio.path_loss.reference=40":             "radio.path_loss.reference has no effect, as radio.power is auto",
		"radio.shadowing_distance=5":               "radio.shadowing_distance has no effect, as radio.shadowing is 0",
		"radio.power=20 radio.range=250":           "radio.range (250 m) has no effect, as radio.power gives a range of 69.8 m",
		"energy.idle=0":                            "energy.idle has no effect, as energy.model is radio",
		"energy.model=states energy.amplifier=1pJ": "energy.amplifier has no effect, as energy.model is states",
	} {
		plan := mustResolve(t, sinrScenario, strings.Fields(sets)...)
		warnings := append(scenario.UnusedBy(plan), plan.Warnings...)
		if len(warnings) != 1 || !strings.Contains(warnings[0], want) {
			t.Errorf("%s: warnings %q, want %q", sets, warnings, want)
		}
	}
}

func TestDensityUnderSINRCountsTheNodesThatInterfere(t *testing.T) {
	const city = "{nodes: 100000, area: {width: 45km, height: 45km}, radio: {model: sinr}}"
	if err := mustResolve(t, city).CheckDensity(); err != nil {
		t.Error(err)
	}
	err := mustResolve(t, city, "radio.shadowing=8").CheckDensity()
	if err == nil || !strings.Contains(err.Error(), "the 4494 m over which its frames interfere") {
		t.Errorf("error %v, want one that names how far frames reach", err)
	}
}
