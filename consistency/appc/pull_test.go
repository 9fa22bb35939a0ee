package appc_test

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/sim"
)

func TestHotCopyIsRenewedBeforeItExpires(t *testing.T) {
	c := newTwoClusters(t, appc.New())
	c.fetch(c.a, c.b, c.head)
	first := copyAt(t, c.a)

	actortest.Expect[appc.Renew](c.Source())
	if left := first.Expires.Sub(c.Now()); left > 4*time.Second || left < 2*time.Second {
		t.Errorf("renewed with %v left, want just under TTL_th = 4s", left)
	}
	if renewal := actortest.Expect[appc.Renewal](c.head); renewal.CarriesItem() {
		t.Errorf("the unchanged item was sent again: %+v", renewal)
	}
	c.Advance(first.Expires.Sub(c.Now()) + time.Second)
	expectAnswer(t, c.a, 0, consistency.FromLocal)
	expectAnswer(t, c.b, 0, consistency.FromLocal)
}

func TestColdCopyLapses(t *testing.T) {
	c := newTwoClusters(t, appc.New())
	c.fetch(c.a)
	actortest.ExpectNone[appc.Renew](c.Source(), 20*time.Second)
	expectNoCopy(t, c.a)
}

func TestRenewalBringsTheDataOfAChangedItem(t *testing.T) {
	c := newTwoClusters(t, appc.New(), "consistency.level=weak")
	c.fetch(c.a, c.b, c.head)
	c.Update(item)
	actortest.Expect[appc.Refresh](c.a)
	expectAnswer(t, c.a, 1, consistency.FromLocal)
}

// The expected values are the paper's equations, worked by hand with m 0.5, f 0.2 and β 0.7.
func TestTTLAdaptsAtARenewal(t *testing.T) {
	for _, test := range []struct {
		name           string
		updates        int
		interval, want time.Duration
		setting        string
	}{
		{"no update: 0.7·12 + 0.3·20", 0, 20 * time.Second, 14400 * time.Millisecond, "seed=1"},
		{"one update: 0.7·10 + 0.3·20", 1, 20 * time.Second, 13 * time.Second, "seed=1"},
		{"two updates: 0.7·5 + 0.3·30", 2, 30 * time.Second, 12500 * time.Millisecond, "seed=1"},
		{"clamped to ttl_min", 2, time.Second, 10 * time.Second, "seed=1"},
		{"clamped to ttl_max", 0, time.Minute, 18 * time.Second, "seed=1"},
		{"clamped to δ", 0, 20 * time.Second, 11 * time.Second, "consistency.delta=11s"},
		{"δ wins over ttl_min", 0, 20 * time.Second, 3 * time.Second, "consistency.delta=3s"},
	} {
		t.Run(test.name, func(t *testing.T) {
			net := actortest.New(t, appc.New(), "consistency.level=weak", test.setting)
			head := net.Node(actortest.Probe())
			head.Send(net.Source(), appc.Pull{Item: item, Has: sim.NoVersion})
			actortest.Expect[appc.Grant](head)
			for range test.updates {
				net.Update(item)
			}
			net.Advance(7 * time.Second)

			head.Send(net.Source(), appc.Renew{Item: item, QueryInterval: test.interval})
			got := actortest.Expect[appc.Renewal](head)
			if ttl := got.Expires.Sub(got.Granted); ttl != test.want {
				t.Errorf("TTL %v, want %v", ttl, test.want)
			}
		})
	}
}
