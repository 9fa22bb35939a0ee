package main

import (
	"fmt"
	"math"
	"testing"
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
		var theirs, ours joules
		for i, want := range runs {
			got := energyByState(t, chosen(t, ns2{}, "ns2/reference", name)[0].runs[i].settings)
			for state := range want {
				theirs[state] += want[state]
				ours[state] += got[state]
			}
		}
		for state, label := range []string{"sending", "receiving", "idle"} {
			off := ours[state]/theirs[state] - 1
			line := fmt.Sprintf("%s, %s: %.4g / %.4g (%+.1f%%)", name, label, theirs[state], ours[state], 100*off)
			t.Log(line)
			if math.Abs(off) > 0.05 {
				t.Error(line, "is beyond 5%")
			}
		}
	}
}

func energyByState(t *testing.T, settings []string) joules {
	t.Helper()
	result, err := simulate(t.Context(), settings, []string{"energy.model=states"})
	if err != nil {
		t.Fatal(err)
	}
	used := result.Energy.ByState
	return joules{used.Send, used.Receive, used.Idle}
}
