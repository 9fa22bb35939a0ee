package coacs

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// source commits at once, answers misses, and knows nothing of the copies.
type source struct {
	*consistency.Source
	// changed lacks the items that are as they were when the source started.
	changed map[sim.Item]sim.Time
}

func newSource(s *consistency.Source) *source { return &source{s, map[sim.Item]sim.Time{}} }

func (s *source) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Update:
		s.Commit(m.Item)
		s.changed[m.Item] = s.Now()
	case Request:
		s.answer(m, true)
	}
}

// answer has the asker keep the copy only after a true miss: one that bypassed the directories may
// have passed a caching node by.
func (s *source) answer(r Request, cacheable bool) {
	sendBack(s.Context, Reply{
		Edition: s.edition(r.Item), Trail: r.Trail, From: consistency.FromSource, Served: s.Now(), Keep: cacheable && !r.Bypass,
	})
}

func (s *source) edition(item sim.Item) Edition {
	c := s.Copy(item, 0)
	c.Expires = sim.Never
	return Edition{c, s.changed[item]}
}
