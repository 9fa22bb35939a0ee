package aodv

import (
	"time"

	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

const (
	bufferTimeout = 30 * time.Second
	// checkInterval is how often a node with waiting packets looks whether to search again.
	checkInterval = 500 * time.Millisecond
	// releaseSpacing spreads the packets that waited for a reply, so that the first has resolved
	// the next hop's address before the second comes.
	releaseSpacing = 10 * time.Millisecond
)

func (a *aodv) hold(at sim.NodeID, packet routing.Packet) {
	a.nodes[at].buffer.Add(a.network, at, routing.Buffered{Packet: packet, Expires: a.clock.Now().Add(a.bufferTimeout)})
	a.setBufferTimer(at)
}

func (a *aodv) setBufferTimer(at sim.NodeID) {
	if bufferTimer := &a.nodes[at].bufferTimer; !bufferTimer.Pending() {
		a.clock.Schedule(bufferTimer, a.variant.nextCheck(a.clock.Now()), at)
	}
}

// checkBuffer drops the packets that have waited too long, and goes on with the searches that others
// wait for, here or upstream of a repair.
func (a *aodv) checkBuffer(at sim.NodeID) {
	node := &a.nodes[at]
	if !a.network.Medium.OnAir(at) {
		a.Reset(at)
		return
	}
	for len(node.buffer) > 0 && node.buffer[0].Expires <= a.clock.Now() {
		node.buffer.DropOldest(a.network, at, routing.NoRoute)
	}
	for dest := range node.searches.All() {
		if r := a.routes.find(at, dest); r != nil && r.repairing || node.buffer.Holds(dest) {
			a.search(at, dest)
			a.setBufferTimer(at)
		}
	}
}
