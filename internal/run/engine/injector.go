package engine

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// lostToFault is the cause of a drop that a fault of the kind lose made.
const lostToFault = "fault"

// injector loses, delays and duplicates messages between the network and their devices. No layer
// below notices, so none makes up for it.
type injector struct {
	world  *World
	active []*messageFault
}

type messageFault struct {
	*scenario.Fault
	nodes []sim.NodeID
	rand  sim.Rand
}

// begin names the fault's random stream after the fault, so that taking another out of the list
// leaves it as it was.
func (in *injector) begin(fault *scenario.Fault, nodes []sim.NodeID) (end func()) {
	own := &messageFault{fault, nodes, in.world.stream(fmt.Sprint(fault.Kind, fault.Message, int64(fault.At)), int(nodes[0]))}
	in.active = append(in.active, own)
	return func() {
		in.active = slices.DeleteFunc(in.active, func(other *messageFault) bool { return other == own })
	}
}

func (in *injector) intercept(at sim.NodeID, e actors.Envelope) bool {
	w := in.world
	for _, f := range in.active {
		if !concerns(f.nodes, f.Message, at, e.Message) || !f.rand.Chance(cmp.Or(f.Share, 1)) {
			continue
		}
		if f.Kind == scenario.Lose {
			in.drop(at, e, lostToFault)
			return true
		}
		w.Clock.At(w.Clock.Now().Add(f.rand.Duration(f.By)), at, func() {
			if w.Medium.Connected(at) {
				w.Hand(at, at, e)
			} else {
				in.drop(at, e, radio.OffAir)
			}
		})
		if f.Kind == scenario.Delay {
			return true
		}
	}
	return false
}

func (in *injector) drop(at sim.NodeID, e actors.Envelope, cause radio.Cause) {
	in.world.emit(event.Event{Kind: event.Drop, Node: at, From: e.From, To: at, Message: e.Message, Hops: e.Hops, Text: string(cause)})
}
