package routing

import (
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// RebroadcastJitter keeps the neighbours that heard one broadcast from repeating it all at once.
const RebroadcastJitter = 10 * time.Millisecond

// postponed is a packet that a node will hand to its radio a little later.
type postponed struct {
	due      agenda.Event
	from, to sim.NodeID
	resets   uint32
	packet   Packet
}

// Jitter draws a wait below a limit from a node's own random numbers.
func (n *Network) Jitter(at sim.NodeID, limit time.Duration) time.Duration {
	return n.jitter[at].Duration(limit)
}

// Rebroadcast broadcasts a packet after a jitter.
func (n *Network) Rebroadcast(from sim.NodeID, packet Packet) {
	n.TransmitAfter(n.Jitter(from, RebroadcastJitter), from, sim.Nobody, packet)
}

// TransmitAfter is Transmit, put off.
func (n *Network) TransmitAfter(delay time.Duration, from, to sim.NodeID, packet Packet) {
	p, clock := n.newPostponed(), n.Medium.Clock
	p.from, p.to, p.resets, p.packet = from, to, n.resets[from], packet
	clock.Schedule(&p.due, clock.Now().Add(delay), from)
}

func (n *Network) newPostponed() *postponed {
	if last := len(n.spare) - 1; last >= 0 {
		p := n.spare[last]
		n.spare = n.spare[:last]
		return p
	}
	p := &postponed{}
	p.due.Fire = func() {
		if p.resets != n.resets[p.from] {
			n.Drop(p.from, p.packet, radio.OffAir)
		} else if !n.router.Redundant(p.from, &p.packet) {
			n.Transmit(p.from, p.to, p.packet)
		}
		p.packet = Packet{}
		n.spare = append(n.spare, p)
	}
	return p
}
