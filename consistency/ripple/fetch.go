package ripple

import (
	"slices"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// want is all who wait at a device for one item. They share one Ask, as in the pending interest
// table of named data networking.
type want struct {
	item    sim.Item
	queries []consistency.Query
	askers  []asker

	// asked is the neighbour that is to answer, or Nobody, and manner that of the last Ask to it.
	asked                 sim.NodeID
	manner                Manner
	firstAsked, lastAsked sim.Time
	timer                 *actors.Timer
}

// asker is a neighbour that waits, with its last Ask and the time of that.
type asker struct {
	Ask
	id sim.NodeID
	at sim.Time
}

func (s *station) onQuery(q consistency.Query) {
	if int(q.Item) >= s.setup.Items {
		return
	}
	s.viewFor(q.Item).waves.used = s.ctx.Now()
	s.delivery.saw(s.cache.Version(q.Item) != sim.NoVersion)
	if s.canServe(q.Item, 0) {
		s.node.Answer(q, s.serve(q.Item), consistency.FromLocal)
		return
	}
	s.cache.Miss(q.Item)
	w, isNew := s.wantOf(q.Item)
	w.queries = append(w.queries, q)
	switch {
	case !isNew:
	case s.Enquire && !s.viewFor(q.Item).way.known():
		s.enquire(w)
	default:
		s.pursue(w)
	}
}

func (s *station) onAsk(from sim.NodeID, m Ask) {
	a := asker{Ask: m, id: from, at: s.ctx.Now()}
	can := s.canServe(m.Item, m.Since)
	if !can {
		s.cache.Miss(m.Item)
	}
	switch {
	case can && m.Manner == Again:
		s.ctx.SendDirect(from, Offer{Item: m.Item, To: from})
	case can:
		s.answer(s.serve(m.Item), s.owns(m.Item), []asker{a})
	case m.Bearing != Bearing{}:
		s.askFor(a)
	}
}

func (s *station) askFor(a asker) {
	v := s.viewFor(a.Item)
	v.way.mustBeat(a.Bearing)
	w, isNew := s.wantOf(a.Item)
	w.forget(a.id)
	w.askers = append(w.askers, a)
	if isNew {
		s.pursue(w)
	}
}

func (w *want) forget(id sim.NodeID) {
	w.askers = slices.DeleteFunc(w.askers, func(a asker) bool { return a.id == id })
}

// wantFor returns nil if nobody waits for the item.
func (s *station) wantFor(item sim.Item) *want {
	slot := s.wants.Find(item)
	if slot == nil {
		return nil
	}
	return *slot
}

func (s *station) wantOf(item sim.Item) (w *want, isNew bool) {
	slot := s.wants.At(item)
	if *slot != nil {
		return *slot, false
	}
	w = &want{item: item, asked: sim.Nobody}
	w.timer = s.ctx.NewTimer(func() { s.pursue(w) })
	*slot = w
	return w, true
}

func (s *station) wantsOf(source sim.NodeID) (wants []*want) {
	for item, w := range s.wants.All() {
		if s.setup.SourceOf(item) == source {
			wants = append(wants, *w)
		}
	}
	return wants
}

// pursue takes the next step for an item, and is called again until nobody waits for it.
func (s *station) pursue(w *want) {
	s.dropOverdue(w)
	if s.canServe(w.item, w.since()) { // a report has renewed the copy meanwhile
		s.satisfy(w, s.serve(w.item), false)
	}
	if s.closeIfDone(w) {
		return
	}
	v := s.viewFor(w.item)
	switch {
	case w.manner == Accept && w.asked != sim.Nobody:
		s.repeat(w, w.asked)
	case !v.way.known():
		w.asked = sim.Nobody
		w.timer.Reset(s.setup.Retry)
		s.needWay(v)
	case w.asked == sim.Nobody:
		s.ask(w, v.way.via, First)
	default:
		s.repeat(w, v.way.via)
	}
}

// repeat asks again, but for only one item in each wait.
func (s *station) repeat(w *want, to sim.NodeID) {
	left := max(w.lastAsked, s.pace.repeated).Add(s.pace.wait).Sub(s.ctx.Now())
	if left > 0 {
		w.timer.Reset(left)
		return
	}
	s.pace.backOff(s.ctx.Now())
	s.delivery.failed()
	if to == w.asked {
		s.ask(w, to, Again)
	} else {
		s.ask(w, to, First)
	}
}

// resume pursues an item that has waited for a way.
func (s *station) resume(w *want) {
	if w.asked == sim.Nobody {
		s.pursue(w)
	}
}

// dropOverdue forgets the queries that have timed out, and the neighbours that have stopped asking.
func (s *station) dropOverdue(w *want) {
	now := s.ctx.Now()
	w.queries = slices.DeleteFunc(w.queries, func(q consistency.Query) bool { return now.Sub(q.Issued) >= s.setup.Timeout })
	w.askers = slices.DeleteFunc(w.askers, func(a asker) bool { return now.Sub(a.at) > 2*s.pace.most })
}

func (s *station) closeIfDone(w *want) bool {
	if len(w.queries)+len(w.askers) > 0 {
		return false
	}
	w.timer.Stop()
	s.wants.Delete(w.item)
	return true
}

// since returns the end of the newest report that an asker has.
func (w *want) since() (since sim.Time) {
	for _, a := range w.askers {
		since = max(since, a.Since)
	}
	return since
}

func (s *station) ask(w *want, to sim.NodeID, manner Manner) {
	if manner != Again {
		w.firstAsked = s.ctx.Now()
	}
	w.asked, w.manner, w.lastAsked = to, manner, s.ctx.Now()
	w.timer.Reset(s.pace.wait)
	v := s.viewFor(w.item)
	var bearing Bearing
	if to == v.way.via {
		bearing = v.way.bearing
	}
	s.ctx.SendDirect(to, Ask{
		Item: w.item, Has: s.versionHeld(w), Since: v.report.To, Behind: s.behind(v),
		Bearing: bearing, Manner: manner, Direct: manner == Resend || s.delivery.direct(),
	})
}

// versionHeld returns a version whose data all who wait have, or can get from this device.
func (s *station) versionHeld(w *want) sim.Version {
	own := s.cache.Version(w.item)
	if len(w.queries) > 0 {
		return own
	}
	theirs := w.askers[0].Has
	if slices.ContainsFunc(w.askers, func(a asker) bool { return a.Has != theirs }) {
		return own
	}
	return max(own, theirs)
}

func (s *station) onUnreachable(m actors.Unreachable) {
	for _, v := range s.views.All() {
		(*v).way.failed(m.To, s.ctx.Now(), s.pace.most)
	}
	ask, isAsk := m.Message.(Ask)
	w := s.wantFor(ask.Item)
	if !isAsk || w == nil || w.asked != m.To {
		return
	}
	s.delivery.failed()
	if s.viewFor(w.item).way.via != m.To {
		w.asked = sim.Nobody
		s.pursue(w)
	}
}

func (s *station) onReconnected() {
	for _, item := range s.wants.Keys() {
		w := s.wantFor(item)
		w.asked = sim.Nobody
		s.pursue(w)
	}
}
