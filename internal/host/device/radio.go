package device

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// Radio is a Host that lets its devices steer power save and relaying.
type Radio interface {
	BeaconInterval() time.Duration
	StayAwake(node sim.NodeID, until sim.Time)
	BroadcastTimed(from sim.NodeID, message sim.Message, timing sim.Timing)
	SetFloodRelay(node sim.NodeID, on bool)
	SetSearchRelay(node sim.NodeID, on bool)
}
