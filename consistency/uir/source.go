package uir

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// everywhere is the reach of a flood, in hops.
const everywhere = 255

// source commits at once, and remembers only when its items changed.
type source struct {
	*consistency.Source
	params   *scheme
	changed  map[sim.Item]sim.Time
	lastFull sim.Time
	toFull   int // updated reports until the next full one
	next     *actors.Timer
}

// newSource begins at a random time, so that several sources don't flood at once.
func newSource(base *consistency.Source, params *scheme) *source {
	s := &source{Source: base, params: params, changed: map[sim.Item]sim.Time{}}
	s.next = s.After(s.Rand().Duration(params.gap()), s.report)
	return s
}

func (s *source) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Update:
		s.Commit(m.Item)
		s.changed[m.Item] = s.Now()
	case Request:
		c := s.Copy(m.Item, 0).For(m.Has)
		c.Expires = sim.Never
		s.Send(e.From, Reply{c})
	}
}

// report vouches for nothing from before a crash, which has wiped out the record of changes.
func (s *source) report() {
	s.next.Reset(s.params.gap())
	if s.toFull > 0 {
		s.toFull--
		s.Flood(UpdatedReport{s.changesSince(s.lastFull)}, everywhere)
		return
	}
	since := max(s.Booted(), s.Now()-sim.Time(s.params.Interval*time.Duration(s.params.History)))
	maps.DeleteFunc(s.changed, func(_ sim.Item, at sim.Time) bool { return at < since })
	s.lastFull, s.toFull = s.Now(), s.params.Updates
	s.Flood(s.changesSince(since), everywhere)
}

func (s *source) changesSince(since sim.Time) Report {
	r := Report{Since: since, At: s.Now()}
	for item, at := range s.changed {
		if at >= since {
			r.Changes = append(r.Changes, Change{item, s.Version(item)})
		}
	}
	slices.SortFunc(r.Changes, func(a, b Change) int { return cmp.Compare(a.Item, b.Item) })
	return r
}
