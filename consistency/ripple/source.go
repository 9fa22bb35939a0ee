package ripple

import (
	"slices"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

// master is a source's care of its own items. It knows nothing of who holds them.
type master struct {
	*consistency.Source
	station *station
	// log has the latest changes. Its end is the present, and is set when it is sent.
	log Report
	// out has the items whose present version has been handed out. Only their changes are news.
	out map[sim.Item]bool
	// vouched is when the source last granted a copy or sent a report.
	vouched sim.Time
	// ending has the items whose change is in the log, but not yet committed.
	ending map[sim.Item]ending
	direct lapse.Map[sim.Item, directAnswers]
	// lastWave and nextWave are the times of an eager source's floods.
	lastWave, nextWave sim.Time
	wave               *actors.Timer
}

type ending struct{ logged, commits sim.Time }

func newSource(base *consistency.Source, t terms) *station {
	s := newStation(base.Context, base.Setup, consistency.NewCache(0, consistency.LRU), t)
	m := &master{Source: base, station: s, out: map[sim.Item]bool{}, ending: map[sim.Item]ending{}}
	m.wave = base.NewTimer(m.sendWave)
	if base.Booted() > 0 {
		// What changed before a crash is forgotten, so no report may reach back to then.
		m.log.From = wholeTicks(base.Booted()) + tick
		m.vouched = base.Booted()
	}
	s.master = m
	return s
}

// grant hands out a copy. That of a version which is ending serves until the commit. It is dated
// back to its change, so that no report can renew it without listing that.
func (m *master) grant(item sim.Item) consistency.Copy {
	c := m.Copy(item, m.station.life)
	end, isEnding := m.ending[item]
	if isEnding {
		c.Granted = end.logged
		return c.Until(end.commits)
	}
	m.out[item], m.vouched = true, m.Now()
	return c
}

func (m *master) report() Report {
	m.vouched = m.Now()
	r := m.log
	r.To = wholeTicks(m.Now())
	return r
}

func (m *master) onUpdate(item sim.Item) {
	_, isEnding := m.ending[item]
	if isEnding {
		return // it commits with the earlier one
	}
	end := m.endOf(item)
	if m.out[item] || end.commits > m.Now() {
		change := Change{Item: item, Version: m.Version(item), At: end.logged}
		m.log.Changes = append(slices.Clip(m.log.Changes), change)
		m.log = m.log.latest(m.station.Changes)
	}
	delete(m.out, item)
	if end.commits <= m.Now() {
		m.Commit(item)
		return
	}
	m.ending[item] = end
	m.After(end.commits.Sub(m.Now()), func() {
		delete(m.ending, item)
		m.Commit(item)
	})
}

// endOf decides when an update commits: at level strong, when the last copy has expired.
func (m *master) endOf(item sim.Item) ending {
	t, now := &m.station.terms, m.Now()
	restarted := m.Booted() > 0 && now < m.Booted().Add(t.life)
	expiry := m.vouched.Add(t.life)
	switch {
	case !m.out[item] && !restarted:
	case t.strong:
		return ending{logged: wholeTicks(m.vouched), commits: expiry}
	case t.Eager && now < expiry:
		return ending{logged: wholeTicks(now), commits: m.planWave().Add(m.Retry / 2)}
	}
	return ending{logged: wholeTicks(now), commits: now}
}

// planWave returns the time of the next wave. Updates in quick succession share one.
func (m *master) planWave() sim.Time {
	if !m.wave.Pending() {
		m.nextWave = max(m.Now(), m.lastWave.Add(m.Retry))
		m.wave.Reset(m.nextWave.Sub(m.Now()))
	}
	return m.nextWave
}

func (m *master) sendWave() {
	r := m.report().since(m.lastWave)
	m.lastWave = r.To
	m.Broadcast(Wave{Source: m.ID(), Bearing: m.station.bearingTo(m.station.viewOf(m.ID())), Report: r})
}
