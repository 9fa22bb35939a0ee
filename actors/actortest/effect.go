package actortest

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// replyTime lies between a message and the fault that it sets off.
const replyTime = 10 * time.Millisecond

// effect is what a rule has yet to undo: a message that it holds, or a fault.
type effect struct {
	rule *Rule
	undo func() // nil before a fault has struck
	// timed is set while the effect's next step is on the clock, and does not wait for the test.
	timed bool
}

func (r *Rule) deliverLater(at sim.NodeID, e actors.Envelope) {
	n, f := r.net, &effect{rule: r}
	n.effects = append(n.effects, f)
	f.begin(func() {
		if r.ending == "" || n.world.Medium.Connected(at) {
			n.world.Hand(at, at, e)
		} else {
			n.noteLoss(at, e, string(radio.OffAir))
		}
	})
}

func (r *Rule) strikeSoon(at sim.NodeID) {
	n, f := r.net, &effect{rule: r, timed: true}
	n.effects = append(n.effects, f)
	n.after(replyTime, func() {
		if slices.Contains(n.effects, f) {
			f.begin(n.inflict(r.action, at))
		}
	})
}

func (n *Network) inflict(fault action, at sim.NodeID) (undo func()) {
	switch fault {
	case crash:
		n.world.Crash(at)
		return func() { n.world.Restart(at) }
	case disconnect:
		n.world.Disconnect(at)
		return func() { n.world.Reconnect(at) }
	default:
		return n.world.Partition([]sim.NodeID{at})
	}
}

func (f *effect) begin(undo func()) {
	f.undo, f.timed = undo, false
	f.notice(afterLag)
}

// notice sets the time of the effect's end, if this is what it has waited for.
func (f *effect) notice(happened ending) {
	if !f.timed && f.rule.ending == happened {
		f.timed = true
		f.rule.net.after(f.rule.lag, f.end)
	}
}

// end does nothing the second time.
func (f *effect) end() {
	n := f.rule.net
	i := slices.Index(n.effects, f)
	if i < 0 {
		return
	}
	n.effects = slices.Delete(n.effects, i, i+1)
	if f.undo != nil {
		f.undo()
	}
}

func (n *Network) notifyEffects(happened ending) {
	for _, f := range n.effects {
		f.notice(happened)
	}
}

func (n *Network) endEffects(chosen func(*effect) bool) {
	n.t.Helper()
	n.act(func() {
		for _, f := range slices.Clone(n.effects) {
			if chosen(f) {
				f.end()
			}
		}
	})
}

func (n *Network) after(d time.Duration, fire func()) {
	n.world.Clock.At(n.Now().Add(d), sim.Nobody, fire)
}
