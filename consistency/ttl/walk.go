package ttl

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// attempts is how often a step is sent before its node is left out of the walk.
const attempts = 2

// walker is a device's part in the greedy walk of section 3.3.
type walker struct {
	ctx   *actors.Context
	setup *consistency.Setup
	steps []*step // not acknowledged yet
}

type step struct {
	to    sim.NodeID
	push  Push
	sent  int
	retry *actors.Timer
}

// proceed sends a push to the nearest node that remains, or else back to the source.
func (w *walker) proceed(push Push) {
	s := &step{to: w.setup.SourceOf(push.Item), push: push}
	switch {
	case !push.ValidAt(w.ctx.Now()):
		return
	case len(push.Remaining) > 0:
		i := w.nearest(push.Remaining, s.to)
		s.to, s.push.Remaining = push.Remaining[i].Node, slices.Delete(slices.Clone(push.Remaining), i, i+1)
	case s.to == w.ctx.ID():
		return
	default:
		s.push.Copy = push.For(push.Version)
	}
	s.retry = w.ctx.NewTimer(func() { w.send(s) })
	w.steps = append(w.steps, s)
	w.send(s)
}

// nearest goes by the routing layer. Nodes to which that has no route come last, and of those first
// the one whose distance from the source is most like this device's, as it can be the nearest.
func (w *walker) nearest(stops []Stop, source sim.NodeID) int {
	own, _ := w.ctx.Hops(source)
	best, least := 0, [2]int{math.MaxInt, math.MaxInt}
	for i, stop := range stops {
		distance := [2]int{math.MaxInt, max(stop.Hops-own, own-stop.Hops)}
		if hops, known := w.ctx.Hops(stop.Node); known {
			distance = [2]int{hops, 0}
		}
		if cmp.Or(cmp.Compare(distance[0], least[0]), cmp.Compare(distance[1], least[1])) < 0 {
			best, least = i, distance
		}
	}
	return best
}

func (w *walker) send(s *step) {
	if s.sent < attempts {
		s.sent++
		s.retry.Reset(time.Duration(s.sent) * w.setup.Retry)
		w.ctx.Send(s.to, s.push)
		return
	}
	w.acknowledged(s.to, PushAck{s.push.Item, s.push.Version})
	if s.to != w.setup.SourceOf(s.push.Item) {
		w.proceed(s.push)
	}
}

func (w *walker) acknowledged(by sim.NodeID, m PushAck) {
	w.steps = slices.DeleteFunc(w.steps, func(s *step) bool {
		done := s.to == by && s.push.Item == m.Item && s.push.Version == m.Version
		if done {
			s.retry.Stop()
		}
		return done
	})
}
