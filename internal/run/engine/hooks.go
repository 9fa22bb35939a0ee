package engine

import (
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// Hooked makes a node's radio promiscuous, until the device halts.
func (h host) Hooked(id sim.NodeID, added device.Hooks) {
	if added.Overhear != nil {
		h.world.Medium.SetPromiscuous(id, true)
	}
}

func (u uplink) Overhear(at sim.NodeID, p *routing.Packet, signal float64) {
	if d := u.devices[at]; d != nil && !isBackground(p) {
		d.Overhear(device.Envelope(envelope(p, signal)), p.Dest)
	}
}
