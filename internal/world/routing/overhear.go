package routing

import (
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// Overhearer is an Upper that also takes the messages that promiscuous nodes hear pass between others.
type Overhearer interface {
	Overhear(at sim.NodeID, packet *Packet, signal float64)
}

// Tap leaves out the packets of the router and of the link layer.
func (n linkHandler) Tap(at sim.NodeID, frame *radio.Frame[Packet], signal float64) {
	upper, overhears := n.upper.(Overhearer)
	if overhears && (frame.Packet.kind == oneHop || frame.Packet.kind == routed) {
		upper.Overhear(at, n.show(frame), signal)
	}
}

func (a airside) Overhear(at sim.NodeID, packet *Packet, signal float64) {
	if upper, overhears := a.upper.(Overhearer); overhears {
		upper.Overhear(at, endToEnd(packet, &a.shown), signal)
	}
}
