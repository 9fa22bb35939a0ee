package routing

import "github.com/hopcache/hopcache/sim"

// What the tests outside the package see of its inside. They stand there since they import the protocols.

const (
	SmallIsland = smallIsland
	WireQueue   = wireQueue
)

func (b *Backhaul) Air() *Network                { return b.air }
func (p *Paths) Searched() int                   { return len(p.frontier) }
func (n *Network) ForgetAddresses(at sim.NodeID) { n.arp.forget(at) }
func (n *Network) AnnounceAddress(at sim.NodeID) { n.arp.send(at, sim.Nobody, sim.Nobody) }
