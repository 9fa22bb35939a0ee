package drill

import (
	"sync"

	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/sim"
)

// activity shows the watchdog which node is taking an input. It is an engine.Watched.
type activity struct {
	mutex   sync.Mutex
	inputs  uint64
	busy    bool
	glimpse device.Glimpse
}

func (a *activity) begin(node int, at sim.Time, handling string) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.inputs++
	a.busy, a.glimpse = true, device.Glimpse{Node: sim.NodeID(node), At: at, Handling: handling}
}

func (a *activity) end() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.busy = false
}

func (a *activity) Call() uint64 {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if !a.busy {
		return 0
	}
	return a.inputs
}

func (a *activity) Glimpse(call uint64) (device.Glimpse, bool) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return a.glimpse, a.busy && a.inputs == call
}
