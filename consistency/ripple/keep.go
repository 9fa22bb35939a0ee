package ripple

import (
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// canServe reports whether the device has a copy for a node whose reports end at since.
func (s *station) canServe(item sim.Item, since sim.Time) bool {
	if s.owns(item) {
		return true
	}
	c, held := s.cache.Peek(item)
	if !held || !c.ValidAt(s.ctx.Now()) {
		return false
	}
	// An eager node does without a copy that the latest report has not renewed.
	return !s.Eager || c.Granted >= max(since, s.viewFor(item).waves.latest.To)
}

// serve returns the copy of which canServe has told.
func (s *station) serve(item sim.Item) consistency.Copy {
	if s.owns(item) {
		return s.master.grant(item)
	}
	c, _ := s.cache.Serve(item, s.ctx.Now())
	return c
}

// keepOverheard keeps a copy that nobody here has asked for, but not at the cost of a valid one.
func (s *station) keepOverheard(c consistency.Copy) {
	_, held := s.cache.Peek(c.Item)
	if !s.Overhear || !held && !c.CarriesItem() {
		return
	}
	for !held && s.cache.Free() < c.Bytes {
		expired, found := s.anExpiredCopy()
		if !found {
			return
		}
		s.cache.Remove(expired)
	}
	s.cache.Store(c, consistency.Overheard)
}

func (s *station) anExpiredCopy() (sim.Item, bool) {
	for c := range s.cache.All() {
		if !c.ValidAt(s.ctx.Now()) {
			return c.Item, true
		}
	}
	return 0, false
}

// learn renews the copies by a report, and adds it to the device's own. If a gap lies between the
// two, the old one stays, so that the next Ask can close the gap. But if this report is the reply
// to that, no better one is to be had.
func (s *station) learn(v *view, r Report, asked bool) {
	if r.isZero() || v.report.From <= r.From && r.To <= v.report.To {
		return
	}
	switch {
	case v.report.meets(r):
		r = v.report.join(r)
		v.report = r.latest(s.Changes)
	case asked && r.To > v.report.To:
		v.report = r
	}
	var renewed []consistency.Copy
	for c := range s.cache.All() {
		if s.setup.SourceOf(c.Item) == v.source {
			renewed = append(renewed, s.renew(c, r))
		}
	}
	for _, c := range renewed {
		s.cache.Put(c)
	}
}

// behind reports whether the device should ask for a report: its copies have used up half their
// life, or it has missed a wave.
func (s *station) behind(v *view) bool {
	return s.ctx.Now().Sub(v.report.To) > s.life/2 || v.report.To < v.waves.latest.To
}

// reportFor returns the report for a node whose own ends at since.
func (s *station) reportFor(v *view, since sim.Time) Report {
	if v.source == s.ctx.ID() {
		return s.excerpt(s.master.report(), since)
	}
	return s.excerpt(v.report, since)
}
