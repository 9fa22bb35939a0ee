package routing_test

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/routing"
	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

// Node 3 is selfish. It lies between nodes 0 and 2, and so does node 1 unless it has been moved away.
func newDiamond(config routing.Config) *Rig {
	config.Selfish = routing.Span{First: 3, End: 4}
	return NewRig(config, NewMedium(1, []mobility.Track{
		mobility.Fixed{}, mobility.Fixed{X: 200, Y: 100}, mobility.Fixed{X: 400}, mobility.Fixed{X: 200},
	}))
}

func TestEveryRoutingGoesAroundASelfishNode(t *testing.T) {
	for _, config := range everyConfig {
		t.Run(Name(config), func(t *testing.T) {
			r := newDiamond(config)
			r.Run(20 * time.Second)
			for i, ends := range [][2]sim.NodeID{{3, 2}, {0, 2}, {2, 0}, {0, 3}} { // the first gives it a route to offer
				r.Send(ends[0], ends[1], Note(i))
				r.Run(2 * time.Second)
			}

			Expect(t, "relays", r.Relayed, NodeOf, 1, 1)
			Expect(t, "delivered", r.Delivered, NoteOf, 0, 1, 2, 3)
		})
	}
}

func TestNothingGetsPastASelfishNode(t *testing.T) {
	for _, config := range everyConfig {
		t.Run(Name(config), func(t *testing.T) {
			r := newDiamond(config)
			r.Move(1, 5000, 0)
			r.Run(20 * time.Second)
			r.Send(3, 2, Note(0))
			r.Run(time.Second)
			r.Flood(0, Note(1), 5)
			r.Run(time.Second)
			r.Send(0, 2, Note(2))
			r.Run(time.Second)

			Expect(t, "receivers", r.Delivered, NodeOf, 2, 3)
			r.ExpectHops(t, 0, 2, 0)
			if r.Reaches(0, 2) {
				t.Error("a path is said to lead through it")
			}
			for _, sent := range r.Sent {
				if sent.Node == 3 && sent.Origin != 3 {
					t.Errorf("it has passed on a %T", sent.Message)
				}
			}
		})
	}
}
