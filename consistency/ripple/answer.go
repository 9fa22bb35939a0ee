package ripple

import (
	"slices"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// answer sends one message for all askers, with no more than they lack.
func (s *station) answer(c consistency.Copy, fromSource bool, askers []asker) {
	v := s.viewFor(c.Item)
	m := Answer{Copy: c.For(c.Version), FromSource: fromSource, Bearing: s.bearingTo(v)}
	since := sim.Never
	for _, a := range askers {
		if a.Has != c.Version {
			m.Copy = c
		}
		if a.Behind {
			since = min(since, a.Since)
		}
	}
	if since != sim.Never {
		m.Report = s.reportFor(v, since)
	}
	direct := len(askers) == 1 && askers[0].Direct
	if !direct && s.owns(c.Item) {
		direct = !s.master.broadcastPays(c.Item)
	}
	if direct {
		s.ctx.SendDirect(askers[0].id, m)
	} else {
		s.ctx.Broadcast(m)
	}
}

func (s *station) onAnswer(e actors.Envelope, m Answer) {
	if s.owns(m.Item) {
		return
	}
	v, w := s.viewFor(m.Item), s.wantFor(m.Item)
	v.waves.used = s.ctx.Now()
	s.delivery.saw(s.cache.Version(m.Item) != sim.NoVersion)
	s.hearBearing(v, e, m.Bearing)
	s.learn(v, m.Report, w != nil)
	c := s.renew(s.cache.Complete(m.Copy), v.report)
	if w == nil {
		s.keepOverheard(c)
		return
	}
	s.cache.Store(c, consistency.Forwarded)
	w.forget(e.From)
	s.satisfy(w, c, m.FromSource)
	if e.From != w.asked {
		s.closeIfDone(w)
		return
	}
	s.delivery.answered()
	if w.manner != Resend {
		s.pace.answered(s.ctx.Now().Sub(w.firstAsked))
	}
	if !s.closeIfDone(w) { // the copy was too old for some, or bare
		w.asked = sim.Nobody
		s.pursue(w)
	}
}

// satisfy gives a copy to all who asked before it expires, even if it has expired by now.
func (s *station) satisfy(w *want, c consistency.Copy, fromSource bool) {
	origin := consistency.FromPeer
	if fromSource {
		origin = consistency.FromSource
	}
	w.queries = slices.DeleteFunc(w.queries, func(q consistency.Query) bool {
		served := c.CarriesItem() && c.ValidAt(q.Issued)
		if served {
			s.node.Answer(q, c, origin)
		}
		return served
	})
	var served, left []asker
	for _, a := range w.askers {
		if c.ValidAt(a.at) && (c.CarriesItem() || a.Has == c.Version) {
			served = append(served, a)
		} else {
			left = append(left, a)
		}
	}
	w.askers = left
	if len(served) > 0 {
		s.answer(c, fromSource, served)
	}
}
