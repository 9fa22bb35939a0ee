package scenario_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

// atUsualDensity is a plan with as many nodes for each square metre as the default.
func atUsualDensity(t *testing.T, nodes int, sets string) *scenario.Plan {
	t.Helper()
	side := 1000 * math.Sqrt(float64(nodes)/50)
	size := fmt.Sprintf("nodes=%d area.width=%.0f area.height=%.0[2]f ", nodes, side)
	return planOf(t, schemes.BuiltIn(), nil, scenario.DefaultPreset, strings.Fields(size+sets)...)
}

func TestMemoryRefusesOnlyWhatCannotFit(t *testing.T) {
	const olsr = "routing=olsr "
	for _, c := range []struct {
		nodes   int
		sets    string
		memory  float64
		refused bool
	}{
		// Release 1b26dce did these runs within this memory.
		{5000, olsr + "duration=2s scheme=none", 123e6, false},
		{5000, olsr + "duration=2s scheme=ripple", 72e6, false},
		{2000, olsr + "duration=20s scheme=ripple", 255e6, false},
		{50_000, "duration=1ms scheme=none", 89e6, false},
		{1_000_000, "duration=5s", 7.6e9, false},
		// These make no table.
		{100_000, olsr + "duration=5s workload.query_interval=0", 1e9, false},
		{100_000, olsr + "duration=5s scheme=ripple", 1e9, false},
		// A table of 800 KB for each node is 80 GB.
		{100_000, olsr, 64e9, true},
		{100_000, olsr, 1e12, false},
		{100_000, olsr + "scheme=ripple", 16e9, true},
		{1_000_000, "", 500e6, true},
	} {
		err := atUsualDensity(t, c.nodes, c.sets).CheckMemory(func() float64 { return c.memory })
		if (err != nil) != c.refused {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

// The runs are those of docs/performance.md.
func TestOnlyALongRunOfALargeNetworkGetsAnEstimate(t *testing.T) {
	if warnings := atUsualDensity(t, 10_000, "").Forecast(); warnings != nil {
		t.Errorf("a run of 99 s gets %q", warnings)
	}
	plan := atUsualDensity(t, 1_000_000, "duration=10s")
	var minutes, gigabytes float64
	_, err := fmt.Sscanf(strings.Join(plan.Forecast(), ""), "a run of 1000000 nodes for 10s may take roughly %f min of processor time, and %f GB", &minutes, &gigabytes)
	if err != nil || minutes < 30/2 || minutes > 30*2 || gigabytes < 7.6/2 || gigabytes > 7.6*2 || len(plan.Warnings) > 0 {
		t.Errorf("got %q, want about 30 min and 7.6 GB; and %q in the result, want none", plan.Forecast(), plan.Warnings)
	}
}
