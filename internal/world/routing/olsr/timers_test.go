package olsr

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/world/routing"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

var idealRFC = routing.Config{Radio: "ideal", Protocol: Config{}}

func hellosOf(r *Rig, node sim.NodeID) []Record {
	return slices.DeleteFunc(slices.Clone(r.Sent), func(p Record) bool { return p.Node != node || p.Header.(*bundle).hello == nil })
}

// expectJitteredInterval takes gaps that are uniform from half a second less than an interval up to it (§3.5).
func expectJitteredInterval(t *testing.T, what string, sent []Record, interval float64) {
	t.Helper()
	gaps := float64(len(sent) - 1)
	for i := 1; i < len(sent); i++ {
		gap := sent[i].At.Sub(sent[i-1].At).Seconds()
		if gap < interval-0.5 || gap > interval {
			t.Fatalf("%s: a gap of %v s", what, gap)
		}
	}
	mean := sent[len(sent)-1].At.Sub(sent[0].At).Seconds() / gaps
	if standardError := 0.5 / math.Sqrt(12*gaps); math.Abs(mean-(interval-0.25)) > 4*standardError {
		t.Errorf("%s: a mean gap of %v s, want %v", what, mean, interval-0.25)
	}
}

func TestJitterShortensEachInterval(t *testing.T) {
	r := converged(NewChain(idealRFC, 3))
	r.Run(1000 * time.Second)

	expectJitteredInterval(t, "HELLOs", hellosOf(r, 1), 2)
	expectJitteredInterval(t, "TCs", tcsFrom(r, 1), 5)
}

func TestNodesBeginOutOfStep(t *testing.T) {
	const nodes = 400
	r := Apart(idealRFC, nodes)
	r.Run(time.Second)

	if got := len(r.Sent); got < nodes/2-40 || got > nodes/2+40 { // four standard deviations
		t.Errorf("%d of %d nodes send a HELLO in the first half of the interval", got, nodes)
	}
}

func TestRepeatedTCWaitsUpToHalfASecond(t *testing.T) {
	r := converged(NewChain(idealRFC, 4))
	r.Run(500 * time.Second)

	var written sim.Time
	var longest time.Duration
	for _, sent := range tcsFrom(r, 1) {
		if sent.Node == 1 {
			written = sent.At
		} else if written > 0 {
			longest = max(longest, sent.At.Sub(written))
		}
	}
	if longest < 400*time.Millisecond || longest > 501*time.Millisecond {
		t.Errorf("the longest wait is %v", longest)
	}
}

// nextTC runs until node 0 has sent a TC, and returns it.
func nextTC(r *Rig) Record {
	r.Sent = nil
	for len(tcsFrom(r, 0)) == 0 {
		r.Medium.Clock.Step(sim.Never)
	}
	return tcsFrom(r, 0)[0]
}

// RFC 3626, §9.3.
func TestFailedLinkToASelectorBringsTheTCForward(t *testing.T) {
	for name, c := range map[string]struct {
		code      linkCode      // of a HELLO just after a TC, from the selector
		earliest  time.Duration // the next TC, after that one
		selectors int
	}{
		"the selector reports the link as lost":   {lostLink, 0, 0},
		"the selector only chooses another relay": {symmetricLink, tcInterval - maxJitter, 1},
	} {
		r := Apart(idealRFC, 2)
		greet(r, 1, relayLink)
		first := nextTC(r)
		greet(r, 1, relayLink)
		greet(r, 1, c.code)
		second := nextTC(r)

		late := second.At.Sub(first.At) - c.earliest
		if selectors := second.Header.(*topologyControl).selectors; late < 0 || late > maxJitter || len(selectors) != c.selectors {
			t.Errorf("%s: the next TC comes after %v, and names %v", name, second.At.Sub(first.At), selectors)
		}
	}
}

func TestSilentSelectorIsTakenBackAsItsLinkRunsOut(t *testing.T) {
	r := Apart(idealRFC, 2)
	greet(r, 1, relayLink)
	heard := nextTC(r).At
	greet(r, 1, relayLink)
	nextTC(r) // on time, and a second or more before the link runs out
	early := nextTC(r)

	late := early.At.Sub(heard) - neighbourHold
	if selectors := early.Header.(*topologyControl).selectors; late < 0 || late > maxJitter || len(selectors) > 0 {
		t.Errorf("the TC comes %v after the link has run out, and names %v", late, selectors)
	}
}
