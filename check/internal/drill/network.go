package drill

import (
	"time"

	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/sim"
)

// The nodes stand in a row, in order of id. Routes always exist, and take the fewest hops.

// longestDelay is what the fault delay can add to a datagram's trip.
const longestDelay = 2 * time.Second

// Hops implements core.Link.
func (m *machine) Hops(to int) (int, bool) {
	reach := m.world.reach
	return (max(to-m.id, m.id-to) + reach - 1) / reach, true
}

// Send implements core.Link.
func (m *machine) Send(p core.Packet) error {
	if m.dying {
		return nil
	}
	w := m.world
	if p.Reach != core.Broadcast {
		m.carry(p, w.machines[p.To])
		return nil
	}
	for _, to := range w.machines[max(m.id-w.reach, 0):min(m.id+w.reach+1, len(w.machines))] {
		if to != m {
			m.carry(p, to)
		}
	}
	return nil
}

func (m *machine) carry(p core.Packet, to *machine) {
	w := m.world
	hops, _ := m.Hops(to.id)
	w.transmissions += hops
	acknowledged := w.radio && p.Reach == core.Direct
	if m.blocked(to) || acknowledged && (hops > 1 || to.node == nil) {
		if acknowledged {
			m.arrive(w.hop, core.Arrival{Failed: p.ID})
		}
		return
	}
	trip := time.Duration(hops) * (w.hop/2 + m.rand.Duration(w.hop/2))
	if m.strikes(delay, to) {
		trip += m.rand.Duration(pick(&m.rand, w.terms.Epsilon, w.terms.Epsilon, longestDelay))
	}
	a := core.Arrival{Bytes: p.Bytes}
	to.arrive(trip, a)
	if m.strikes(replay, to) {
		to.arrive(trip+m.rand.Duration(longestDelay), a)
	}
}

func (m *machine) arrive(after time.Duration, a core.Arrival) {
	clock := &m.world.clock
	clock.At(clock.Now().Add(after), sim.NodeID(m.id), func() {
		m.do(func(now core.Instant) { m.node.Receive(now, a) })
	})
}

func (m *machine) blocked(to *machine) bool {
	for _, between := range m.world.machines[min(m.id, to.id)+1 : max(m.id, to.id)+1] {
		if between.under(partition) != nil {
			return true
		}
	}
	return m.under(isolate) != nil || to.under(isolate) != nil || to.under(deafen) != nil || m.strikes(lose, to)
}

// strikes draws whether a fault of either end strikes a datagram.
func (m *machine) strikes(kind faultKind, to *machine) bool {
	for _, end := range []*machine{m, to} {
		f := end.under(kind)
		if f != nil && m.rand.Chance(f.share) {
			return true
		}
	}
	return false
}
