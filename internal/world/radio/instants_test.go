package radio

import (
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/sim"
)

func TestNodeThatReturnsInTheMiddleOfAFrameMissesIt(t *testing.T) {
	r := newRig(NewDCF[int], usual(), 0, 100, 200)
	r.Silence(1)
	r.send(0, sim.Nobody, 1000, 7)
	r.run(4 * time.Millisecond)
	r.Unsilence(1)
	r.run(time.Second)
	r.expectGot(t, 1)
	r.expectGot(t, 2, 7)
}

func TestStrongFrameSurvivesAWeakOneThatBeginsAsItEnds(t *testing.T) {
	r := newRig(NewDCF[int], usual(), 0, 10, 240)
	air, frame := r.link.(*dcf[int]).phy, &phyFrame{airtime: time.Millisecond}
	air.begin(0, frame)
	r.run(frame.airtime)
	air.begin(2, frame)
	if got, _ := air.end(0, &transmission{header: header{to: sim.Nobody}}, 0); !slices.Equal(got, []sim.NodeID{1}) {
		t.Errorf("the first frame is decoded by %v, want node 1", got)
	}
}
