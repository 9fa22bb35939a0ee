package routing

import (
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// choices is, for each node, whether it relays one kind of packet. It is nil until a scheme chooses.
type choices []choice

type choice uint8

const (
	unchosen choice = iota // the node relays, but sleeps like any other
	relays
	abstains
)

func (c choices) of(node sim.NodeID) choice {
	if c == nil {
		return unchosen
	}
	return c[node]
}

func (n *Network) choose(c *choices, node sim.NodeID, on bool) {
	if *c == nil {
		*c = make(choices, n.Medium.Nodes())
	}
	(*c)[node] = abstains
	if on {
		(*c)[node] = relays
	}
}

// Search is the Message of a packet that searches for a route. A search that is lost is not repeated for long.
type Search interface{ IsSearch() }

// Retirer is a router that searches for routes, and so can keep them off a node.
type Retirer interface {
	// Retire ends the routes that others have through a node, and tells them.
	Retire(at sim.NodeID)
}

// SetFloodRelay says whether a node repeats floods.
func (n *Network) SetFloodRelay(node sim.NodeID, on bool) { n.choose(&n.floodRelays, node, on) }

// SetSearchRelay says whether a node repeats and answers the route searches for others.
func (n *Network) SetSearchRelay(node sim.NodeID, on bool) {
	retired := n.IsRetired(node)
	n.choose(&n.searchRelays, node, on)
	if retirer, can := n.router.(Retirer); can && !retired && n.IsRetired(node) && n.Medium.OnAir(node) {
		retirer.Retire(node)
	}
}

// RelaysSearches reports whether a node repeats and answers the route searches for others.
func (n *Network) RelaysSearches(node sim.NodeID) bool { return n.searchRelays.of(node) != abstains }

// carriesRoutes reports whether the router would lay a new route through a node.
func (n *Network) carriesRoutes(node sim.NodeID) bool {
	if n.RelaysSearches(node) {
		return true
	}
	_, searches := n.router.(Retirer)
	return !searches
}

// IsRetired reports whether routes should keep off a node, because it does not relay searches and
// may sleep. Without power save the routes that it has do no harm.
func (n *Network) IsRetired(node sim.NodeID) bool {
	return !n.RelaysSearches(node) && n.Medium.PowerSave != nil
}

// HasChosenRelays reports whether a node's scheme chooses who relays searches. Those are few, and awake.
func (n *Network) HasChosenRelays(node sim.NodeID) bool { return n.searchRelays.of(node) != unchosen }

// Hasten lets a router's broadcast go at once under power save, if the node's scheme has chosen
// the relays. If it may concern sleepers too, each hop is followed by a copy for them.
func (n *Network) Hasten(at sim.NodeID, packet *Packet, forSleepers bool) {
	if n.HasChosenRelays(at) && n.Medium.PowerSave != nil {
		packet.Timing, packet.twice = sim.AtOnce, forSleepers
	}
}

// newFlood returns the first packet of a flood, which is hastened as a search is.
func (n *Network) newFlood(from sim.NodeID, message sim.Message, hops int) Packet {
	packet := newPacket(from, sim.Nobody, message)
	packet.kind, packet.flood = flooded, &flood{hops: hops}
	packet.flood.visit(from)
	if n.floodRelays.of(from) != unchosen && n.Medium.PowerSave != nil {
		packet.Timing, packet.twice = sim.AtOnce, true
	}
	return packet
}

// copyForSleepers sends a hastened packet once more. A search is small enough for the window, where it
// wakes nobody. A flood may be large, and is announced.
func (n *Network) copyForSleepers(frame radio.Frame[Packet]) {
	frame.Timing = sim.InWindow
	if frame.Packet.kind == flooded {
		frame.Timing = sim.Announced
	}
	n.observed = frame.Packet
	n.observer.Transmitted(frame.From, frame.To, &n.observed)
	n.link.Send(frame)
}

// forgetChoices is for a node that has crashed.
func (n *Network) forgetChoices(node sim.NodeID) {
	for _, c := range []choices{n.floodRelays, n.searchRelays} {
		if c != nil {
			c[node] = unchosen
		}
	}
	n.Medium.ForgetPromise(node)
}

// SetFloodRelay is that of the network of radios.
func (b *Backhaul) SetFloodRelay(node sim.NodeID, on bool) { b.air.SetFloodRelay(node, on) }

// SetSearchRelay is that of the network of radios. The access points search for the sources, and always relay.
func (b *Backhaul) SetSearchRelay(node sim.NodeID, on bool) {
	b.air.SetSearchRelay(node, on || b.isPoint(node))
	if b.isSource(node) {
		for i := range b.up {
			b.air.SetSearchRelay(b.up[i].point, true)
		}
	}
}
