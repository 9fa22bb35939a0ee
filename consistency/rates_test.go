package consistency_test

import (
	"math"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/none"
)

type idle struct{}

func (idle) Receive(actors.Envelope) {}

func TestRatesAreRightLongBeforeAWindowHasPassedAndForgetQuietItems(t *testing.T) {
	net := actortest.New(t, none.New())
	net.Advance(time.Hour)
	var rates *consistency.Rates
	net.Node(actortest.Running(func(ctx *actors.Context) actors.Behavior {
		rates = consistency.NewRates(ctx, 5*time.Minute)
		return idle{}
	}))
	for range 20 {
		net.Advance(500 * time.Millisecond)
		rates.Add(3)
	}
	if got := rates.PerSecond(3); math.Abs(got-2) > 0.01 || rates.PerSecond(4) != 0 {
		t.Errorf("rates %v and %v, want 2 and 0", got, rates.PerSecond(4))
	}
	if net.Advance(25 * time.Minute); rates.PerSecond(3) != 0 {
		t.Errorf("rate %v after five quiet windows, want 0", rates.PerSecond(3))
	}
}
