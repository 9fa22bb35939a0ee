package routing

import "github.com/hopcache/hopcache/sim"

// flood is shared by all packets of one flood. It stands for the nodes' tables of floods seen,
// and is freed with the last packet.
type flood struct {
	hops int
	seen map[sim.NodeID]bool
}

// visit reports whether a node sees the flood for the first time.
func (f *flood) visit(node sim.NodeID) bool {
	if f.seen[node] {
		return false
	}
	if f.seen == nil {
		f.seen = map[sim.NodeID]bool{}
	}
	f.seen[node] = true
	return true
}

// Flood sends a message to every node within this many hops. Each relay repeats it once.
func (n *Network) Flood(from sim.NodeID, message sim.Message, hops int) {
	n.Transmit(from, sim.Nobody, n.newFlood(from, message, hops))
}

func (n *Network) receiveFlood(at sim.NodeID, packet *Packet, signal float64) {
	if !packet.flood.visit(at) {
		return
	}
	goesOn := packet.Hops < packet.flood.hops && n.floodRelays.of(at) != abstains
	if goesOn && n.Relays(at) {
		n.Rebroadcast(at, *packet)
	} else if goesOn {
		n.Drop(at, *packet, Selfish)
	}
	n.upper.Deliver(at, packet, signal)
}
