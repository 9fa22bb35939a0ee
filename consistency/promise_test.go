package consistency_test

import (
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/internal/schemetest"
)

func TestALifetimeWithinDeltaIsPromisedAndKept(t *testing.T) {
	for scheme, key := range map[string]string{
		"ttl": "lifetime", "cachedata": "lifetime", "cachepath": "lifetime", "hybridcache": "lifetime", "onpath": "lifetime",
		"adaptive-ttl": "max", "dcim": "ttl_max",
	} {
		for lifetime, want := range map[string]consistency.Promise{"2s": consistency.PromiseDelta, "2.1s": consistency.PromiseNone} {
			got := schemetest.Run(t, "scheme="+scheme, scheme+"."+key+"="+lifetime, "consistency.delta=2s",
				"nodes=8", "area.width=600", "area.height=100", "duration=60s", "radio.loss=0.1",
				"workload.items=2", "workload.query_interval=500ms", "workload.update_interval=8s").Staleness
			if got.Promise != want || got.Violations > 0 || got.StaleAnswers == 0 {
				t.Errorf("%s for %s: %+v, want the promise %s, kept though some answers are stale", scheme, lifetime, got, want)
			}
		}
	}
}

func TestInvalidationReportsPromiseStrongConsistency(t *testing.T) {
	got := schemetest.Run(t, "scheme=uir", "nodes=15", "radio.loss=0.2", "area.width=500", "area.height=500").Staleness
	if got.Promise != consistency.PromiseStrong || got.Violations > 0 {
		t.Errorf("got %+v", got)
	}
}
