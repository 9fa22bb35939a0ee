package ripple

import "github.com/hopcache/hopcache/sim"

// directAnswers counts the direct answers that a source has given for one item since some time.
type directAnswers struct {
	answers int
	since   sim.Time
}

// broadcastPays decides how a source answers. Behind access points its broadcast leaves through all
// of them. So it answers directly until that has cost as much within one life of a copy, which is
// never more than twice as dear as the better choice would have been.
func (m *master) broadcastPays(item sim.Item) bool {
	now, life := m.Now(), m.station.life
	t, counting := m.direct.Live(item, now)
	if !counting {
		t.since = now
	}
	t.answers++
	if t.answers >= m.AccessPoints {
		m.direct.Delete(item)
		return true
	}
	m.direct.Put(item, t, now, t.since.Add(life))
	return false
}
