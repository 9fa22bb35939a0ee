package routingtest

import (
	"slices"
	"time"

	"pgregory.net/rapid"

	"github.com/hopcache/hopcache/energy"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// Chaos is a small moving network with random traffic and faults.
type Chaos struct {
	*Rig
	rand  sim.Rand
	Notes Note     // how many were sent
	Last  sim.Time // of the actions
}

// DrawChaos schedules the actions of one.
func DrawChaos(t *rapid.T, config routing.Config) *Chaos {
	seed, nodes := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(4, 16).Draw(t, "nodes")
	side, speed := rapid.Float64Range(400, 1000).Draw(t, "side"), rapid.Float64Range(1, 60).Draw(t, "speed")
	medium := NewMedium(seed, Wandering(seed, nodes, side, speed))
	if config.Radio != "ideal" && rapid.Bool().Draw(t, "power save") {
		medium = dozing(medium, rapid.Bool().Draw(t, "early"))
	}
	medium.Loss = rapid.SampledFrom([]float64{0, 0.1, 0.3}).Draw(t, "loss")
	medium.Install(1, energy.NewBattery(rapid.Float64Range(0.01, 2).Draw(t, "joules")))
	w := &Chaos{Rig: NewRig(config, medium), rand: sim.NewRand(seed, "chaos", 0)}
	w.Keeper = 2
	at := sim.Time(0)
	for range 300 {
		// Short gaps land within exchanges, and long ones outlast routes.
		gaps := [...]time.Duration{time.Millisecond, time.Millisecond, 20 * time.Millisecond, 3 * time.Second}
		at = at.Add(w.rand.Duration(gaps[w.rand.IntN(len(gaps))]))
		medium.Clock.At(at, sim.Nobody, w.act)
	}
	w.Last = at
	return w
}

// dozing returns the same medium with power save, and with batteries that outlast any test.
func dozing(m *radio.Medium, early bool) *radio.Medium {
	m.PowerSave = &radio.PowerSave{Interval: 100 * time.Millisecond, Window: 20 * time.Millisecond, Early: early}
	return radio.NewMedium(m.Config, m.Clock, m.Field, slices.Repeat([]energy.Battery{energy.NewBattery(1e9)}, m.Nodes()))
}

func (w *Chaos) act() {
	m := w.Medium
	from := sim.NodeID(w.rand.IntN(m.Nodes()))
	to := sim.NodeID(w.rand.IntN(3))
	if to == from {
		to++
	}
	if w.rand.Chance(0.3) { // a reply, from which the local variant learns
		from, to = to, from
	}
	if m.PowerSave != nil && w.rand.Chance(0.2) {
		w.SetSearchRelay(from, w.rand.Chance(0.7))
		m.StayAwake(from, m.Clock.Now().Add(w.rand.Duration(time.Second)))
	}
	later := m.Clock.Now().Add(w.rand.Duration(time.Second) >> w.rand.IntN(12))
	send := func(how func(_, _ sim.NodeID, _ sim.Message), count int) {
		for range count {
			how(from, to, w.Notes)
			w.Notes++
		}
	}
	switch action := w.rand.IntN(40); action {
	case 0, 1, 2, 3:
		m.Silence(from)
		[]func(sim.NodeID){w.Reset, w.Forget}[action%2](from)
		m.Clock.At(later, sim.Nobody, func() { m.Unsilence(from) })
	case 4:
		wall := m.Partition([]sim.NodeID{from, to})
		m.Clock.At(later, sim.Nobody, func() { m.Heal(wall) })
	case 5:
		send(w.Send, 70)
	case 6, 7:
		w.Flood(from, rumour{}, 2)
	case 8, 9, 10, 11:
		send(w.SendDirect, 2)
	default:
		send(w.Send, 1)
	}
}

// rumour is any message but a Note.
type rumour struct{}

func (rumour) Size() int { return 4 }
