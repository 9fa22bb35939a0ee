package journal_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/cli/internal/lab/journal"
	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

const key = "0/k"

// story is a journal in which version 1 was written from time 0 to 2, and another write began at 10.
type story struct {
	journal.Journal
	second     *journal.Write
	old, fresh []byte
}

func newStory() *story {
	s := &story{}
	first, old := s.Begin(key, 100, 0)
	s.Acknowledge(first, journal.Seen{Version: 1, Committed: 1}, 2)
	s.old = old
	s.second, s.fresh = s.Begin(key, 100, 10)
	return s
}

// acknowledge ends the second write at time 20, with a commit at 15.
func (s *story) acknowledge(version live.Version) {
	s.Acknowledge(s.second, journal.Seen{Version: version, Committed: 15}, 20)
}

func (s *story) read(began, ended sim.Time, version live.Version, data []byte) {
	s.Read(key, journal.Call{Began: began, Ended: ended}, journal.Seen{Version: version, Committed: 15}, data)
}

func TestFaults(t *testing.T) {
	for _, c := range []struct {
		name, want string
		tell       func(*story)
	}{
		{"a stale read is none", "", func(s *story) { s.acknowledge(2); s.read(30, 31, 1, s.old) }},
		{"an unknown write may show", "", func(s *story) { s.read(30, 31, 2, s.fresh) }},
		{"or fill a gap", "", func(s *story) {
			third, _ := s.Begin(key, 100, 30)
			s.Acknowledge(third, journal.Seen{Version: 3}, 31)
		}},
		{"but not one from before it began", "reached version 3 with only 2 writes", func(s *story) {
			s.acknowledge(3)
			s.Begin(key, 100, 21)
		}},
		{"nor may a refused one", "reached version 3 with only 2 writes", func(s *story) {
			refused, _ := s.Begin(key, 100, 5)
			s.Refuse(refused)
			s.acknowledge(3)
		}},
		{"cut bytes", "nobody wrote", func(s *story) { s.read(3, 4, 1, s.old[:99]) }},
		{"another key's bytes", "nobody wrote", func(s *story) {
			_, other := s.Begin("0/other", 100, 0)
			s.read(3, 4, 1, other)
		}},
		{"one version of two writes", "version 1 of 0/k has two values", func(s *story) { s.acknowledge(1) }},
		{"one write as two versions", "applied twice", func(s *story) { s.acknowledge(2); s.read(30, 31, 3, s.fresh) }},
		{"a refused write shows", "was refused", func(s *story) { s.Refuse(s.second); s.read(30, 31, 2, s.fresh) }},
		{"the owner goes back", "version 2 of 0/k is lost", func(s *story) {
			s.acknowledge(2)
			s.ReadAtOwner(key, journal.Call{Began: 21, Ended: 22}, journal.Seen{Version: 1}, s.old)
		}},
		{"the owner is read during a write", "", func(s *story) {
			s.acknowledge(2)
			s.ReadAtOwner(key, journal.Call{Began: 19, Ended: 22}, journal.Seen{Version: 1}, s.old)
		}},
	} {
		s := newStory()
		c.tell(s)
		got := strings.Join(s.Faults(), "; ")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: the faults are %q, want %q", c.name, got, c.want)
		}
	}
}

func TestLinearizability(t *testing.T) {
	for _, c := range []struct {
		name string
		want bool
		tell func(*story)
	}{
		{"either value during a write", true, func(s *story) { s.acknowledge(2); s.read(11, 14, 2, s.fresh); s.read(13, 25, 1, s.old) }},
		{"the old value while a write is unknown", true, func(s *story) { s.read(50, 51, 1, s.old); s.read(60, 61, 2, s.fresh) }},
		{"the old value after a write", false, func(s *story) { s.acknowledge(2); s.read(3, 4, 1, s.old); s.read(21, 22, 1, s.old) }},
		{"the old value after the new", false, func(s *story) { s.read(40, 41, 2, s.fresh); s.read(11, 12, 2, s.fresh); s.read(13, 14, 1, s.old) }},
		{"the old value after a write, within a longer read", false, func(s *story) {
			s.acknowledge(2)
			s.read(3, 4, 1, s.old)
			s.read(3, 40, 1, s.old)
			s.read(21, 22, 1, s.old)
		}},
		{"a value before its write, within a longer read", false, func(s *story) { s.acknowledge(2); s.read(4, 30, 2, s.fresh); s.read(5, 6, 2, s.fresh) }},
		{"a version that nobody saw", true, func(s *story) { s.acknowledge(3); s.read(21, 22, 3, s.fresh) }},
		{"a value before its write", false, func(s *story) { s.acknowledge(2); s.read(5, 6, 2, s.fresh) }},
	} {
		s := newStory()
		c.tell(s)
		if got := !slices.Contains(s.NotLinearizable(), key); got != c.want {
			t.Errorf("%s: linearizable is %v, want %v", c.name, got, c.want)
		}
	}
}

func TestStalenessCountsFromTheNextKnownCommit(t *testing.T) {
	for _, next := range []live.Version{2, 3} {
		s := newStory()
		s.acknowledge(next)
		before, after, newest := s.Staleness(key, 1, 14), s.Staleness(key, 1, 18), s.Staleness(key, next, 99)
		if before != 0 || after != 3 || newest != 0 {
			t.Errorf("with version %d: %d, %d and %d, want 0, 3 and 0", next, before, after, newest)
		}
	}
}
