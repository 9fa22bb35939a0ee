package ripple

import (
	"testing"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/check"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/internal/testkit/scripts"
)

// bug is a mistake that an implementation could make. It runs before the real code, at every device.
type bug func(s *station, e *actors.Envelope)

// planted is the scheme with a bug. Its field has the keys of the real one.
type planted struct {
	consistency.Scheme
	bug    bug
	Params scheme `key:"/ripple"`
}

func (p *planted) Node(base *consistency.Node) actors.Behavior {
	return plantedStation{newNode(base, p.Params.under(base.Requirement)), p.bug}
}

func (p *planted) Source(base *consistency.Source) actors.Behavior {
	return plantedStation{newSource(base, p.Params.under(base.Requirement)), p.bug}
}

type plantedStation struct {
	*station
	bug bug
}

func (s plantedStation) Receive(e actors.Envelope) {
	s.bug(s.station, &e)
	s.station.Receive(e)
}

// rareBug is one that Explore finds only by random combinations.
const rareBug = "a copy of an ending version is not dated back"

var bugs = map[string]bug{
	"a node joins reports across a gap": func(s *station, e *actors.Envelope) {
		m, isAnswer := e.Message.(Answer)
		if isAnswer && !m.Report.isZero() {
			m.Report.From = min(m.Report.From, s.viewFor(m.Item).report.To)
			e.Message = m
		}
	},
	"a report renews from its arrival": func(s *station, e *actors.Envelope) {
		m, isAnswer := e.Message.(Answer)
		if isAnswer && !m.Report.isZero() {
			m.Report.To = wholeTicks(s.ctx.Now())
			e.Message = m
		}
	},
	"a restarted source reports on the time before its crash": func(s *station, _ *actors.Envelope) {
		if s.master != nil && len(s.master.log.Changes) == 0 {
			s.master.log.From = 0
		}
	},
	"a report renews a copy from before it begins": func(s *station, e *actors.Envelope) {
		m, isAnswer := e.Message.(Answer)
		if !isAnswer || m.Report.isZero() {
			return
		}
		for _, c := range s.cache.Valid(0) {
			if s.setup.SourceOf(c.Item) == s.setup.SourceOf(m.Item) {
				c.Granted = max(c.Granted, m.Report.From)
				s.cache.Put(s.renew(c, m.Report))
			}
		}
	},
	rareBug: func(s *station, e *actors.Envelope) {
		m, isAnswer := e.Message.(Answer)
		if isAnswer && m.FromSource && s.strong && m.ValidAt(s.ctx.Now()) && m.Expires.Sub(m.Granted) > s.life {
			m.Granted = m.Expires - 1
			e.Message = m
		}
	},
}

func TestExploreFindsPlantedBugs(t *testing.T) {
	for name, b := range bugs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if name == rareBug && !testkit.Thorough() {
				t.Skip("takes thousands of runs")
			}
			scripts.FindBrokenPromise(t, &planted{New(), b, *New().(*scheme)})
		})
	}
}

func TestCheckCatchesPlantedBugs(t *testing.T) {
	if testing.Short() {
		t.Skip("runs hundreds of seeds")
	}
	for name, b := range bugs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			report, err := check.Scheme(t.Context(), &planted{New(), b, *New().(*scheme)}, check.Options{Seeds: 1000, Jobs: 1})
			if err != nil {
				t.Fatal(err)
			}
			f := report.Failure
			if f == nil || f.Property != "keeps its promise" {
				t.Fatalf("got the failure %v, want a broken promise", f)
			}
		})
	}
}
