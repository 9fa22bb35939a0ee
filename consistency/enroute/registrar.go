package enroute

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// registrar is the source of R-SIP. Its two tables make up the registration table of section 3.3.
type registrar struct {
	*consistency.Source
	params     *rsip
	registered *consistency.Grants
	updated    map[sim.Item]updateSpan
}

// updateSpan is an item's updates since the source started.
type updateSpan struct {
	first, last sim.Time
	updates     int
}

func (s *registrar) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Update:
		s.update(m.Item)
	case Request:
		if m.Register {
			s.register(m.Item, m.Asker)
		}
		respond(s.Context, e, Reply{s.stamped(m.Item), m.Asker, s.Now(), consistency.FromSource})
	case Register:
		s.register(m.Item, m.Asker)
	case actors.Unreachable:
		s.Send(m.To, m.Message)
	}
}

func (s *registrar) Tables() []actors.Table { return []actors.Table{s.registered.Table("registered")} }

func (s *registrar) register(item sim.Item, node sim.NodeID) {
	s.registered.Add(item, consistency.Grant{Holder: node, Expires: s.Now().Add(s.params.Interest)})
}

func (s *registrar) update(item sim.Item) {
	s.Commit(item)
	h := s.updated[item]
	if h.updates == 0 {
		h.first = s.Now()
	}
	s.updated[item] = updateSpan{h.first, s.Now(), h.updates + 1}
	for _, registration := range s.registered.Of(item) {
		s.Send(registration.Holder, Push{s.stamped(item)})
	}
}

// stamped returns a copy that expires at the next refresh time: a whole number of mean intervals
// after the last update. That is exact if updates are periodic.
func (s *registrar) stamped(item sim.Item) consistency.Copy {
	h, period := s.updated[item], s.params.Period
	if h.last > h.first {
		period = max(h.last.Sub(h.first)/time.Duration(h.updates-1), 1)
	}
	return s.Copy(item, period-s.Now().Sub(max(h.last, s.Booted()))%period)
}
