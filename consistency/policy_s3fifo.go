package consistency

import "github.com/hopcache/hopcache/sim"

// s3fifo follows Algorithm 1 of Yang, Zhang, Qiu, Yue and Rashmi, "FIFO queues are all you need for
// cache eviction" (2023), with sizes in bytes.
type s3fifo struct {
	small, main queue
	// ghost has stand-ins for the copies that were last evicted from small, and ghosts finds them.
	ghost  queue
	ghosts map[sim.Item]*Held
	// smallShare is a tenth of the cache. Main, and so ghost, has the rest.
	smallShare, mainShare int
}

// The values of Held.slot.
const (
	inSmall = iota
	inMain
)

// mostUses is what the paper's counter of two bits holds.
const mostUses = 3

// queue is a fifo that knows its size.
type queue struct {
	fifo
	bytes int
}

func (q *queue) push(h *Held) {
	q.Add(h)
	q.bytes += h.Bytes
}

func (q *queue) drop(h *Held) {
	q.Remove(h)
	q.bytes -= h.Bytes
}

func newS3FIFO(bytes int) *s3fifo {
	small := bytes / 10
	return &s3fifo{ghosts: map[sim.Item]*Held{}, smallShare: small, mainShare: bytes - small}
}

func (s *s3fifo) Add(h *Held) {
	ghost := s.ghosts[h.Item]
	if ghost == nil {
		s.small.push(h)
		return
	}
	s.forget(ghost)
	s.admit(h)
}

func (s *s3fifo) Use(h *Held) { h.uses = min(h.uses+1, mostUses) }

func (s *s3fifo) Remove(h *Held) {
	if h.slot == inSmall {
		s.small.drop(h)
	} else {
		s.main.drop(h)
	}
}

func (s *s3fifo) Victim() *Held {
	if s.small.bytes < s.smallShare && s.main.bytes > 0 {
		return s.victimOfMain()
	}
	for s.small.oldest != nil {
		h := s.small.oldest
		if h.uses <= 1 {
			s.remember(h)
			return h
		}
		s.small.drop(h)
		s.admit(h)
		if s.main.bytes > s.mainShare {
			break
		}
	}
	return s.victimOfMain()
}

// victimOfMain gives a copy one more round for each use.
func (s *s3fifo) victimOfMain() *Held {
	for s.main.oldest.uses > 0 {
		h := s.main.oldest
		h.uses--
		s.main.drop(h)
		s.main.push(h)
	}
	return s.main.oldest
}

func (s *s3fifo) admit(h *Held) {
	h.slot, h.uses = inMain, 0
	s.main.push(h)
}

func (s *s3fifo) remember(h *Held) {
	ghost := &Held{Copy: Copy{Item: h.Item, Bytes: h.Bytes}}
	s.ghosts[h.Item] = ghost
	s.ghost.push(ghost)
	for s.ghost.bytes > s.mainShare {
		s.forget(s.ghost.oldest)
	}
}

func (s *s3fifo) forget(ghost *Held) {
	s.ghost.drop(ghost)
	delete(s.ghosts, ghost.Item)
}
