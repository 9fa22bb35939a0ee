package main

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hopcache/hopcache/studies/validate/peer"
)

// joules is what all nodes used while sending, receiving and idle.
type joules [3]float64

// ns2Joules is what energy.tcl gave for the first runs of two reference cases, with the default
// watts of one state at a time and 0 for the others.
var ns2Joules = map[string][]joules{
	"chain4-light": {{1.889, 4.669, 125.611}},
	"n20-v5-f10":   {{40.730, 526.706, 1149.343}, {38.288, 458.666, 1210.443}, {42.725, 582.328, 1099.396}},
}

func TestEnergyByStateAgreesWithNS2(t *testing.T) {
	for name, runs := range ns2Joules {
		var ns2, ours joules
		for i, want := range runs {
			got := energyByState(t, reference(t, name)[0].runs[i])
			for state := range want {
				ns2[state] += want[state]
				ours[state] += got[state]
			}
		}
		for state, label := range []string{"sending", "receiving", "idle"} {
			off := ours[state]/ns2[state] - 1
			line := fmt.Sprintf("%s, %s: %.4g / %.4g (%+.1f%%)", name, label, ns2[state], ours[state], 100*off)
			t.Log(line)
			if math.Abs(off) > 0.05 {
				t.Error(line, "is beyond 5%")
			}
		}
	}
}

func energyByState(t *testing.T, settings []string) joules {
	t.Helper()
	result, err := peer.Simulate(t.Context(), slices.Concat(flowsOnly, settings, []string{"energy.model=states"}))
	if err != nil {
		t.Fatal(err)
	}
	used := result.Energy.ByState
	return joules{used.Send, used.Receive, used.Idle}
}
