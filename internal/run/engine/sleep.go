package engine

import (
	"time"

	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/sim"
)

var _ device.Radio = host{}

func (h host) BeaconInterval() time.Duration {
	if save := h.world.Medium.PowerSave; save != nil {
		return save.Interval
	}
	return 0
}

func (h host) BroadcastTimed(from sim.NodeID, message sim.Message, timing sim.Timing) {
	h.world.post(from, sim.Nobody, message)
	if h.world.allows(from, sim.Nobody, message) {
		h.world.network.Broadcast(from, message, timing)
	}
}

func (h host) StayAwake(id sim.NodeID, until sim.Time) { h.world.Medium.StayAwake(id, until) }
func (h host) SetFloodRelay(id sim.NodeID, on bool)    { h.world.network.SetFloodRelay(id, on) }
func (h host) SetSearchRelay(id sim.NodeID, on bool)   { h.world.network.SetSearchRelay(id, on) }
